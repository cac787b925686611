import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { findCheckout } from '../../../../../src/project/git/checkout.ts';
import { standingOf } from '../../../../../src/project/git/nearest-tag.ts';
import { positionOf } from '../../../../../src/project/git/refs.ts';
import { HostFiles } from '../../../../../src/project/host-files.ts';
import { inCheckout } from '../../../../support/git.js';
import { scratch } from '../../../../support/harness.js';

/** For git fast-import. Each commit has earlier ones as parents, and a long message, so that a pack holds deltas. */
function history(commits) {
  const data = (text) => `data ${text.length}\n${text}\n`;
  const lines = commits.map(({ first, second, tag }, number) => {
    const who = `A <a@example.org> ${1_000_000 + number} +0000\n`;
    const parents = number === 0 ? [] : [...new Set([Math.max(number - first, 1), Math.max(number - second, 1)])];
    const links = parents.map((mark, place) => `${place ? 'merge' : 'from'} :${mark}\n`).join('');
    const tags = {
      light: `reset refs/tags/v${number}\nfrom :${number + 1}\n`,
      full: `tag v${number}\nfrom :${number + 1}\ntagger ${who}${data('a')}`,
    };
    return `commit refs/heads/main\nmark :${number + 1}\ncommitter ${who}${data(`${number} ${'words '.repeat(200)}`)}${links}\n${tags[number ? tag : 'full'] ?? ''}`;
  });
  return lines.join('');
}

test('the nearest tag is as far away as git says, in loose objects and in packs', () => {
  const commit = fc.record({
    first: fc.nat(2),
    second: fc.nat(4),
    tag: fc.constantFrom('', '', '', '', '', 'light', 'full'),
  });
  const packing = fc.constantFrom(':', 'git repack -adfq', 'git -c repack.useDeltaBaseOffset=false repack -adfq');
  const property = fc.property(
    fc.array(commit, { minLength: 5, maxLength: 25 }),
    packing,
    fc.constantFrom('sha1', 'sha256'),
    (commits, pack, hash) => {
      const folder = scratch();
      const commands = `git init -q -b main --object-format=${hash}; git fast-import --quiet; ${pack}; git describe --tags --long`;
      const [, distance] = inCheckout(folder, commands, history(commits)).split('-');
      const checkout = findCheckout(new HostFiles(), folder, false);
      const { tags, commits: counted, author } = standingOf(checkout, positionOf(checkout));
      assert.deepEqual([counted, author], [Number(distance), 'A <a@example.org>']);
      assert.equal(inCheckout(folder, `git rev-list --count ${tags[0]}..HEAD`), distance);
    },
  );
  fc.assert(property, { seed: 14, numRuns: 25 });
});
