import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import {
  BOOKWORM,
  NO_NETWORK,
  afterMounting,
  build,
  fileInDeb,
  misses,
  mplayer,
  run,
  scratch,
  scriptProject,
  step,
  writeFiles,
} from '../support/harness.js';
import { testInCiIf } from '../support/long.js';
import { shellIn } from '../support/trees.js';

const LISTS_ITS_SOURCE = `(cd data; find . -printf '%p %m %l\\n' | sort; cat *.txt) > "$out/list"`;
const listIn = ({ packages }, name) => fileInDeb(packages[0], `usr/share/${name}/list`);

/** Runs mplayer with no network, and with an nspawn that would fail. */
const HOBBLED = [...NO_NETWORK, ...afterMounting('mount --bind /bin/false "$(command -v systemd-nspawn)"')];

test('what does not change the inputs is a hit', async (t) => {
  const folder = scriptProject('same', LISTS_ITS_SOURCE, {}, { 'data/a.txt': 'a' });
  await build(folder, { output: folder });
  const allHits = async (where, options) => {
    const target = await build(where, options);
    assert.deepEqual([target.status, misses(target)], ['cached', []]);
  };
  await t.test('the output folder is the project folder', () => allHits(folder, { output: folder }));
  await t.test('no network and no container', () => allHits(folder, { prefix: HOBBLED }));
  await t.test('touch, and version control', async () => {
    await shellIn(folder, 'touch data/a.txt; mkdir .git; echo > .git/HEAD');
    await allHits(folder);
  });
  await t.test('a copy elsewhere, with another owner and umask', async () => {
    const copy = join(scratch('copy'), 'elsewhere');
    await run('sh', ['-c', 'umask 077; cp -r "$0" "$1"; chown -R 1234 "$1"', folder, copy]);
    await allHits(copy, { prefix: ['sh', '-c', 'umask 077; exec "$@"', 'sh'] });
  });
  await t.test('a new revision reruns the package step alone', async () => {
    const target = await build(folder, { args: ['-r', '2'] });
    assert.deepEqual(misses(target), ['package']);
    assert.match(step(target, 'package').reason, /revision 1 → 2/);
  });
  await t.test('DEB_BUILD_OPTIONS is in the key', async () => {
    const target = await build(folder, { env: { DEB_BUILD_OPTIONS: 'nocheck' } });
    assert.match(step(target, 'build').reason, /DEB_BUILD_OPTIONS unset → nocheck/);
  });
});

const EDITS = [
  [
    'an edit that keeps size and mtime',
    'cp -p a.txt ../ref; printf b > a.txt; touch -r ../ref a.txt; rm ../ref',
    /\nbz$/,
    'data/a.txt changed',
  ],
  ['an executable bit', 'chmod +x a.txt', /a\.txt 755/, 'data/a.txt changed its executable bit'],
  ['a link target', 'ln -sfn z.txt link', /link 777 z\.txt/, 'data/link changed'],
  ['a deleted file', 'rm z.txt', /\nb$/, 'data/z.txt deleted'],
];

for (const args of [[], ['--incremental']]) {
  testInCiIf(args.length === 0)(`each change is a miss, with its reason ${args}`, async (t) => {
    const folder = scriptProject('edits', LISTS_ITS_SOURCE, {}, { 'data/a.txt': 'a', 'data/z.txt': 'z' });
    fs.symlinkSync('a.txt', join(folder, 'data/link'));
    await build(folder, { args });
    for (const [title, script, listed, reason] of EDITS) {
      await t.test(title, async () => {
        await shellIn(join(folder, 'data'), script);
        const [predicted] = (await mplayer(['inspect', BOOKWORM, '--project', folder, ...args])).json.targets;
        const target = await build(folder, { args });
        assert.deepEqual(misses(target).slice(0, 2), ['source', 'build']);
        assert.equal(step(target, 'build').reason, reason);
        assert.deepEqual([predicted.status, step(predicted, 'build').reason], ['stale', reason]);
        assert.match(await listIn(target, 'edits'), listed);
      });
    }
  });
}

test('dependencies are shared, stacked, and never seen undeclared', async (t) => {
  const project = (name, depends) =>
    scriptProject(name, `dpkg-query -Wf '\${Package}\\n' > "$out/list"`, { 'Build-Depends': depends });
  const folder = project('first', 'ed, bc (>= 1)');
  const first = await build(folder);
  await t.test('reordered and respaced in another project, they are hits', async () => {
    assert.deepEqual(misses(await build(project('second', ' bc(>=1) ,\n ed,'))), ['source', 'build', 'package']);
  });
  await t.test('one more is one small layer on top', async () => {
    const text = fs.readFileSync(join(folder, 'debian/control'), 'utf8').replace('ed, bc', 'ed, time, bc');
    const more = await build(writeFiles({ 'debian/control': text }, folder));
    const deps = more.steps.filter(({ name }) => name === 'deps');
    assert.ok(deps.some(({ digest, cached }) => cached && digest === step(first, 'deps').digest));
    const [layer] = (await mplayer(['inspect', deps.at(-1).key])).json.layers;
    assert.deepEqual(
      layer.packageList.map(({ name }) => name),
      ['time'],
    );
  });
  await t.test("a project with fewer does not see the other's", async () => {
    const seen = (await listIn(await build(project('third', 'ed')), 'third')).split('\n');
    assert.deepEqual(
      ['bc', 'ed', 'time'].filter((name) => seen.includes(name)),
      ['ed'],
    );
  });
});

test('a file that changes while it is read never gives a wrong hit', async (t) => {
  const folder = scriptProject('racing', 'cp data "$out/list"');
  const contents = ['a', 'b'].map((letter) => letter.repeat(1 << 20));
  const file = join(writeFiles({ data: contents[0] }, folder), 'data');
  let turn = 0;
  const timer = setInterval(() => fs.writeFileSync(file, contents[turn++ % 2], { flag: 'r+' }), 1);
  t.after(() => clearInterval(timer));
  for (let round = 0; round < 3; round++) await build(folder);
  clearInterval(timer);
  for (const content of contents) {
    fs.writeFileSync(file, content);
    assert.ok((await listIn(await build(folder), 'racing')) === content);
  }
});
