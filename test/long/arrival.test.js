import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { archProject } from '../support/arch.js';
import { testArrival, useFormat } from '../support/arrival.js';
import { specProject } from '../support/fedora.js';
import { run, scriptProject } from '../support/harness.js';

const [debian, fedora, arch] = await Promise.all(['debian', 'fedora', 'arch'].map(useFormat));

describe('fedora', () => testArrival(fedora));
describe('arch', () => testArrival(arch));

const ACCOUNT = 'useradd --system pinger; install -o pinger -m 4755 /bin/true "$out/ping"';

/** cap_net_raw=ep, for roots without setcap. */
const CAPABLE = `install /bin/true "$out/raw"
  python3 -c 'import os, sys; os.setxattr(sys.argv[1], "security.capability", bytes.fromhex("0100000200200000" + "00" * 12))' "$out/raw"`;
const READ_CAPABILITY = `python3 -c 'import os; print(os.getxattr("/usr/share/capable/raw", "security.capability").hex()[:16])'`;

const tried = (command) => ({ args: ['--test-install', '--test-command', command] });

test("a .deb gives capabilities, and creates a build dependency's group", async () => {
  const script = `${ACCOUNT}; setcap 'cap_net_raw,cap_bpf=ep cap_kill=ei' "$out/ping"; install -g crontab -m 2755 /bin/true "$out/tab"`;
  const folder = scriptProject('capable', script, { 'Build-Depends': 'libcap2-bin, cron' });
  const command = `cd /usr/share/capable; set -x
    test "$(getcap ping; stat -c '%U:%G %a' ping tab)" = 'ping cap_kill=ei cap_net_raw,cap_bpf+ep\npinger:root 4755\nroot:crontab 2755'`;
  const { packages } = await debian.build(folder, tried(command));
  assert.equal(await run('dpkg-deb', ['-f', packages[0], 'Depends']), 'libcap2-bin');
});

test('an RPM and an Arch package give capabilities', async () => {
  const command = `test $(${READ_CAPABILITY}) = 0100000200200000`;
  await fedora.build(specProject('capable', CAPABLE, { tags: 'Requires: python3' }), tried(command));
  await arch.build(archProject('capable', CAPABLE, 'depends=(python)'), tried(command));
});

const SCRIPTLETS = {
  'creates the account itself': ['%pre -n %{name}\nset -e; useradd -r -c own pinger', 'own'],
  'is in Lua': ['%pre -p <lua>\nprint("lua")', ''],
  'is in a branch that is not taken': ['%if 0\n%pre\nexit 1\n%endif', ''],
  'is a file that the build makes': ['%pre -f made.sh', 'made'],
};

for (const [title, [sections, comment]] of Object.entries(SCRIPTLETS)) {
  test(`an RPM's file gets its owner when the spec's %pre ${title}`, async () => {
    const folder = specProject('pre', `${ACCOUNT}; echo 'useradd -r -c made pinger' > made.sh`, { sections });
    const command = `test "$(stat -c %U:%a /usr/share/pre/ping):$(getent passwd pinger | cut -d: -f5)" = pinger:4755:${comment}`;
    await fedora.build(folder, tried(command));
  });
}

test("an upgrade gives a folder and a conffile that were root's to their owner", async () => {
  const script = 'mkdir -p $1/var/lib/moved $1/etc; echo a > $1/etc/moved';
  const old = await debian.build(scriptProject('moved', script));
  const owned = `${script}; useradd -r mover; chown mover $1/var/lib/moved $1/etc/moved`;
  const next = await debian.build(scriptProject('moved', owned), { args: ['-r', '2'] });
  assert.equal(
    await debian.inRoot('put "$1"; put "$2"; stat -c %U /var/lib/moved /etc/moved', old, next),
    'mover\nmover',
  );
});
