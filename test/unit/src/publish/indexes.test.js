import assert from 'node:assert/strict';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { writeIndexes } from '../../../../src/publish/indexes.ts';
import { NO_LISTING } from '../../../../src/publish/listing.ts';
import { digestOf } from '../../../../store/digest.ts';

const entryOf = ({ path, digest }) => `${path} ${digest.slice(7, 7 + path.charCodeAt(0) - 96)}\n`;
const listed = (bytes) =>
  Object.keys(bytes)
    .sort()
    .map((path) => ({ path, digest: digestOf(String(bytes[path])) }));

/** Returns the index's text, the paths that were read for it, and the next run's state. */
async function indexed(top, packages, before) {
  const [into, read] = [fs.mkdtempSync(join(top, 'index')), []];
  const format = {
    identify: async () => ({ text: '' }),
    describe: async (some) => some.map((one) => (read.push(one.path), { line: Buffer.from(entryOf(one)) })),
  };
  const layout = {
    indexes: (all) => [{ kind: 'line', packages: all, head: `${all.length} é\n`, tail: 'end', gzipped: 'list.gz' }],
    tops: () => ({}),
    signatures: [],
  };
  const indexing = { format, layout, into, identities: new Map(), find: (path) => join(before?.into ?? top, path) };
  const { spans } = await writeIndexes(indexing, packages, before ?? NO_LISTING);
  const isWritten = fs.existsSync(join(into, 'list.gz'));
  const folder = isWritten ? into : before.into;
  return {
    text: gunzipSync(fs.readFileSync(join(folder, 'list.gz'))).toString(),
    read,
    packages,
    spans,
    into: folder,
    isWritten,
  };
}

function scratch(t) {
  const top = fs.mkdtempSync(join(tmpdir(), 'mplayer-indexes-'));
  t.after(() => fs.rmSync(top, { recursive: true }));
  return top;
}

test('after any changes an index is as one made from nothing, and only new bytes were read', async (t) => {
  const top = scratch(t);
  const states = fc.array(fc.dictionary(fc.constantFrom(...'abcdefgh'), fc.nat(1)), { maxLength: 4 });
  async function holds(all) {
    let before;
    for (const packages of all.map(listed)) {
      const now = await indexed(top, packages, before);
      assert.equal(now.text, `${packages.length} é\n${packages.map(entryOf).join('')}end`);
      const isNew = (one) => !before?.packages.some(({ path, digest }) => path === one.path && digest === one.digest);
      assert.deepEqual(
        now.read,
        packages.filter(isNew).map(({ path }) => path),
      );
      assert.equal(now.isWritten, now.text !== before?.text);
      before = now;
    }
  }
  await fc.assert(fc.asyncProperty(states, holds), { seed: 1, numRuns: 40 });
});

test('a damaged or missing index is made again from the packages', async (t) => {
  const [top, packages] = [scratch(t), listed({ a: 1, b: 1 })];
  for (const damage of [(file) => fs.appendFileSync(file, 'x'), fs.unlinkSync]) {
    const before = await indexed(top, packages);
    damage(join(before.into, 'list.gz'));
    const { text, read } = await indexed(top, packages, before);
    assert.deepEqual([text, read], [before.text, ['a', 'b']]);
  }
});
