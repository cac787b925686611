import assert from 'node:assert/strict';
import { test } from 'node:test';
import { execa } from 'execa';
import { REPO, run, scratch } from '../support/harness.js';
import { startRegistry } from '../support/registry.js';

/** It runs alone in a process, whose peak memory is then the transfer's. */
const TRANSFER = `
import fs from 'node:fs';
import { findOrMake } from './layers/work/find-or-make.ts';
import { parseReference } from './layers/oci/reference.ts';
import { RegistryImages } from './layers/oci/registry.ts';
import { RemoteCache } from './layers/oci/remote-cache.ts';
import { recipeOf } from './layers/work/recipe.ts';
import { Store } from './store/store.ts';

const [tree, one, other, reference] = process.argv.slice(1);
const [from, to] = [await Store.open(one), await Store.open(other)];
const images = new RegistryImages(parseReference(reference, ''), { timeoutMs: 120_000 });
const recipe = recipeOf('build', [], {});
const { layer } = await findOrMake(from, { recipe, make: async () => ({ tree, epoch: 1 }) }, { triplet: '' });
await new RemoteCache(images, from).pushLayer(layer, false);
const cache = new RemoteCache(images, to);
const offer = await cache.findLayer(layer.key);
const pulled = await findOrMake(to, { recipe, make: (work) => cache.pull(offer, work) }, { triplet: '' });
const { size } = fs.statSync(pulled.layer.path + '/data');
console.log(JSON.stringify({ size, blob: offer.blob.size, megabytes: process.resourceUsage().maxRSS / 1024 }));
await Promise.all([from.close(), to.close()]);`;

test('a layer of 5 GB goes to a registry and back in bounded memory', async (t) => {
  const registry = await startRegistry();
  t.after(() => registry.stop());
  const tree = scratch('tree');
  await run('sh', ['-c', '(head -c 500000000 /dev/urandom; yes) | head -c 5000000000 > data'], { cwd: tree });
  const places = [tree, scratch('one'), scratch('other'), `${registry.host}/large`];
  const { stdout } = await execa(
    process.execPath,
    ['--import=./scripts/register.js', '--input-type=module', '-e', TRANSFER, ...places],
    { cwd: REPO },
  );
  t.diagnostic(stdout);
  const { size, blob, megabytes } = JSON.parse(stdout);
  assert.equal(size, 5_000_000_000);
  assert.ok(blob > 500_000_000 && megabytes < 300, stdout);
});
