// The two promises, against each released program: its commands, options and JSON fields stay, and what it wrote stays
// readable. Nothing here needs a key to stay the same. A release's tests run in order.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { before, describe, test } from 'node:test';
import { findOrMake } from '../../layers/work/find-or-make.ts';
import { LayoutImages } from '../../layers/oci/layout.ts';
import { RemoteCache } from '../../layers/oci/remote-cache.ts';
import { aptFetches } from '../support/apt-client.js';
import { makeDeb, makeKey } from '../support/apt-repository.js';
import * as harness from '../support/harness.js';
import { testInCiIf } from '../support/long.js';
import { RELEASES, releasedProgram } from '../support/releases.js';
import { smallMirror } from '../support/small-mirror.js';
import { newStore } from '../support/trees.js';

const { BOOKWORM, build, configFile, fileInDeb, mplayer, run, scratch, scriptProject, stdoutOf, writeFiles } = harness;

const FURNISH = 'echo kept > /root/note; chown 7:8 /root/note; chmod 4750 /root/note; rm /etc/issue.net';
const LOOK = `cat /root/note; find /usr /root /etc/issue* -printf '%p %y %m %U %G %l\\n' | sort
find /usr -type f -exec md5sum {} + | sort`;

/** Every path in a JSON value with its type, such as `.targets[].status: string`. */
function fieldsOf(value, path = '') {
  if (value === null) return [];
  if (Array.isArray(value)) return value.flatMap((item) => fieldsOf(item, `${path}[]`));
  if (typeof value !== 'object') return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([name, item]) => fieldsOf(item, `${path}.${name}`));
}

const lacking = (then, now) => [...new Set(then)].filter((item) => !now.includes(item));

/** Each command, and each of its options in the help and in the completion. */
async function commandLine(options) {
  const completions = async (...line) => (await mplayer(['completion', 'words', '--', ...line], options)).json.words;
  const all = [];
  for (const command of await completions('help', '')) {
    const inHelp = (await stdoutOf(['help', command], options)).match(/^ +(-\w, )?--[\w-]+/gm).join(' ');
    all.push(...inHelp.match(/-[\w-]+/g).map((option) => `help: ${command} ${option}`));
    all.push(...(await completions(command, '--')).map((option) => `completion: ${command} ${option}`));
  }
  return all;
}

/** Edits a locked project, and gives what the commands then print, by name. */
async function editAndAsk(project, text, options) {
  const json = async (...args) => (await mplayer(args, options)).json;
  writeFiles({ text }, project);
  const predicted = await json('inspect', BOOKWORM, '--project', project);
  const built = await json('build', project, BOOKWORM, '--locked', '--offline', '--sbom');
  return {
    predicted,
    built,
    failed: (await mplayer(['build', scratch(), BOOKWORM], { ...options, status: 1 })).json,
    locked: await json('lock', project, BOOKWORM, '--locked', '--offline'),
    layer: await json('inspect', built.targets[0].steps[0].key),
    inspected: await json('inspect'),
    collectable: await json('gc', '--dry-run'),
    verified: await json('verify'),
    targets: await json('targets'),
  };
}

for (const commit of RELEASES) {
  describe(`what ${commit} promised`, () => {
    const [cache, layout, root] = [scratch('cache'), scratch('layout'), join(scratch('shell'), 'root')];
    const script = 'cat text /usr/share/libthing/version > "$out/file"';
    const project = scriptProject('promised', script, { 'Build-Depends': 'libthing' }, { text: 'first ' });
    const lockText = () => fs.readFileSync(join(project, 'mplayer.lock'), 'utf8');
    const json = async (...args) => (await mplayer(args, present)).json;
    let released, present, said, made, lock, seen;

    before(async () => {
      const [bin, mirror] = await Promise.all([releasedProgram(commit), smallMirror({ compiler: false })]);
      try {
        await mirror.serve([await makeDeb('libthing', '1')]);
        const config = configFile(mirror.mirrorConfig);
        released = { bin, cache, config };
        present = { cache, config, prefix: harness.NO_NETWORK };
        await mplayer(['lock', project, BOOKWORM], released);
        await build(project, released);
        await stdoutOf(['shell', root, BOOKWORM, '--', 'sh', '-ec', FURNISH], released);
        seen = await stdoutOf(['shell', root, 'amd64', '--', 'sh', '-ec', LOOK], released);
        said = await editAndAsk(project, 'second ', released);
        made = await build(project, { ...released, args: ['--cache-to', `oci:${layout}`] });
        lock = lockText();
      } finally {
        mirror.stop();
      }
    });

    async function assertSound() {
      const { ok, problems, orphans } = await json('verify');
      assert.deepEqual([ok, problems, orphans], [true, [], []]);
    }

    async function assertListed(layers) {
      const name = ({ name, key, digest }) => `${name} ${key} ${digest}`;
      assert.deepEqual(lacking(layers.map(name), (await json('inspect')).layers.map(name)), []);
    }

    test('its store is sound, and every layer is listed with its users', async () => {
      await assertSound();
      const rows = ({ layers }) =>
        layers.map(({ key, digest, name, triplet, projects }) => [key, digest, name, triplet, projects]).sort();
      assert.equal(said.inspected.layers.length, 9);
      assert.deepEqual(rows(await json('inspect')), rows(said.inspected));
      assert.deepEqual((await json('inspect', made.steps[0].key)).layers[0].recipe, said.layer.layers[0].recipe);
    });

    test('gc takes the older build, and keeps what the refs hold', async () => {
      assert.deepEqual([said.collectable.removedLayers, (await json('gc')).removedLayers], [3, 3]);
      await assertListed(made.steps);
      await assertSound();
    });

    test('its lock file builds offline, any miss blames mplayer, and the old layers stay valid', async () => {
      const { packages, steps } = await build(project, { ...present, args: ['--locked', '--offline'] });
      for (const { name, key, cached, reason } of steps) {
        const known = made.steps.some((old) => old.key === key);
        assert.equal(cached, known, name);
        if (!known) assert.match(reason, /mplayer changed/, name);
      }
      assert.equal(basename(packages[0]), basename(made.packages[0]));
      assert.equal(await fileInDeb(packages[0], 'usr/share/promised/file'), 'second 1');
      // The package has gained a changelog and a copyright file.
      const fields = async (deb) =>
        (await run('dpkg-deb', ['--field', deb])).replace(/(?<=^Installed-Size:).*/m, '').split('\n');
      assert.deepEqual(lacking(await fields(made.packages[0]), await fields(packages[0])), []);
      assert.equal(lockText(), lock);
      await assertListed(made.steps);
      await assertSound();
    });

    test('an edit builds offline too, and the JSON has all the fields that it had', async () => {
      const says = await editAndAsk(project, 'third ', present);
      assert.equal(await fileInDeb(says.built.targets[0].packages[0], 'usr/share/promised/file'), 'third 1');
      // A recipe's fields are the step's own.
      const fields = (all) => fieldsOf(all).filter((field) => !field.includes('.recipe.'));
      assert.deepEqual(lacking(fields(said), fields(says)), []);
    });

    test('its shell root is entered, with its files as they were', async () => {
      assert.match(seen, /^kept\n.*^\/root\/note f 4750 7 8 $/ms);
      assert.equal(await stdoutOf(['shell', root, 'amd64', '--', 'sh', '-ec', LOOK], present), seen);
    });

    test('every layer of its remote cache can be pulled', async (t) => {
      const [from, to] = [await newStore(t, cache), await newStore(t)];
      const remote = new RemoteCache(new LayoutImages(layout), to);
      for (const { name, key, digest } of made.steps.filter(({ name }) => name !== 'source')) {
        const offer = await remote.findLayer(key);
        assert.ok(offer, name);
        const step = { recipe: from.recipe(key), make: (work) => remote.pull(offer, work) };
        assert.equal((await findOrMake(to, step, { triplet: 'test' })).layer.digest, digest);
      }
    });

    test('gc takes its last build, now that there is a newer one', async () => {
      await json('gc');
      const keys = (await json('inspect')).layers.map(({ key }) => key);
      const built = made.steps.filter(({ name }) => ['source', 'build', 'package'].includes(name));
      assert.deepEqual(
        built.map(({ key }) => keys.includes(key)),
        [false, false, false],
      );
      await assertSound();
    });

    // The shared store has no base that an older one could use.
    testInCiIf(commit === RELEASES.at(-1))('its signed repository keeps its package, and takes another', async () => {
      const { keyring, secret } = await makeKey();
      const [output, key] = [scratch('repository'), ['--sign-key', await secret('--armor')]];
      const [own, elsewhere] = [scriptProject('served', 'touch $out/file'), { output, cache: harness.SHARED_CACHE }];
      const old = await makeDeb('served', '0.1', { folder: output });
      await build(own, { ...elsewhere, bin: released.bin, args: ['--repo', ...key] });
      assert.equal((await build(own, { ...elsewhere, args: ['-r', '2'], status: 1 })).error.code, 'repo-signed');
      const { packages } = await build(own, { ...elsewhere, args: ['-r', '2', ...key] });
      for (const [name, file] of [
        ['served=0.1', old],
        ['served', packages[0]],
      ])
        assert.deepEqual(await aptFetches(output, `signed-by=${keyring}`, name), fs.readFileSync(file));
    });

    test('each of its commands and options is still there', async () => {
      const [then, now] = await Promise.all([commandLine(released), commandLine({})]);
      for (const one of ['help: build -r', 'completion: gc --dry-run']) assert.ok(then.includes(one), one);
      assert.deepEqual(lacking(then, now), []);
    });
  });
}
