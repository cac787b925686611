// Kills mplayer at seeded random moments, and races builds against gc. CI runs a little of it; bench/stress.js, a lot.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { aptFetches } from './apt-client.js';
import { makeDeb, makeKey } from './apt-repository.js';
import { BOOKWORM, build, fileInDeb, mplayer, run, scratch, scriptProject, start, writeFiles } from './harness.js';
import { leftoversOf } from './leftovers.js';

/** Lehmer's generator: numbers in (0, 1) that a seed decides. */
function randomFrom(seed) {
  let state = (seed * 7919) % 2147483647 || 1;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

const project = () =>
  scriptProject(
    'stressed',
    'cat text /usr/share/libthing/version > "$out/file"',
    { 'Build-Depends': 'libthing' },
    { text: '' },
  );

async function assertRightPackage(folder, text, version, options) {
  const { packages } = await build(writeFiles({ text }, folder), options);
  assert.match(await fileInDeb(packages[0], 'usr/share/stressed/file'), new RegExp(`^${text}(${version})$`));
}

async function assertSound(options) {
  assert.deepEqual(await leftoversOf(options.cache), []);
  assert.deepEqual((await mplayer(['verify'], options)).json.problems, []);
}

/**
 * Each command is first timed, and then killed at a random share of that time, until `kills` kills have struck a
 * running process. `debian` is a localDebian. Returns how many struck each command.
 */
export async function killAtRandom(debian, { kills, seed, onKill }) {
  const { options } = debian;
  const [random, folder] = [randomFrom(seed), project()];
  let version = 1;
  const publish = async () => debian.publish([await makeDeb('libthing', String(version))]);
  await publish();
  await build(folder, options);

  const commands = { update: ['update', BOOKWORM], build: ['build', folder, BOOKWORM], gc: ['gc'] };
  const [durations, struck] = [{}, { update: 0, build: 0, gc: 0 }];
  for (let round = 0, total = 0; total < kills; round++) {
    const name = Object.keys(commands)[round % 3];
    if (name === 'update') {
      version++;
      await publish();
    }
    // The dependency is new as well, so this build has every step above the toolchain to make.
    if (name === 'build') await mplayer(commands.update, options);
    const text = `round ${round}:`;
    writeFiles({ text }, folder);

    const started = performance.now();
    const child = start(commands[name], options);
    const moment = random() * durations[name];
    if (moment) await Promise.race([child, sleep(moment).then(() => child.kill('SIGKILL'))]);
    const { signal, exitCode, stderr } = await child;
    if (!signal) {
      assert.equal(exitCode, 0, stderr);
      durations[name] = performance.now() - started;
      continue;
    }
    await assertSound(options);
    await assertRightPackage(folder, text, name === 'update' ? `${version - 1}|${version}` : version, options);
    struck[name]++;
    total++;
    onKill?.(total, name, moment);
  }
  return struck;
}

/** Kills builds that add to a signed repository. After each, apt must fetch the newest package that the folder has. */
export async function killWhileIndexing({ kills, seed }) {
  const { keyring, secret } = await makeKey();
  const [random, output] = [randomFrom(seed), scratch('repository')];
  const words = ['build', scriptProject('indexed', 'touch $out/file'), BOOKWORM, '-o', output, '--repo'];
  words.push('--sign-key', await secret('--armor'));
  await mplayer(words);
  let [duration, landed] = [0, 0];
  for (let revision = 2, total = 0; total < kills; revision++) {
    const [started, child] = [performance.now(), start([...words, '-r', String(revision)])];
    const kill = () => child.kill('SIGKILL');
    // Every other kill strikes just as the files begin to move.
    const watcher = fs.watch(output, (_, name) => revision % 2 && name.endsWith('.deb') && kill());
    if (duration && revision % 2 === 0) await Promise.race([child, sleep(random() * duration).then(kill)]);
    const { signal, exitCode, stderr } = await child;
    watcher.close();
    if (signal) total++;
    else duration = performance.now() - started;
    assert.ok(signal || exitCode === 0, stderr);
    await run('flock', [output, 'true']);
    const debs = fs.readdirSync(output).filter((name) => name.endsWith('.deb'));
    const newest = debs.sort((a, b) => a.localeCompare(b, 'en', { numeric: true })).at(-1);
    assert.deepEqual(
      await aptFetches(output, `signed-by=${keyring}`, 'indexed'),
      fs.readFileSync(`${output}/${newest}`),
    );
    if (signal && newest.includes(`debian${revision}_`)) landed++;
  }
  return landed;
}

/** Four projects are built again and again while gc runs in a loop. */
export async function raceWithGc({ options }, rounds) {
  let [racing, collections] = [true, 0];
  const collector = (async () => {
    for (; racing; collections++) await mplayer(['gc'], options);
  })();
  const original = project();
  const builders = [1, 2, 3, 4].map(async (number) => {
    const folder = scratch('copy');
    fs.cpSync(original, folder, { recursive: true });
    // Two builders have each text, so they also meet on one key.
    for (let round = 0; round < rounds; round++)
      await assertRightPackage(folder, `${number % 2} ${round}:`, '\\d+', options);
  });
  await Promise.all([Promise.all(builders).finally(() => (racing = false)), collector]);
  await assertSound(options);
  return collections;
}
