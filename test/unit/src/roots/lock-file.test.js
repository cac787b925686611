import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { LOCKED_ROLES, formatLock, packagesOf, parseLock, readLock } from '../../../../src/roots/lock-file.ts';
import { Project } from '../../../../src/project/project.ts';
import { MplayerError } from '../../../../store/error.ts';
import { REPO, scratch, writeFiles } from '../../../support/harness.js';

const FIXTURE = fs.readFileSync(join(REPO, 'test/fixtures/format-1.lock'), 'utf8');
const RUNS = { seed: 5, numRuns: 150 };
const parse = (text) => parseLock(text, 'mplayer.lock');
const read = (content) => readLock(new Project(writeFiles({ 'mplayer.lock': content })));

const word = fc.stringMatching(/^[a-z0-9][a-z0-9.+:~-]{0,8}$/);
const digest = fc
  .uint8Array({ minLength: 32, maxLength: 32 })
  .map((bytes) => `sha256:${Buffer.from(bytes).toString('hex')}`);
const anyText = fc.string({ unit: 'binary', maxLength: 8 });
const origin = fc.record(
  {
    repository: anyText,
    url: fc.constant('https://example.org/debian'),
    date: fc.constant('2024-01-01T00:00:00Z'),
    path: word,
  },
  { requiredKeys: ['repository', 'path'] },
);
const item = fc.record(
  { name: word, version: word, architecture: word, sha256: digest, size: fc.nat(), origin },
  { requiredKeys: ['name', 'version', 'architecture', 'sha256', 'size'] },
);
const layer = fc.record({
  digest,
  remove: fc.array(word, { maxLength: 2 }),
  install: fc.uniqueArray(item, { selector: ({ name }) => name, maxLength: 3 }),
});
const tier = fc.record({
  role: fc.constantFrom(...LOCKED_ROLES),
  request: fc.array(anyText, { maxLength: 3 }),
  layers: fc.array(layer, { minLength: 1, maxLength: 2 }),
});
const targets = fc.dictionary(
  word.map((release) => `debian ${release} amd64`),
  fc.record({ tiers: fc.uniqueArray(tier, { selector: ({ role }) => role, minLength: 1, maxLength: 3 }) }),
  { maxKeys: 3 },
);

test('a lock file of format 1 opens, and is written back as it was', () => {
  const lock = parse(FIXTURE);
  const { tiers } = lock.targets['debian bookworm amd64'];
  assert.deepEqual(
    tiers.map(({ role }) => role),
    ['base', 'toolchain', 'deps'],
  );
  assert.deepEqual(tiers[2].request, ['dep-a', 'dep-b', 'dep-c']);
  assert.deepEqual(
    tiers[2].layers.map(({ install }) => install.map(({ name, version }) => `${name} ${version}`)),
    [['dep-a 1a'], ['dep-b 1:1+b', 'dep-c 1c']],
  );
  assert.equal(formatLock(lock.targets), FIXTURE);
});

test('what is written is read back, in one order, with one line for each package', () => {
  fc.assert(
    fc.property(targets, (all) => {
      const text = formatLock(all);
      assert.deepEqual(parse(text), { format: 1, targets: JSON.parse(JSON.stringify(all)) });
      assert.equal(formatLock(Object.fromEntries(Object.entries(all).reverse())), text);
      const lines = text.split('\n').filter((line) => line.trimStart().startsWith('{"name":'));
      assert.equal(lines.length, Object.values(all).flatMap(({ tiers }) => packagesOf(tiers)).length);
    }),
    RUNS,
  );
});

test('any value in any place is either refused by name, or read and written without a crash', () => {
  const small = JSON.parse(FIXTURE);
  small.targets['debian bookworm amd64'].tiers.splice(0, 2);
  const places = (value) =>
    Object.entries(value).flatMap(([key, inner]) => [
      [value, key],
      ...(typeof inner === 'object' ? places(inner) : []),
    ]);
  fc.assert(
    fc.property(fc.nat(), fc.option(fc.jsonValue({ maxDepth: 1 }), { nil: undefined }), (number, value) => {
      const copy = structuredClone(small);
      const all = places(copy);
      const [parent, key] = all[number % all.length];
      parent[key] = value;
      let lock;
      try {
        lock = parse(JSON.stringify(copy));
      } catch (error) {
        assert.ok(error instanceof MplayerError && error.message.startsWith('mplayer.lock') && error.hint, error);
        return;
      }
      assert.deepEqual(parse(formatLock(lock.targets)), lock);
      for (const { name, size } of Object.values(lock.targets).flatMap(({ tiers }) => packagesOf(tiers)))
        assert.ok(/^[\w@]/.test(name) && size >= 0);
    }),
    { ...RUNS, numRuns: 1000 },
  );
});

test('a file that was cut short is refused', () => {
  fc.assert(
    fc.property(fc.nat(FIXTURE.length - 2), (length) =>
      assert.throws(() => parse(FIXTURE.slice(0, length)), { code: 'bad-input' }),
    ),
    RUNS,
  );
});

for (const [what, from, to, message] of [
  [
    'a name that passes for an option',
    '"name":"dep-c"',
    '"name":"--force"',
    /tiers\[2\]\.layers\[1\]\.install\[1\]\.name is not a name/,
  ],
  ['a path that leads out', '"path":"pool/dep-c', '"path":"../dep-c', /install\[1\]\.origin\.path is not a path/],
  ['an address on this machine', /"url":"[^"]*"/, '"url":"file:///etc"', /origin\.url is not an http/],
  ['a short hash', /"sha256":"sha256:./, '"sha256":"sha256:', /install\[0\]\.sha256 is not a SHA-256/],
  ['a package twice', '"name":"dep-c"', '"name":"dep-b"', /install has dep-b all twice/],
  ['a tier twice', '"role": "deps"', '"role": "base"', /tiers has base twice/],
  ['a merge conflict', '  "targets"', '<<<<<<< HEAD\n  "targets"', /^mplayer\.lock:3: it has merge conflict markers/],
  ['a missing comma', '"format": 1,', '"format": 1', /^mplayer\.lock:3: it is not JSON/],
  ['a newer format', '"format": 1', '"format": 2', /has format 2; this mplayer reads up to 1/],
]) {
  test(`${what} is refused, and named`, () => assert.throws(() => parse(FIXTURE.replace(from, to)), { message }));
}

test('line endings and marks that a checkout or an editor brings make no difference', () => {
  const crlf = FIXTURE.replaceAll('\n', '\r\n');
  for (const content of [crlf, `\uFEFF${crlf}`]) assert.deepEqual(read(content), parse(FIXTURE));
});

test('a link to nothing is not taken for the absence of a lock file', () => {
  const folder = scratch('project');
  assert.equal(readLock(new Project(folder)), undefined);
  fs.symlinkSync('gone', join(folder, 'mplayer.lock'));
  assert.throws(() => readLock(new Project(folder)), { message: /link to nothing/ });
});
