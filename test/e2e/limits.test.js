import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { groupOf } from '../../layers/sandbox/limits/cgroup.ts';
import {
  BOOKWORM,
  afterMounting,
  build,
  configFile,
  misses,
  mplayer,
  run,
  scriptProject,
  start,
} from '../support/harness.js';
import { printed, processesWith, settled } from '../support/leftovers.js';
import { ordinaryUser } from '../support/user.js';

const HUNGRY = 'head -c 200M /dev/zero | tail > /dev/null';
const project = (script) => scriptProject('bounded', `echo > "$out/file"\n${script}`);
const errorOf = async (script, options) => (await build(project(script), { status: 1, ...options })).error;

test('a step that hits a limit fails and names it, even when its script goes on', async () => {
  const memory = await errorOf(`${HUNGRY} || :`, { args: ['--memory', '64M'] });
  assert.deepEqual([memory.code, /--memory 64M/.test(memory.message)], ['memory-limit', true]);
  const pids = await errorOf('for _ in $(seq 50); do sleep 600 & done; wait', { config: configFile('pids: 30') });
  assert.deepEqual([pids.code, /--pids 30/.test(pids.message)], ['pids-limit', true]);
});

test('limits are in no key, and 0 lifts a configured one', async () => {
  const folder = project(HUNGRY);
  await build(folder, { config: configFile('memory: 64M'), args: ['--memory', '0', '--cpus', '1.5', '--pids', '99'] });
  assert.deepEqual(misses(await build(folder, { args: ['--memory', '64M'] })), []);
});

test("a step's cgroups hold its limits, and go when mplayer is killed", async () => {
  const limits = ['--memory', '1G', '--cpus', '0.5', '--pids', '99'];
  const mark = `1${process.pid}.5`;
  const child = start(['build', project(`{ sleep 0.1; echo started; } & sleep ${mark}`), BOOKWORM, '-v', ...limits]);
  await printed(child, /started/);
  const [pid] = processesWith(`sleep\0${mark}`);
  // nspawn may add a group of its own below.
  const [memory, cpus, pids] = ['memory', 'cpus', 'pids'].map((limit) =>
    groupOf(pid, limit).folder.replace(/\/payload$/, ''),
  );
  const read = (folder, ...names) =>
    parseInt(fs.readFileSync(names.map((name) => join(folder, name)).find(fs.existsSync), 'utf8'));
  assert.deepEqual(
    [
      read(memory, 'memory.max', 'memory.limit_in_bytes'),
      read(cpus, 'cpu.max', 'cpu.cfs_quota_us'),
      read(pids, 'pids.max'),
    ],
    [2 ** 30, 50_000, 99],
  );
  child.kill('SIGKILL');
  await child;
  assert.deepEqual(await settled(() => [memory, cpus, pids].filter(fs.existsSync)), []);
});

test('a limit that cannot be enforced is an error, and the step does not run', async () => {
  const prefix = afterMounting('umount -Rl /sys/fs/cgroup; [ ! -d /run/systemd ] || mount -t tmpfs none /run/systemd');
  const { error, stderr } = await build(project('echo "it"" ran"'), { prefix, args: ['--cpus', '1', '-v'], status: 1 });
  assert.match(error.message, /^Cannot enforce --cpus 1: no cgroup with the controller cpu is mounted/);
  assert.doesNotMatch(stderr, /it ran/);
});

test('a user has limits in a cgroup of their own, and an error without one', async (t) => {
  const containerOf = async (host, status) => {
    const { checks } = (await mplayer(['doctor', '--pids', '50'], { ...ordinaryUser(host).options, status })).json;
    return checks.find(({ name }) => name === 'container').message;
  };
  assert.match(await containerOf({}, 1), /^Cannot enforce --pids 50: /);

  const { top, version } = groupOf(process.pid, 'pids');
  const own = join(top, `tests-${process.pid}`);
  t.after(() => run('find', [own, '-depth', '-type', 'd', '-delete']));
  const pass = version === 2 ? `echo +pids | tee ${top}/cgroup.subtree_control ${own}/cgroup.subtree_control >&2` : '';
  const first = `mkdir -p ${own}/user\n${pass}\nchown -R builder ${own}; echo $$ > ${own}/user/cgroup.procs`;
  assert.match(await containerOf({ first }, 0), /bubblewrap runs on it, within --pids$/);
});

test('a value that makes no sense is refused', async () => {
  for (const words of ['--memory 512', '--memory lots', '--cpus -1', '--cpus 1e3', '--pids 1.5', '--pids 9999999']) {
    const { json } = await mplayer(['build', '.', words.replace(' ', '=')], { status: 2 });
    assert.match(json.error.message, new RegExp(`^${words.split(' ')[0]}`));
  }
});
