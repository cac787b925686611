import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { parseRequirements } from '../../../../../../src/ecosystems/rpm/syntax/requirements.ts';

test('lists are parted by commas, spaces or lines, and bounds get one spelling', () => {
  assert.deepEqual(
    parseRequirements(
      ' a b>=1:2.0,\n pkgconfig(c++-1.0) == 3 ,d (>> 4) (e or  (f with g)) /bin/sh, h.so.1()(64bit),',
      'x',
    ),
    ['a', 'b >= 1:2.0', 'pkgconfig(c++-1.0) = 3', 'd > 4', '(e or (f with g))', '/bin/sh', 'h.so.1()(64bit)'],
  );
});

test('what is no dependency is refused with its place', () => {
  for (const text of ['a >=', '(a or b', '--option', '%(id)'])
    assert.throws(() => parseRequirements(text, 'setup.cfg', 3), /setup\.cfg:3: .* is not a dependency/);
});

test('any text is refused in words, or gives a list that reads back the same', () => {
  const piece = fc.constantFrom('a', '1', '(', ')', '>=', '=', ' ', ',', '\n', 'or', '-', '%');
  const property = fc.property(fc.array(piece, { maxLength: 12 }), (pieces) => {
    let list;
    try {
      list = parseRequirements(pieces.join(''), 'x');
    } catch (error) {
      return assert.equal(error.code, 'bad-input');
    }
    assert.deepEqual(parseRequirements(list.join(', '), 'x'), list);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test("an equals sign in a capability's brackets is no bound", () => {
  assert.deepEqual(parseRequirements('font(:lang=en) a(=1) b(>=2)', 'f'), ['font(:lang=en)', 'a = 1', 'b >= 2']);
});
