// Runs `mplayer check` on a seeded choice of Debian's own packages, and prints each failure. docs/check.md has the results.
//
//   node --import ./scripts/register.js bench/check-debian.js [--seed N] [--count N] [--jobs N] [--from RELEASE]
//     [--without SEED:COUNT]… [NAME…]
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { gunzipSync } from 'node:zlib';
import pLimit from 'p-limit';
import { enterWorkFolder } from '../scripts/work-folder.js';
import { defaultDebianMirror } from '../src/ecosystems/deb/distributions/debian-mirror.ts';

const RELEASE = 'trixie';
const MOST_BYTES = 300_000;

/** Apart from the base, Perl and Python. */
const MOST_DEPENDENCIES = 5;

/** A package is of the first kind of which it has a path. The number is that kind's share of twenty. */
const KINDS = {
  service: [5, /^(usr\/)?lib\/systemd\/system\/[^/@]+\.service$/],
  python: [2, /^usr\/lib\/python3\/dist-packages\//],
  perl: [2, /^usr\/.*\/perl5\/.*\.pm$/],
  program: [5, /^usr\/(s?bin|games)\//],
  library: [3, /^usr\/lib\/x86_64-linux-gnu\/lib[^/]+\.so\./],
  plugin: [2, /^usr\/lib\/.+\/.+\/.+\.so$/],
  other: [1, /^/],
};

const text = { type: 'string' };
const options = {
  seed: { ...text, default: '1' },
  count: { ...text, default: '100' },
  jobs: text,
  from: text,
  without: { ...text, multiple: true, default: [] },
};
const { values, positionals } = parseArgs({ options, allowPositionals: true });

enterWorkFolder();
const { TEST_DIR, run } = await import('../test/support/harness.js');
const { check } = await import('../test/support/check.js');
const MIRROR = defaultDebianMirror([RELEASE]);

async function fetched(path) {
  const file = join(TEST_DIR, 'debian', path);
  if (fs.existsSync(file)) return file;
  await run('curl', ['-fsSL', '--retry', '3', '--create-dirs', '-o', `${file}.part`, `${MIRROR}/${path}`]);
  fs.renameSync(`${file}.part`, file);
  return file;
}

async function packagesOf(release) {
  const list = await run('xzcat', [await fetched(`dists/${release}/main/binary-amd64/Packages.xz`)]);
  const fieldsOf = (stanza) => [...stanza.matchAll(/^([\w-]+): (.*)/gm)].map((match) => match.slice(1));
  const stanzas = list.split('\n\n').map((stanza) => Object.fromEntries(fieldsOf(stanza)));
  return new Map(stanzas.map((one) => [one.Package, one]));
}

/** The packages with all that they need, by the first of each choice. */
function closureOf(packages, names, given = new Set()) {
  const found = new Set(names);
  for (const name of found) {
    const { Depends = '', 'Pre-Depends': before = '' } = packages.get(name) ?? {};
    for (const [, needed] of `,${Depends},${before}`.matchAll(/, *([\w.+-]+)/g))
      if (!given.has(needed)) found.add(needed);
  }
  return found;
}

function smallAmong(packages) {
  const required = [...packages.values()].filter(({ Priority }) => Priority === 'required').map((one) => one.Package);
  const given = closureOf(packages, [...required, 'perl', 'python3']);
  const isSmall = (name) => {
    const all = [...closureOf(packages, [name], given)].map((one) => packages.get(one));
    const bytes = all.reduce((sum, one) => sum + Number(one?.Size ?? 0), 0);
    return all.length <= MOST_DEPENDENCIES + 1 && bytes <= 10 * MOST_BYTES;
  };
  return [...packages.keys()].filter((name) => packages.get(name)?.Size <= MOST_BYTES && isSmall(name));
}

/** Each package's place in KINDS. */
async function kindsOf(names) {
  const shapes = Object.values(KINDS).map(([, shape]) => shape);
  const kinds = new Map(names.map((name) => [name, shapes.length - 1]));
  for (const architecture of ['amd64', 'all']) {
    const list = gunzipSync(fs.readFileSync(await fetched(`dists/${RELEASE}/main/Contents-${architecture}.gz`)));
    for (let start = 0, end; (end = list.indexOf(10, start)) >= 0; start = end + 1) {
      const name = list.toString('latin1', list.lastIndexOf('/'.charCodeAt(0), end) + 1, end);
      if (!kinds.has(name)) continue;
      const path = list.toString('latin1', start, list.indexOf(32, start));
      kinds.set(
        name,
        Math.min(
          kinds.get(name),
          shapes.findIndex((shape) => shape.test(path)),
        ),
      );
    }
  }
  return kinds;
}

/** Each twenty in a row have every kind in its share. */
function draw(kinds, seed, count) {
  const lot = (name) => createHash('sha256').update(`${seed} ${name}`).digest('hex');
  const drawn = [...kinds.keys()].map((name) => `${lot(name)} ${name}`).sort();
  const names = drawn.map((line) => line.split(' ')[1]);
  const all = Object.values(KINDS).flatMap(([share], kind) =>
    names.filter((name) => kinds.get(name) === kind).map((name, place) => ({ name, turn: place / share })),
  );
  all.sort((a, b) => a.turn - b.turn);
  return all.slice(0, Number(count)).map(({ name }) => name);
}

/** --without leaves out an earlier choice, so that a sample can be one that no rule was fitted to. */
async function choose(packages) {
  const kinds = await kindsOf(smallAmong(packages));
  const seen = values.without.flatMap((choice) => draw(kinds, ...choice.split(':')));
  return draw(new Map([...kinds].filter(([name]) => !seen.includes(name))), values.seed, values.count);
}

const packages = await packagesOf(RELEASE);
const earlier = values.from ? await packagesOf(values.from) : new Map();
const names = positionals.length > 0 ? positionals : await choose(packages);
console.log(names.join(' '));

async function passes(name) {
  const [file, old] = [await fetched(packages.get(name).Filename), earlier.get(name)];
  const from = old && old.Version !== packages.get(name).Version ? ['--from', await fetched(old.Filename)] : [];
  const { checks, statuses, exitCode, json } = await check([file, ...from], { triplet: `debian/${RELEASE}/amd64` });
  console.log(`${basename(file).padEnd(60)} ${statuses || json.error.message}`);
  for (const { name: trial, message } of checks.filter(({ status }) => status === 'failed'))
    console.log(`${trial}: ${message}`.replace(/^/gm, '    '));
  return exitCode === 0;
}

const results = await pLimit(Number(values.jobs ?? 1)).map(names, passes);
console.log(`${results.filter(Boolean).length} of ${names.length} pass`);
