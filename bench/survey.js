// Installs real sets of dependencies in two stores, and names the files that differ. docs/reproducibility.md has the results.
//
//   node --import ./scripts/register.js bench/survey.js [--dir DIR] [--release NAME]… [--keep] [SET…]
import fs from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { execa } from 'execa';
import { enterWorkFolder } from '../scripts/work-folder.js';
import { elsewhere } from '../test/support/elsewhere.js';

/** Each set's packages, and a command that shows that the normalised root still works. */
const SETS = {
  gtk: [
    'libgtk-3-dev',
    'pkg-config --libs gtk+-3.0; grep -q svg /usr/lib/*/gdk-pixbuf-2.0/*/loaders.cache || grep -q xpm /usr/lib/*/gdk-pixbuf-2.0/*/loaders.cache',
  ],
  qt: ['qtbase5-dev', 'qmake -query QT_VERSION'],
  python: [
    'python3-dev, python3-setuptools, python3-pytest, python3-yaml',
    'touch /tmp/start; python3 -c "import pytest, yaml, setuptools"; test -z "$(find /usr -name "*.pyc" -newer /tmp/start)"',
  ],
  perl: [
    'libmoose-perl, libxml-sax-expat-perl, libxml-libxml-perl, libwww-perl',
    'perl -MMoose -MXML::SAX -e "XML::SAX::ParserFactory->parser"',
  ],
  java: [
    'default-jdk-headless',
    'keytool -list -cacerts -storepass changeit | grep -c trustedCertEntry; javac -version',
  ],
  fonts: ['fontconfig, fonts-dejavu, fonts-liberation, xfonts-base', 'fc-match sans | grep DejaVu'],
  'man-db': ['man-db, manpages-dev, debhelper', 'man -w printf; mandb -q; whatis printf'],
  systemd: [
    'systemd, dbus, udev, libsystemd-dev',
    'dbus-uuidgen --get; dbus-run-session true; systemd-analyze --version; getent passwd systemd-network',
  ],
  autotools: [
    'autoconf, automake, libtool, gettext, bison, flex, texinfo, install-info',
    'grep -q -i sed /usr/share/info/dir; autoconf --version',
  ],
  cmake: ['cmake, meson, ninja-build, pkgconf', 'cmake --version; meson --version'],
  docbook: [
    'docbook-xsl, docbook-xml, xsltproc, libxml2-utils',
    'xmlcatalog /etc/xml/catalog "-//OASIS//DTD DocBook XML V4.5//EN"',
  ],
  ruby: ['ruby-dev, rake', 'ruby -ropenssl -e "puts 1"'],
  nodejs: ['nodejs', 'node -p 1'],
  php: ['php-cli, php-xml', 'php -m | grep SimpleXML'],
  tls: [
    'ca-certificates, ssl-cert, openssh-server, libssl-dev, gnupg',
    'make-ssl-cert generate-default-snakeoil; ssh-keygen -A; openssl verify /etc/ssl/certs/ISRG_Root_X1.pem',
  ],
  locales: [
    'locales, tzdata, aspell-en, wamerican',
    'localedef -i de_DE -f UTF-8 de_DE.UTF-8; echo helo | aspell list | grep helo',
  ],
  postgresql: ['postgresql', 'pg_virtualenv psql -c "select 1"'],
  tex: ['texlive-latex-base', String.raw`cd /tmp; pdflatex '\documentclass{article}\begin{document}x\end{document}'`],
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    dir: { type: 'string', default: '/var/tmp/mplayer-survey' },
    release: { type: 'string', multiple: true, default: ['bookworm', 'trixie'] },
    keep: { type: 'boolean' },
  },
});
const unknown = positionals.filter((name) => !Object.hasOwn(SETS, name));
if (unknown.length > 0) {
  console.error(`No such set: ${unknown.join(', ')}. The sets are ${Object.keys(SETS).join(', ')}.`);
  process.exit(2);
}

const folder = (process.env.MPLAYER_TEST_DIR = resolve(values.dir));
enterWorkFolder();
const { build, control, mplayer, run, writeFiles } = await import('../test/support/harness.js');
const [here, there, image] = ['here', 'another place', 'ext4.img'].map((name) => join(folder, name));
fs.mkdirSync(there, { recursive: true });
if (!fs.existsSync(image)) await run('mkfs.ext4', ['-q', '-O', '^has_journal', image, '24G']);
const machines = [{ cache: here }, { cache: there, ...elsewhere(folder, { image, cache: there }) }];

async function pathOf(machine, digest) {
  return (await mplayer(['inspect', digest.slice('sha256:'.length)], machine)).json.layers[0].path;
}

/** The files in which a layer differs between the two stores. */
async function differences(digests) {
  const trees = [await pathOf(machines[0], digests[0]), await pathOf(machines[1], digests[1])];
  const [program, ...args] = [...machines[1].prefix, 'diff', '-rq', '--no-dereference', ...trees];
  const { stdout } = await execa(program, args, { reject: false });
  const lines = stdout.replace(/^Files (.*) and .* differ$/gm, '$1').replaceAll(trees[0], '');
  return lines ? lines.split('\n') : [`the metadata of ${trees.join(' and ')}`];
}

/** Both stores are filled on one day. So this looks for that day in the files that install scripts wrote. */
async function filesWithToday(digest, since) {
  const tree = await pathOf(machines[0], digest);
  const info = join(tree, 'var/lib/dpkg/info');
  const sums = fs.existsSync(info) ? fs.readdirSync(info).filter((name) => name.endsWith('.md5sums')) : [];
  const plain = (path) => path.replace(/^usr\//, '');
  const shipped = new Set(
    sums.flatMap((name) => fs.readFileSync(join(info, name), 'utf8').split('\n')).map((line) => plain(line.slice(34))),
  );
  const spellings = [since, new Date()].map((date) => {
    const [, day, month, year] = date.toUTCString().split(' ');
    const [y, m, d] = date.toISOString().slice(0, 10).split('-');
    return `${y}[-/.]?${m}[-/.]?${d}|${month}\\w* +0?${Number(day)}\\b.{0,14}${year}|${Number(day)} ${month}\\w* ${year}|:${Math.floor(date / 86_400_000)}:`;
  });
  const today = new RegExp(`\\b(${spellings.join('|')})`);
  const files = (await run('find', [tree, '-type', 'f', '-printf', '%P\\0'])).split('\0').filter(Boolean);
  return files
    .filter((path) => !shipped.has(plain(path)) && today.test(fs.readFileSync(join(tree, path), 'latin1')))
    .map((path) => `/${path} holds today's date`);
}

const scanned = new Set();

async function survey(release, name) {
  const [packages, check] = SETS[name];
  const triplet = `debian/${release}/amd64`;
  const project = writeFiles(
    {
      'debian/control': control('survey', { 'Build-Depends': packages }),
      'multipackager.sh': `set -e\ntest -z "$(dpkg --audit)"\n${check}\ndpkg-query --show > "$1/packages"\n`,
    },
    join(folder, 'project'),
  );
  const started = new Date();
  // The lock gives the second store the first one's split into layers, whichever sets each has seen before.
  fs.rmSync(join(project, 'mplayer.lock'), { force: true });
  await mplayer(['lock', project, triplet], machines[0]);
  const builds = [];
  for (const machine of machines) builds.push(await build(project, { triplet, args: ['--locked'], ...machine }));

  const problems = [];
  for (const [place, { name: step, digest }] of builds[0].steps.entries()) {
    const other = builds[1].steps[place].digest;
    const found = digest === other ? [] : await differences([digest, other]);
    if (['base', 'toolchain', 'deps'].includes(step) && !scanned.has(digest))
      found.push(...(await filesWithToday(digest, started)));
    if (found.length === 0) scanned.add(digest);
    problems.push(...found.map((text) => `${step}: ${text}`));
  }
  const { tiers } = Object.values(JSON.parse(fs.readFileSync(join(project, 'mplayer.lock'), 'utf8')).targets)[0];
  return { problems, count: tiers.at(-1).layers.flatMap(({ install }) => install).length };
}

for (const release of values.release) {
  for (const name of positionals.length > 0 ? positionals : Object.keys(SETS)) {
    const { problems, count = '?' } = await survey(release, name).catch((error) => ({ problems: [error.message] }));
    console.log(
      `${release.padEnd(9)} ${name.padEnd(11)} ${String(count).padStart(4)} packages  ${problems.length > 0 ? 'NOT IDENTICAL' : 'identical'}`,
    );
    for (const problem of problems) console.log(`    ${problem}`);
    if (problems.length > 0) process.exitCode = 1;
    if (!values.keep) for (const machine of machines) await mplayer(['gc'], machine);
  }
}
