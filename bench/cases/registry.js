// A first build of an edited source in an empty store, with and without a registry that has the other layers.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { debianSource } from '../../test/support/debian-source.js';
import { REPO, build, misses, run, scratch } from '../../test/support/harness.js';
import { startRegistry } from '../../test/support/registry.js';
import { interleave, ratio } from '../measure.js';

async function compare(rounds, name, folder) {
  const registry = await startRegistry();
  const [reference, cache] = [`${registry.host}/bench`, join(scratch('empty'), 'cache')];
  const inEmptyStore = (args, check) => ({
    prepare: () => run('rm', ['-rf', '--one-file-system', cache]),
    work: async () => check(misses(await build(folder, { cache, args }))),
  });
  const contenders = {
    'without it': inEmptyStore([], (steps) => assert.ok(steps.includes('base'))),
    'with the registry': inEmptyStore(['--cache-from', reference], (steps) =>
      assert.deepEqual(steps, ['source', 'build', 'package']),
    ),
  };
  const edit = (round) => fs.appendFileSync(join(folder, `${name}.c`), `const char edit_${round}[] = "edited";\n`);
  try {
    await build(folder, { args: ['--cache-to', reference] });
    const series = await interleave(Math.ceil(rounds / 3), contenders, edit);
    const ratios = [ratio(series, 'without it', 'with the registry', { atLeast: 6 })];
    return { title: `${name}, edited, in an empty store`, series, ratios };
  } finally {
    await registry.stop();
  }
}

export function pulledHello(rounds) {
  const folder = scratch('hello');
  fs.cpSync(join(REPO, 'examples/hello'), folder, { recursive: true });
  return compare(rounds, 'hello', folder);
}

export async function pulledTree(rounds) {
  return compare(rounds, 'tree', await debianSource('tree', scratch('tree')));
}
