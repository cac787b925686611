// A store of a test's own that starts warm, and a Debian mirror on loopback to go with it.
import fs from 'node:fs';
import { join } from 'node:path';
import { baseRef, indexRef, projectRef } from '../../src/engine/refs.ts';
import { Store } from '../../store/store.ts';
import { aptRepository } from './apt-repository.js';
import { SHARED_CACHE, build, configFile, run, scratch, scriptProject } from './harness.js';

const SCOPE = 'debian bookworm amd64';

async function copyLayer(from, to, { path, bytes, manifest, ...result }) {
  for (const blob of [manifest, result.log ?? [], result.blobs].flat())
    if (!to.hasBlob(blob)) fs.linkSync(from.blobPath(blob), to.blobPath(blob));
  const copy = to.temporaryPath();
  await run('cp', ['-al', path, copy]);
  to.publish(copy, { bytes, manifest }, result, from.recipe(result.key));
}

/**
 * Makes a store with bookworm's index, base and toolchain, held by one project's build. Their files are hard links to
 * the shared store's: collect them freely, but damage only what was built here. `debs` are their packages.
 */
export async function smallStore() {
  const project = scriptProject('warm', 'echo > "$out/file"');
  await build(project);
  const cache = scratch('cache');
  const [from, to] = [await Store.open(SHARED_CACHE), await Store.open(cache)];
  const pool = scratch('pool');
  for (const name of [indexRef(SCOPE), baseRef(SCOPE), projectRef(SCOPE, project)]) {
    const ref = from.ref(name);
    to.putRef(name, ref);
    for (const id of ref.holds) {
      const [layer, memo] = [from.find(id), from.memo(id)];
      if (memo !== undefined) to.putMemo(id, memo);
      if (!layer || to.find(id)) continue;
      await copyLayer(from, to, layer);
      for (const [name, , , blob] of from.recipe(id).packages ?? [])
        if (!fs.existsSync(join(pool, `${name}.deb`))) fs.linkSync(from.blobPath(blob), join(pool, `${name}.deb`));
    }
  }
  await Promise.all([from.close(), to.close()]);
  return { cache, project, debs: fs.readdirSync(pool).map((name) => join(pool, name)) };
}

/**
 * A small store whose Debian mirror is a signed repository on loopback, with the base's and the toolchain's packages.
 * `publish(debs)` sets what its updates have. Pass `options` to the harness, and call `stop` when done.
 */
export async function localDebian() {
  const { cache, project, debs } = await smallStore();
  const repository = await aptRepository({ suite: 'bookworm' });
  await repository.publish(debs);
  return {
    project,
    repository,
    debs,
    options: { cache, config: configFile(repository.mirrorConfig) },
    publish(more = []) {
      fs.rmSync(join(repository.folder, 'pool/bookworm-updates'), { recursive: true, force: true });
      return repository.add('bookworm-updates', more);
    },
    stop: repository.stop,
  };
}
