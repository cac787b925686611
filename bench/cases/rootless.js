// A user's builds, and those with --private-users, beside root's.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { REPO, build, misses, scratch } from '../../test/support/harness.js';
import { ordinaryUser } from '../../test/support/user.js';
import { interleave, ratio } from '../measure.js';

/** Root gets the same commands in front of mplayer as the user does, but for the change of ids. */
function ways() {
  const user = ordinaryUser().options;
  const prefix = user.prefix.filter((word) => !/^--(re[ug]id|groups)=/.test(word));
  const root = { ...user, prefix: [...prefix, '--reuid=0'], cache: undefined };
  return { root, user, 'private users': { ...root, args: ['--private-users'] } };
}

export async function withoutRoot(rounds) {
  const contenders = Object.entries(ways()).map(([name, options]) => {
    const [folder, output] = [scratch('hello'), scratch('output')];
    fs.cpSync(join(REPO, 'examples/hello'), folder, { recursive: true });
    const edit = () => fs.appendFileSync(join(folder, 'hello.c'), `int edit_${process.hrtime.bigint()};\n`);
    const expect = (missed) => async () =>
      assert.deepEqual(misses(await build(folder, { ...options, output })), missed);
    return { name, first: () => build(folder, { ...options, output }), edit, expect };
  });
  for (const { first } of contenders) await first();
  const each = (title, contender) =>
    Object.fromEntries(contenders.map((one) => [`${one.name}, ${title}`, contender(one)]));
  const series = {
    ...(await interleave(
      rounds * 7,
      each('edited', ({ edit, expect }) => ({ prepare: edit, work: expect(['source', 'build', 'package']) })),
    )),
    ...(await interleave(
      rounds * 21,
      each('unchanged', ({ expect }) => expect([])),
    )),
  };
  const ratios = ['edited', 'unchanged'].flatMap((title) => [
    ratio(series, `user, ${title}`, `root, ${title}`, { atMost: 1.15 }),
    ratio(series, `private users, ${title}`, `root, ${title}`),
  ]);
  return { title: 'examples/hello in a warm store, with and without root', series, ratios };
}
