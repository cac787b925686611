// A signed apt repository on loopback, with small packages that are made on the spot.
import fs from 'node:fs';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { control, run, scratch, writeFiles } from './harness.js';
import { serve } from './loopback.js';

/** Makes a .deb and returns its path. It holds /usr/share/NAME/version, `files` (DEBIAN/postinst too) and `links`. */
export async function makeDeb(name, version, { fields = {}, files = {}, links = {}, folder = scratch('deb') } = {}) {
  const root = writeFiles({
    'DEBIAN/control': control(name, { Version: version, Architecture: 'all', ...fields }),
    [`usr/share/${name}/version`]: version,
    ...files,
  });
  for (const [path, target] of Object.entries(links)) fs.symlinkSync(target, join(root, path));
  fs.chmodSync(root, 0o755);
  const deb = join(folder, `${name}_${version.replace(/^\d+:/, '')}_all.deb`);
  await run('dpkg-deb', ['-Zgzip', '--root-owner-group', '--build', root, deb], {
    env: { SOURCE_DATE_EPOCH: '1700000000' },
  });
  return deb;
}

/** A new signing key: `keyring` is its public half, `gpg` runs gpg with it, and `secret` exports the rest to a file. */
export async function makeKey({ algorithm = 'ed25519', options = [] } = {}) {
  // gpg-agent's socket lives here, and a socket's path must be short.
  const home = scratch('g');
  // Each run ends by stopping the agent, so two must not overlap.
  const inTurn = pLimit(1);
  const gpg = (...args) =>
    inTurn(async () => {
      await run('gpg', ['--homedir', home, '--batch', '--yes', '--quiet', ...args]);
      await run('gpgconf', ['--homedir', home, '--kill', 'gpg-agent']);
    });
  await gpg(
    ...options,
    '--passphrase',
    '',
    '--quick-generate-key',
    'Tests <tests@example.org>',
    algorithm,
    'sign',
    'never',
  );
  await gpg('--output', join(home, 'keyring.gpg'), '--export');
  async function secret(...args) {
    const file = join(scratch('key'), 'secret');
    await gpg(...args, '--output', file, '--export-secret-keys');
    return file;
  }
  return { keyring: join(home, 'keyring.gpg'), gpg, secret };
}

/**
 * Serves a repository. `publish(debs)` replaces its content, and `add(suite, debs)` adds a suite.
 * `requests` lists the paths that were asked for. Set
 * `intercept(request, response)` to answer a request yourself; return true when you did.
 */
export async function aptRepository({ suite = 'local', architectures = ['amd64'], key, base = '/debian' } = {}) {
  const folder = scratch('repository');
  const { keyring, gpg } = key ?? (await makeKey());
  const server = await serve((request, response) => {
    const path = decodeURIComponent(new URL(request.url, 'http://localhost').pathname);
    repository.requests.push(path);
    if (repository.intercept?.(request, response)) return;
    const file = join(folder, path.slice(base.length));
    const stats = path.startsWith(`${base}/`) ? fs.statSync(file, { throwIfNoEntry: false }) : undefined;
    if (!stats?.isFile()) return void response.writeHead(404).end();
    fs.createReadStream(file).pipe(response.writeHead(200, { 'content-length': stats.size }));
  });
  const url = `http://${server.host}${base}`;

  const repository = {
    url,
    folder,
    keyring,
    requests: [],
    intercept: undefined,
    /** Configuration that adds it to bookworm. */
    config: `repository: debian bookworm [signed-by=${keyring}] ${url} ${suite} main\n`,
    /** Configuration that makes it Debian's mirror. */
    mirrorConfig: `mirror: debian ${url}\nkeyring: debian ${keyring}\n`,
    async publish(debs, releaseFields = '') {
      for (const name of ['pool', 'dists']) fs.rmSync(join(folder, name), { recursive: true, force: true });
      await repository.add(suite, debs, releaseFields, 'pool');
    },
    async add(name, debs, releaseFields = '', pool = `pool/${name}`) {
      fs.mkdirSync(join(folder, pool), { recursive: true });
      for (const deb of debs) fs.copyFileSync(deb, join(folder, pool, deb.split('/').at(-1)));
      const packages = `${await run('apt-ftparchive', ['--no-md5', '--no-sha1', '--no-sha512', 'packages', pool], { cwd: folder })}\n`;
      const dist = writeFiles(
        Object.fromEntries(architectures.map((each) => [`main/binary-${each}/Packages`, packages])),
        join(folder, 'dists', name),
      );
      const head = `Suite: ${name}\nCodename: ${name}\nArchitectures: ${architectures.join(' ')}\nComponents: main\n${releaseFields}`;
      writeFiles({ Release: `${head}${await run('apt-ftparchive', ['release', '.'], { cwd: dist })}\n` }, dist);
      await gpg('--output', join(dist, 'InRelease'), '--clearsign', join(dist, 'Release'));
    },
    stop: server.stop,
  };
  return repository;
}
