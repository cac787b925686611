import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { COMMANDS } from '../../../../../src/cli/syntax/commands.ts';
import { parseCommandLine } from '../../../../../src/cli/syntax/parse.ts';
import { parseTriplets } from '../../../../../src/triplet.ts';

const parse = (line) => parseCommandLine(line.split(' '));

test("multipackager's command forms", () => {
  for (const line of [
    '--config f -r 2 --noclean . debian sid amd64',
    '. debian sid amd64 --revision=2 --noclean --config=f',
  ]) {
    const { name, args } = parse(line);
    assert.deepEqual(
      [
        name,
        args.words,
        args.value('config'),
        args.value('revision'),
        args.flag('noclean'),
        args.flag('skip-existing'),
      ],
      ['build', ['.', 'debian', 'sid', 'amd64'], 'f', '2', true, true],
    );
  }
  for (const line of [
    'shell root amd64',
    'shell root debian sid i686',
    'update',
    'update debian',
    'clearcache a b c',
  ]) {
    const { name, args } = parse(`--config f ${line}`);
    assert.equal([name, ...args.words].join(' '), line);
  }
  assert.deepEqual(parse('version'), { kind: 'version' });
  assert.deepEqual(parse('help'), { kind: 'help', name: undefined });
  assert.deepEqual(parse('gc --help'), parse('help gc'));
  assert.equal(parse('build .').args.flag('skip-existing'), false);
});

test('short options join, and a switch takes no word', () => {
  const { args } = parse('build -qr2 -j=4 -odist --force true --with a --with b 007');
  assert.deepEqual(
    [
      args.flag('quiet'),
      args.value('revision'),
      args.value('jobs'),
      args.value('output'),
      args.values('with'),
      args.words,
    ],
    [true, '2', '4', 'dist', ['a', 'b'], ['true', '007']],
  );
});

test('any path reaches the command as it was typed', () => {
  const odd = fc.string({ minLength: 1, unit: fc.constantFrom(...'-="\'$:,% \n\\.1語') });
  fc.assert(
    fc.property(odd, odd, (folder, output) => {
      const { args } = parseCommandLine(['build', `--output=${output}`, '--', folder]);
      assert.deepEqual([args.words, args.value('output')], [[folder], output]);
    }),
    { seed: 1, numRuns: 500 },
  );
  const { args } = parse('shell --project . --nspawn -b --nspawn --quiet -- ls --json');
  assert.deepEqual([args.values('nspawn'), args.rest, args.flag('json')], [['-b', '--quiet'], ['ls', '--json'], false]);
});

test('a mistake is a usage error that says what was meant', () => {
  const hints = {
    'biuld .': /Did you mean build\?/,
    repro: /Did you mean reproduce\?/,
    'help clearcahce': /Did you mean clearcache\?/,
    'build . --no-clean': /Did you mean --noclean\?/,
    'build . -output x': /Did you mean --output\?/,
    '--confg f build .': /Did you mean --config\?/,
    'gc --force': /--force is for build/,
    'build . --force=no': /Write --force, or leave it out/,
    'build . -qv=1': /Write -v, or leave it out/,
    'build . -q- --json': /build --help/,
    'build . -qx': /build --help/,
    'build . -o --json': /Write -o DIR/,
    'build . --output=': /Write --output DIR/,
    'build . --__proto__=x': /build --help/,
    build: /build FOLDER/,
    'package.json': /media player/,
  };
  for (const [line, hint] of Object.entries(hints)) assert.throws(() => parse(line), { usage: true, hint }, line);
});

test('no word of a triplet can be an option or leave its folder', () => {
  for (const words of ['debian .. amd64', 'debian --sid amd64', 'debian $(id) amd64', 'debian a;b amd64', '/'])
    assert.throws(() => parseTriplets(words.split(' ')), { code: 'bad-triplet' }, words);
  assert.throws(() => parseTriplets(['debian/sid/x86-64']), { hint: 'Did you mean x86_64?' });
  assert.equal(parseTriplets(['Debian/Sid/x86_64', 'debian', 'sid', 'amd64']).length, 1);
});

test("every example parses as its command's", () => {
  for (const [name, { examples }] of Object.entries(COMMANDS)) {
    assert.ok(examples.length > 0, name);
    for (const [example] of examples) assert.equal(parse(example.split(/ [|>]/)[0]).name, name, example);
  }
});

test('an option takes a value in every command or in none', () => {
  const all = Object.values(COMMANDS).flatMap(({ options }) => Object.entries(options));
  const valued = new Set(all.filter(([, { value }]) => value).map(([name]) => name));
  assert.deepEqual(
    all.filter(([name, { value }]) => !value && valued.has(name)),
    [],
  );
});
