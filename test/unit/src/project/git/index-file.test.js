import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { findCheckout, trackedIn } from '../../../../../src/project/git/checkout.ts';
import { parseIndex } from '../../../../../src/project/git/index-file.ts';
import { HostFiles } from '../../../../../src/project/host-files.ts';
import { checkout, inCheckout } from '../../../../support/git.js';
import { scratch, writeFiles } from '../../../../support/harness.js';

const name = fc.stringMatching(/^[ab é]{0,3}[a-c]$/);
const path = fc.tuple(fc.constantFrom('', 'd/', 'd/e/', `${'long'.repeat(50)}/`), name).map((parts) => parts.join(''));

test("the index's names are those that git lists, in every version, split or not, with either hash", () => {
  const shape = {
    paths: fc.uniqueArray(path, { minLength: 1, maxLength: 150, size: 'max' }),
    removed: fc.nat(140),
    version: fc.constantFrom(2, 3, 4),
    split: fc.boolean(),
    hash: fc.constantFrom('sha1', 'sha256'),
  };
  fc.assert(
    fc.property(fc.record(shape), ({ paths, removed, version, split, hash }) => {
      const folder = writeFiles(Object.fromEntries(paths.map((file) => [file, ''])));
      const listed = inCheckout(
        folder,
        `git init -q --object-format=${hash}; git config splitIndex.maxPercentChange 100; git add -A
        git update-index --index-version ${version} ${split ? '--split-index' : ''}
        git update-index --force-remove --stdin
        touch new later; git add new; git add -N later; git update-index --skip-worktree new; git ls-files -z`,
        paths.toSorted().slice(1, removed).join('\n'),
      );
      const host = new HostFiles();
      const tracked = trackedIn(host, findCheckout(host, folder, false));
      const names = (entries) => entries.map((entry) => Buffer.from(entry.path, 'latin1').toString()).sort();
      assert.deepEqual(names(tracked), listed.split('\0').slice(0, -1).sort());
      assert.deepEqual(names(tracked.filter(({ unwatched }) => unwatched)), ['new']);
    }),
    { seed: 1, numRuns: 12, endOnFailure: true },
  );
});

test('a damaged index is read or refused, and nothing else', () => {
  const folder = checkout({ a: '', 'b/c': '' }, {}, scratch());
  inCheckout(folder, 'git update-index --index-version 4 --split-index; git rm -q a; touch d; git add d');
  const sound = fs.readFileSync(join(folder, '.git/index'));
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(sound.length), fc.nat(255))), fc.nat(30), (edits, cut) => {
      const bytes = Buffer.from(sound.subarray(0, sound.length - (cut > 15 ? 0 : cut)));
      for (const [at, value] of edits) bytes[at] = value;
      try {
        parseIndex(bytes, 20, 'index').shared?.isDeleted(70);
      } catch (error) {
        assert.match(error.message, /^index: this is not git's index/);
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
});
