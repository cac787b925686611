import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { namesIn, stemOf } from '../../../../../src/pipeline/set/offers.ts';
import { Order } from '../../../../../src/pipeline/set/order.ts';

const NODES = [0, 1, 2, 3, 4, 5];
const edge = fc.record({ from: fc.constantFrom(...NODES), to: fc.constantFrom(...NODES), firm: fc.boolean() });
const edges = fc.array(
  edge.filter(({ from, to }) => from !== to),
  { maxLength: 9 },
);

test('any edges give a circle of firm ones, or waves that keep every firm one, whatever their order', () => {
  const holds = (all) => {
    const order = new Order(all);
    if (order.circle) {
      for (const [place, { to, firm }] of order.circle.entries())
        assert.ok(firm && to === order.circle[(place + 1) % order.circle.length].from);
      return;
    }
    const waves = order.waves(NODES);
    const waveOf = (node) => waves.findIndex((wave) => wave.includes(node));
    assert.deepEqual(waves.flat().sort(), NODES);
    for (const { from, to, firm } of all) assert.ok(!firm || waveOf(from) > waveOf(to));
    assert.deepEqual(new Order(all.toReversed()).waves(NODES), waves);
  };
  fc.assert(fc.property(edges, holds), { seed: 1, numRuns: 300 });
});

test("each package manager's relations give their names", () => {
  assert.deepEqual(namesIn('a:any (>= 1) | libb-dev'), ['a', 'libb-dev']);
  assert.deepEqual(namesIn('(pkgconfig(c) >= 2 or d)'), ['pkgconfig(c)', 'd']);
  assert.deepEqual(namesIn('libe.so.1()(64bit)'), ['libe.so.1()(64bit)']);
  assert.deepEqual(namesIn('f>=1:2'), ['f']);
  assert.deepEqual(
    ['libogg0', 'libogg-dev', 'ogg-devel', 'pkgconfig(ogg)', 'python3-ogg'].map(stemOf),
    Array(5).fill('ogg'),
  );
});
