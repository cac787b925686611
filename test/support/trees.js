// Layers made and read without a container: a shell script edits a real overlay.
import fs from 'node:fs';
import { join } from 'node:path';
import { findOrMake } from '../../layers/work/find-or-make.ts';
import { Namespace } from '../../layers/sandbox/namespace.ts';
import { MERGED, prepareOverlay } from '../../layers/sandbox/overlay.ts';
import { packTree } from '../../layers/tar/pack.ts';
import { recipeOf } from '../../layers/work/recipe.ts';
import { unpackTar } from '../../layers/tar/unpack.ts';
import { Store } from '../../store/store.ts';
import { run, scratch } from './harness.js';

export const EPOCH = 1700000000;

/** An empty store, closed when the test ends. */
export async function newStore(t, cache = scratch('cache')) {
  const store = await Store.open(cache);
  t.after(() => store.close());
  return store;
}

export function shellIn(folder, script) {
  return run('bash', ['-ec', `umask 022; ${script}`], { cwd: folder, env: { LC_ALL: 'C' } });
}

/** Runs a script in the merged view of a stack. Returns what it printed, and the upper folder. */
export function onStack(stack, script, folder = scratch('overlay')) {
  return Namespace.with(folder, undefined, async (namespace) => {
    await namespace.mount([prepareOverlay(folder, stack)]);
    const output = await namespace.run(['bash', '-ec', `umask 022; cd ${MERGED}; ${script}`]);
    return { output, upper: join(folder, 'upper') };
  });
}

/** The layer that a script makes on a stack. */
export async function layerFrom(store, stack, script, more = {}) {
  const make = async ({ folder }) => {
    if (stack.length === 0) await shellIn(folder, `mkdir tree; cd tree; ${script}`);
    const tree = stack.length === 0 ? join(folder, 'tree') : (await onStack(stack, script, folder)).upper;
    return { tree, epoch: EPOCH, lowers: stack, ...more };
  };
  return (await findOrMake(store, { recipe: recipeOf('deps', stack, { script }), make }, { triplet: 'test' })).layer;
}

/** A tree after a trip through its canonical tar. */
export async function throughTar({ path }) {
  const copy = join(scratch('unpacked'), 'tree');
  await unpackTar(packTree(path), copy);
  return { path: copy };
}

export function writeTar({ path }) {
  const file = join(scratch('tar'), 'layer.tar');
  fs.writeFileSync(file, Buffer.concat([...packTree(path)]));
  return file;
}

/** A script that prints all that counts of the current folder but times, with tools that are not mplayer's. */
export const LISTING = `
find . -mindepth 1 \\( -type d -printf '%p %y %m %U %G\\n' -o -printf '%p %y %m %U %G %s %l\\n' \\) | sort
find . -type f -print0 | sort -z | xargs -0r sha256sum
find . -mindepth 1 -print0 | sort -z | xargs -0r getfattr -h -d -e hex -m '^(user|security|system)\\.' --`;
