// Edits projects at random. After each edit, an incremental build, a cached one and one with the compiler cache
// must give what --no-cache gives.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { BOOKWORM, mplayer, scratch, start, writeFiles } from './harness.js';
import { ALL_TOOLS, EDITS, filesOf, firstState } from './oracle-projects.js';

function randomFrom(seed) {
  let count = 0;
  const next = () => createHash('sha256').update(`${seed} ${count++}`).digest().readUInt32BE() / 2 ** 32;
  const below = (limit) => Math.floor(next() * limit);
  return { next, below, chance: (share) => next() < share, pick: (list) => list[below(list.length)] };
}

/** A store whose imported base has every tool, so that --no-cache redoes the project's steps and no installation. */
export async function oracleStore() {
  const [cache, root] = [scratch('oracle'), join(scratch('tools'), 'root')];
  await mplayer(['export', BOOKWORM, '--project', writeFiles(ALL_TOOLS), '--format', 'dir', '--output', root]);
  await mplayer(['import', BOOKWORM, root], { cache });
  return cache;
}

/** Writes only what differs. With `sly`, a file keeps its time as well as its size. */
function write(folder, system, before, state, sly) {
  const [old, files] = [before ? filesOf(system, before) : {}, filesOf(system, state)];
  for (const path of Object.keys(old)) if (!(path in files)) fs.rmSync(join(folder, path));
  for (const path of Object.keys(files).filter((name) => files[name] !== old[name])) {
    const stats = fs.statSync(join(folder, path), { throwIfNoEntry: false });
    writeFiles({ [path]: files[path] }, folder);
    if (sly && stats) fs.utimesSync(join(folder, path), stats.atime, stats.mtime);
  }
  fs.chmodSync(join(folder, 'share/data.txt'), state.executable ? 0o755 : 0o644);
  fs.rmSync(join(folder, 'share/link'), { force: true });
  fs.symlinkSync(state.link, join(folder, 'share/link'));
}

function edited(history, random) {
  const state = { ...structuredClone(history.at(-1)), broken: false };
  if (history.length > 2 && random.chance(0.1)) return ['revert', { ...random.pick(history), broken: false }];
  let left = random.next() * Object.values(EDITS).reduce((sum, [weight]) => sum + weight, 0);
  const [name, [, change]] = Object.entries(EDITS).find(([, [weight]]) => (left -= weight) < 0);
  change(state, random);
  return [name, state];
}

async function built(folder, cache, ...args) {
  const output = scratch('output');
  const { stdout, stderr } = await start(['build', folder, BOOKWORM, '--json', '-o', output, ...args], { cache });
  const [{ packages, error, steps }] = JSON.parse(stdout).targets;
  const hash = (path) => `${basename(path)} ${createHash('sha256').update(fs.readFileSync(path)).digest('hex')}`;
  const result = error ? error.code : packages.map(hash);
  fs.rmSync(output, { recursive: true });
  const hit = steps.find(({ name }) => name === 'build')?.cached;
  return { result, stderr, how: hit ? 'hit' : /building afresh/.test(stderr) ? 'afresh' : 'continued' };
}

/** One project's life. Returns how its incremental builds went, and throws at the first difference. */
export async function editAtRandom(cache, { system, seed, edits, onEdit }) {
  const random = randomFrom(`${system} ${seed}`);
  const [folder, history] = [scratch('probe'), [firstState(random)]];
  write(folder, system, undefined, history[0]);
  // With a lock file, --no-cache has nothing to resolve.
  await mplayer(['lock', folder, BOOKWORM], { cache });
  const first = await built(folder, cache, '--incremental');
  assert.ok(Array.isArray(first.result), first.stderr);
  const counts = { continued: 0, afresh: 0, hit: 0, reused: 0 };
  for (let number = 1; number <= edits; number++) {
    const [name, state] = edited(history, random);
    write(folder, system, history.at(-1), state, random.chance(0.3));
    history.push(state);
    const [incremental, cached] = [await built(folder, cache, '--incremental'), await built(folder, cache)];
    const compiled = await built(folder, cache, '--compiler-cache');
    const clean = await built(folder, cache, '--no-cache');
    const where = `${system}, seed ${seed}, edit ${number} (${name}), with ${JSON.stringify(state.habits)}`;
    assert.equal(Array.isArray(clean.result), !state.broken, `${where}\n${clean.stderr}`);
    assert.deepEqual(
      incremental.result,
      clean.result,
      `The incremental build differs: ${where}\n${incremental.stderr}`,
    );
    assert.deepEqual(cached.result, clean.result, `The cached build differs: ${where}\n${cached.stderr}`);
    assert.deepEqual(
      compiled.result,
      clean.result,
      `The compiler cache makes a difference: ${where}\n${compiled.stderr}`,
    );
    counts.reused += Number(/the compiler cache had (\d+)/.exec(compiled.stderr)?.[1] ?? 0);
    counts[incremental.how]++;
    onEdit?.(`${where}: ${/building afresh.*/.exec(incremental.stderr)?.[0] ?? incremental.how}`);
  }
  return counts;
}
