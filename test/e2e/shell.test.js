import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import {
  BOOKWORM,
  build,
  configFile,
  mplayer,
  scratch,
  scriptProject,
  start,
  stdoutOf,
  writeFiles,
} from '../support/harness.js';
import { smallStore } from '../support/small-store.js';

const shell = (args, script, options) => stdoutOf(['shell', ...args, '--', 'sh', '-ec', script], options);

test('a shell in a persistent root', async (t) => {
  const { cache } = await smallStore();
  const root = join(scratch('shell'), 'root');
  const inRoot = (args, script, options) => shell([root, 'x86_64', ...args], script, { cache, ...options });
  await t.test('is made from the base, and keeps its changes through clearcache', async () => {
    await shell([root, BOOKWORM], 'echo kept > /note', { cache });
    await mplayer(['clearcache', '--all'], { cache });
    assert.equal(await inRoot([], '. /etc/os-release; echo $VERSION_CODENAME $(cat /note)'), 'bookworm kept');
  });
  await t.test("exits with its command's status", async () => {
    assert.equal((await start(['shell', root, 'amd64', '--', 'sh', '-c', 'exit 42'], { cache })).exitCode, 42);
  });
  await t.test('has the binds of mount:, --bind and --bind-ro', async () => {
    const [one, two, three] = ['1', '2', '3'].map((text) => writeFiles({ file: text }));
    const script = 'cat /one/file /two/file /three/file; touch /one/new /two/new; ! touch /three/new';
    const config = configFile(`mount: ${one}--/one`);
    assert.equal(await inRoot(['--bind', `${two}:/two`, '--bind-ro', `${three}:/three`], script, { config }), '123');
    assert.deepEqual(
      [one, two, three].map((folder) => fs.existsSync(join(folder, 'new'))),
      [true, true, false],
    );
  });
  await t.test("takes --private-network and nspawn's own options", async () => {
    const args = ['--private-network', '--nspawn', '--setenv=WORD=passed'];
    assert.equal(await inRoot(args, 'echo $WORD $(ls /sys/class/net)'), 'passed lo');
  });
  await t.test('runs the configured shell', async () => {
    const options = { cache, config: configFile('shell: /bin/dash'), input: 'echo $0\n' };
    assert.equal((await start(['shell', root, 'amd64'], options)).stdout, '/bin/dash');
  });
  await t.test('has a real terminal when it is given one', async () => {
    const underTerminal = `exec script -qec "$(printf '%q ' "$@")" /dev/null`;
    const prefix = ['env', 'SHELL=/bin/bash', 'bash', '-c', underTerminal, 'bash'];
    assert.match(await inRoot([], 'tty', { prefix }), /\/dev\/(console|pts\/\d+)/);
  });
});

test("a project's shell has its dependencies and source, and forgets its changes", async () => {
  const args = ['--project', scriptProject('visited', '', { 'Build-Depends': 'ed' }, { text: 'source' }), BOOKWORM];
  assert.equal(await shell(args, 'command -v ed; cat text; rm text /usr/bin/ed'), '/usr/bin/ed\nsource');
  assert.equal(await shell(args, 'command -v ed; cat text'), '/usr/bin/ed\nsource');
});

test("--noclean keeps a failed build's root, and prints the command that enters it", async () => {
  const folder = scriptProject('kept', 'echo clue > evidence; exit 1');
  const config = configFile('');
  const { stdout } = await start(['build', folder, BOOKWORM, '--noclean'], { config });
  const words = /enter its root with: mplayer shell (.*)/.exec(stdout)[1].split(' ');
  assert.equal(await shell(words, 'cat evidence', { config }), 'clue');
  assert.equal((await build(folder, { status: 1, config })).root, undefined);
});
