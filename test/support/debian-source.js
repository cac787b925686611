// Real projects, fetched from Debian's mirror with `apt-get source`. The host's apt state is not touched.
import fs from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { defaultDebianMirror } from '../../src/ecosystems/deb/distributions/debian-mirror.ts';

const APT_GET = `
cd "$1"
export APT_CONFIG=$1/config
[ -e updated ] || { apt-get update -qq && touch updated; }
mkdir -p "$2" && cd "$2" && { apt-get source -qq --download-only "$2" || ls *.orig.tar.?z; }`;

/** Downloads a bookworm source package into `cache`, once, and returns its files. The upstream tarball alone will do. */
async function download(cache, name) {
  for (const path of ['etc/apt/apt.conf.d', 'etc/apt/preferences.d', 'var/lib/apt/lists/partial'])
    fs.mkdirSync(join(cache, path), { recursive: true });
  const source = `deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] ${defaultDebianMirror(['bookworm', 'trixie'])} bookworm main\n`;
  if (!fs.existsSync(join(cache, 'config'))) {
    fs.writeFileSync(join(cache, 'etc/apt/sources.list'), source);
    fs.writeFileSync(
      join(cache, 'config'),
      `Dir "${cache}"; Dir::State::status "/dev/null"; APT::Sandbox::User "root"; Acquire::Retries "3";\n`,
    );
  }
  await execa('flock', [cache, 'sh', '-ec', APT_GET, 'sh', cache, name]);
  return fs.readdirSync(join(cache, name)).map((file) => join(cache, name, file));
}

const defaultCache = () => join(process.env.MPLAYER_TEST_DIR, 'sources');

/** Unpacks a package as a Debian source tree, in a new folder under `parent`. */
export async function debianSource(name, parent, cache = defaultCache()) {
  const dsc = (await download(cache, name)).find((file) => file.endsWith('.dsc'));
  await execa('dpkg-source', ['--no-copy', '--no-check', '-x', dsc, join(parent, name)]);
  return join(parent, name);
}

/** Unpacks only its upstream tarball. */
export async function upstreamSource(name, parent, cache = defaultCache()) {
  const tarball = (await download(cache, name)).find((file) => /\.orig\.tar\.\w+$/.test(file));
  fs.mkdirSync(join(parent, name));
  await execa('tar', ['-xf', tarball, '--strip-components=1', '--no-same-owner', '-C', join(parent, name)]);
  return join(parent, name);
}
