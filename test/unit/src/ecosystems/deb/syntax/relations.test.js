import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { parseRelations, reduceRelations } from '../../../../../../src/ecosystems/deb/syntax/relations.ts';
import { run } from '../../../../../support/harness.js';

const reduce = (value, architecture = 'amd64', profiles = []) =>
  reduceRelations(parseRelations({ name: 'Depends', value, line: 1 }, 'f'), { architecture, profiles }).join(', ');

test('each relation is spelled in one way', () => {
  const spellings = {
    'a(>=0.30),b ( << 1:2~b-3 ) ,\n c|d,,': 'a (>= 0.30), b (<< 1:2~b-3), c | d',
    'g++:native, python3:any (>3), LibC6:i386 (2)': 'g++, python3:any (>= 3), libc6:i386 (= 2)',
    'a [ AMD64  i386 ]< !nocheck >, b |, ${shlibs:Depends}': 'a, b',
  };
  for (const [written, spelled] of Object.entries(spellings)) assert.equal(reduce(written), spelled);
});

test('what is not a relation is refused', () => {
  const texts = [
    'a b',
    'a >= 1',
    'a (=> 1)',
    'a (>= )',
    'a || b',
    '-a',
    '../a',
    'a; id',
    'a []',
    'a [i386 !amd64]',
    'a <>',
  ];
  for (const text of texts) assert.throws(() => reduce(text), /f:1: Depends: cannot read/, text);
});

test("architecture lists and profiles select what dpkg's own parser selects", async () => {
  const architectures = ['amd64', 'i386', 'arm64', 'armhf', 'armel', 'ppc64el', 's390x', 'mips64el'];
  const wildcards = ['any', 'linux-any', 'hurd-any', 'any-arm', 'any-i386', 'musl-linux-any', 'eabihf-any-any-any'];
  const some = (item, minLength = 0) => fc.array(item, { minLength, maxLength: 3 });
  const relation = fc
    .tuple(
      fc.constantFrom('aa', 'bb:any', 'cc (>= 1)'),
      fc.constantFrom('', '!'),
      some(fc.constantFrom(...architectures, ...wildcards, 'kfreebsd-amd64', 'linux-amd64')),
      some(some(fc.constantFrom('nocheck', '!nocheck', 'stage1', '!stage1'), 1)),
    )
    .map(([name, not, list, profiles]) =>
      [name, list.length > 0 ? `[${list.map((word) => not + word).join(' ')}]` : '']
        .concat(profiles.map((terms) => `<${terms.join(' ')}>`))
        .join(' '),
    );
  const field = some(
    some(relation, 1).map((group) => group.join(' | ')),
    1,
  ).map((groups) => groups.join(', '));
  const cases = fc.sample(fc.tuple(field, fc.constantFrom(...architectures), fc.subarray(['nocheck', 'stage1'])), {
    seed: 1,
    numRuns: 300,
  });
  const script = `chomp; my ($text, $arch, @profiles) = split /\\t/;
    my $deps = deps_parse($text, build_dep => 1, reduce_restrictions => 1, host_arch => $arch, build_arch => $arch,
      build_profiles => \\@profiles);
    print "$deps" =~ s/ (\\[.*?\\]|<[^=].*?>)//gr, ";"`;
  const input = cases.map((row) => `${row.flat().join('\t')}\n`).join('');
  const expected = (await run('perl', ['-MDpkg::Deps', '-ne', script], { input })).split(';');
  cases.forEach((row, n) => assert.equal(reduce(...row), expected[n], row.join(' for ')));
});
