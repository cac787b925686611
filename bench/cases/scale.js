// How time and memory grow with a project, a layer and a store.
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { keyOf, recipeOf } from '../../layers/work/recipe.ts';
import { digestOf } from '../../store/digest.ts';
import { Store } from '../../store/store.ts';
import { BOOKWORM, build, mplayer, run, scratch, scriptProject, writeFiles } from '../../test/support/harness.js';
import { smallStore } from '../../test/support/small-store.js';
import { interleave, ratio } from '../measure.js';
import { mplayerOn, peakMemory, timed } from '../mplayer.js';
import { BUILD_ENV } from '../peers.js';

function projectOf(count) {
  const files = Array.from({ length: count }, (_, n) => [`many/${n % 200}/${n}.c`, `int f${n};\n`]);
  return scriptProject('many', 'echo > "$out/file"', {}, Object.fromEntries(files));
}

export async function manyFiles(rounds) {
  const { cache } = await smallStore();
  const [small, large] = [projectOf(5000), projectOf(50_000)];
  const git = (...args) =>
    timed('git', ['-C', large, '-c', 'user.name=Bench', '-c', 'user.email=bench@example.org', ...args]);
  for (const args of [['init'], ['add', '.'], ['-c', 'gc.auto=0', 'commit', '--quiet', '--message=All']]) git(...args);
  // git too looks again at a file that is as new as its index.
  await sleep(1000);
  git('status');
  // A file that is as new as the scan is not trusted.
  await sleep(100);
  for (const folder of [small, large]) await build(folder, { cache, env: BUILD_ENV });
  const series = await interleave(rounds * 7, {
    '5,000 files': mplayerOn(small, 'cached', [], { cache: () => cache }),
    '50,000 files': mplayerOn(large, 'cached', [], { cache: () => cache }),
    'git status': () => git('status'),
  });
  const trace = join(scratch('trace'), 'calls');
  await build(large, {
    cache,
    env: BUILD_ENV,
    prefix: ['strace', '-f', '--seccomp-bpf', '-e', 'trace=openat,open', '-o', trace],
  });
  const opened = fs.readFileSync(trace, 'utf8').match(/\/many\/\d+\/\d+\.c"/g)?.length ?? 0;
  return {
    title: 'A large project, nothing changed',
    series,
    ratios: [
      ratio(series, '50,000 files', '5,000 files', { atMost: 10 }),
      ratio(series, '50,000 files', 'git status', { atMost: 3 }),
      { name: 'source files opened', value: opened, atMost: 0 },
    ],
  };
}

export async function hugeLayer() {
  const { cache } = await smallStore();
  const folder = scriptProject('huge', 'wc -c < data > "$out/size"');
  await run('sh', ['-c', 'yes | head -c 5000000000 > data'], { cwd: folder });
  const building = await peakMemory(['build', folder, BOOKWORM], { cache });
  const verifying = await peakMemory(['verify'], { cache });
  await run('rm', ['-rf', cache, folder]);
  return {
    title: 'A layer of 5 GB',
    series: {},
    ratios: [
      { name: 'MB of memory, build', value: building, atMost: 300 },
      { name: 'MB of memory, verify', value: verifying, atMost: 300 },
    ],
  };
}

/** A store of one-file layers, written through the store's own interface. A ref holds every other one. */
async function storeOf(count) {
  const cache = scratch('cache');
  const store = await Store.open(cache);
  const manifest = store.putBlob('');
  store.transaction(() => {
    for (let n = 0; n < count; n++) {
      const recipe = recipeOf('deps', [], { n });
      const result = {
        key: keyOf(recipe),
        digest: digestOf(String(n)),
        name: 'deps',
        triplet: 'debian bookworm amd64',
      };
      const more = { parents: [], epoch: 0, warnings: [], blobs: [], createdAt: Date.now() };
      store.publish(
        writeFiles({ file: String(n) }, store.temporaryPath()),
        { bytes: 4096, manifest },
        { ...result, ...more },
        recipe,
      );
      if (n % 2) store.putRef(`project/${n}`, { holds: [result.key], usedAt: Date.now(), data: { folder: `/${n}` } });
    }
  });
  await store.close();
  return cache;
}

export async function manyLayers(rounds) {
  const [contenders, ratios] = [{}, []];
  for (const count of [500, 5000]) {
    const original = await storeOf(count);
    let cache;
    const prepare = () => run('cp', ['-a', join(original, 'mplayer'), (cache = scratch('cache'))]);
    contenders[`inspect, ${count}`] = () => mplayer(['inspect'], { cache: original });
    contenders[`gc, ${count}`] = { prepare, work: () => mplayer(['gc'], { cache }) };
    if (count < 5000) continue;
    await prepare();
    for (const command of ['inspect', 'gc'])
      ratios.push({ name: `MB of memory, ${command}`, value: await peakMemory([command], { cache }), atMost: 300 });
  }
  const series = await interleave(rounds, contenders);
  const growth = ['inspect', 'gc'].map((command) =>
    ratio(series, `${command}, 5000`, `${command}, 500`, { atMost: 10 }),
  );
  return { title: 'A store of 5,000 layers', series, ratios: [...growth, ...ratios] };
}
