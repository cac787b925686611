import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { fewestBuilds } from '../../../../src/check/cover.ts';
import { parseFacts } from '../../../../src/check/subject.ts';
import { namesRelease } from '../../../../src/check/trials/earlier.ts';
import { unheededIn } from '../../../../src/check/trials/install.ts';
import { needsShownBy, soughtIn } from '../../../../src/check/trials/missing.ts';
import { faultOf, obstacleTo, probesOf } from '../../../../src/check/trials/probes.ts';
import { excuseIn, faultIn, givesWay, lackOf, parseStates, unitsOf } from '../../../../src/check/trials/units.ts';
import { howToPass } from '../../../../src/check/trials/upgrade.ts';
import { junitOf } from '../../../../src/cli/report/checks.ts';
import { kinIn, versionsIn } from '../../../../src/ecosystems/deb/apt/lists.ts';
import { ownersIn, tableOf } from '../../../../src/roots/path-owners.ts';
import { writeFiles } from '../../../support/harness.js';
import { treeOf } from '../../../support/passes.js';

test('a program may refuse its options, but may not lack anything', () => {
  const isBroken = (status, said) =>
    faultOf(
      { kind: 'start' },
      [{ status, said }, ...(status ? [{ status, said }] : [])],
      (path) => path === 'usr/bin/a',
    ) !== undefined;
  const fine = [
    [2, 'usage: a FILE'],
    [1, '/usr/bin/a: --version: No such file or directory'],
    [127, '/usr/bin/a: 3: exec: --version: not found'],
    [1, 'a: cannot open /etc/a.conf'],
    [127, 'env: ‘--version’: No such file or directory'],
    [134, 'qt.qpa.xcb: could not connect to display'],
  ];
  const broken = [
    [127, 'a: error while loading shared libraries: libb.so.1: cannot open shared object file'],
    [0, '/usr/bin/a: line 3: jq: command not found'],
    [1, "Traceback (most recent call last):\nModuleNotFoundError: No module named 'b'"],
    [1, 'a: /usr/share/a/words: No such file or directory'],
    [139, ''],
    [127, '/usr/bin/env: ‘jq’: No such file or directory'],
  ];
  for (const row of fine) assert.equal(isBroken(...row), false, row[1]);
  for (const row of broken) assert.equal(isBroken(...row), true, row[1]);
  assert.deepEqual(needsShownBy(broken.join('\n')), ['soname(libb.so.1)', 'python(b)', 'command(jq)', 'command(jq)']);
});

test('the commands and the outermost modules are tried', () => {
  const modules = [
    'a/__init__.py',
    'a/b.py',
    'c.cpython-311-x86_64-linux-gnu.so',
    'space/d/__init__.py',
    'space/d/e.py',
  ];
  const files = Object.fromEntries(modules.map((path) => [`usr/lib/python3/dist-packages/${path}`, '']));
  const probes = probesOf(
    treeOf({ ...files, 'usr/bin/a': '#!/bin/sh', 'usr/bin/b': '-> gone', 'usr/lib/a/c': '#!/bin/sh' }),
  );
  assert.deepEqual(
    probes.map(({ words }) => words.at(-1)),
    ['/usr/bin/a', '/usr/bin/b', 'a', 'c', 'space/d'],
  );
});

test("a menu entry's program is looked for, unless the entry asks that itself", () => {
  const entries = { a: 'Exec=/opt/a %U', b: 'Exec="/opt/b c" d', c: 'Exec=c', d: 'TryExec=/opt/d\nExec=/opt/d' };
  const files = Object.entries(entries).map(([name, text]) => [`usr/share/applications/${name}.desktop`, text]);
  const probes = probesOf(treeOf({ ...Object.fromEntries(files), 'usr/bin/a': '#!/bin/sh' }));
  assert.deepEqual(
    probes.map(({ words }) => words[0]),
    ['/usr/bin/a', '/opt/a', '/opt/b c'],
  );
});

test('a command that cannot start is told what stands in its way', () => {
  const tree = treeOf({ 'usr/bin/a': '#!/home/b/python\n', 'usr/bin/c': 'text' });
  assert.equal(obstacleTo(tree, 'usr/bin/a'), 'its interpreter "/home/b/python" is not there');
  assert.match(obstacleTo(tree, 'usr/bin/c'), /not executable/);
});

test('a module in Perl may die without its program, but may not lack anything', () => {
  const faultFor = (said) => faultOf({ kind: 'load', words: ['perl'] }, [{ status: 255, said }], () => true);
  assert.equal(faultFor('Undefined subroutine &main::add_command called'), undefined);
  assert.match(faultFor("Can't locate A.pm in @INC"), /A\.pm/);
});

test('a script may do without a command only if it asks whether that has worked', () => {
  const said = (name) => `Setting up a\n/var/lib/dpkg/info/a.postinst: 3: ${name}: not found\n`;
  assert.match(unheededIn(said('adduser'), ['if true; then\n  adduser a\nfi']), /adduser: not found$/);
  assert.equal(unheededIn(said('adduser'), ['adduser \\\n a || true']), undefined);
  assert.equal(unheededIn(said('systemctl'), ['systemctl daemon-reload']), undefined);
});

test('only its last words excuse a unit', () => {
  const ended = 'a.service: Failed to open /sys/fs/cgroup';
  assert.equal(excuseIn('a.service', {}, ['cannot open /dev/ipmi0', ended]), 'cannot open /dev/ipmi0');
  assert.equal(excuseIn('a.service', {}, ['kernel 6.1', 'reading', 'cannot write /var/lib/a', ended]), undefined);
  const isExcused = (line) => excuseIn('a.service', {}, [line]) !== undefined;
  const lines = ['open uinput: No such file', 'is this an A/B device?', 'a --device 0', 'no /var/lib/a/devices'];
  assert.deepEqual(lines.map(isExcused), [true, true, false, false]);
  const denied = ['date: cannot set date', 'chown /var/lib/a'].map((what) => `${what}: Operation not permitted`);
  assert.deepEqual(denied.map(isExcused), [true, false]);
  const idle = (Result) => excuseIn('a.service', { Result }, ['not configured']);
  assert.deepEqual([idle('success'), idle('exit-code')], ['not configured', undefined]);
});

test('a unit may give way to one that it conflicts with', () => {
  const state = { ActiveState: 'inactive', Conflicts: 'shutdown.target b.service' };
  assert.equal(givesWay(state, [{ Id: 'b.service', ActiveState: 'active' }]), true);
  assert.equal(givesWay(state, [{ Id: 'b.service', ActiveState: 'failed' }]), false);
});

test("a unit's user and program must be there", () => {
  const tree = treeOf({ 'usr/bin/a': '#!/bin/sh' });
  const lack = (program, more) => lackOf({ ExecStart: `{ path=${program} ; argv[]=a }`, ...more }, tree);
  assert.deepEqual(
    [
      lack('/usr/bin/a'),
      lack('/opt/a'),
      lack('/usr/bin/a', { User: 'b' }),
      lack('a', { User: 'b', DynamicUser: 'yes' }),
    ],
    [undefined, '/opt/a', 'user b', undefined],
  );
});

test('a file that is found in another place was not looked for in vain', () => {
  const call = (path, result) => `7 openat(AT_FDCWD, "${path}", O_RDONLY) = ${result}`;
  const none = '-1 ENOENT (No such file or directory)';
  const calls = [
    call('/usr/lib/b', none),
    call('/lib/b', 3),
    call('/usr/share/c', none),
    call('/usr/share/locale/d', none),
    call('/etc/e', none),
  ];
  assert.deepEqual(soughtIn(calls.join('\n')), ['etc/e', 'usr/share/c']);
});

test('a unit that starts at boot must stay at work', () => {
  const unit = (target) => `[Install]\nWantedBy=${target}.target\n`;
  const { nodes } = treeOf({
    'usr/lib/systemd/system/a.service': unit('multi-user'),
    'usr/lib/systemd/system/b.service': unit('suspend'),
    'etc/init.d/a': '#!/bin/sh',
    'etc/init.d/c': '#!/bin/sh',
  });
  assert.deepEqual(unitsOf(nodes), { units: ['a.service', 'c.service'], enable: ['a.service'] });
  const states = [
    'ActiveState=active',
    'ActiveState=active NRestarts=2',
    'ActiveState=inactive Type=oneshot',
    'ActiveState=inactive',
  ];
  const text = states.map((state) => `LoadState=loaded ${state}\n`.replaceAll(' ', '\n')).join('\n');
  assert.deepEqual(parseStates(text).map(faultIn), [
    undefined,
    'keeps ending and being restarted',
    undefined,
    'has ended',
  ]);
});

test('every path of the lists leads to its packages, wherever the chunks end', async () => {
  const paths = fc.uniqueArray(fc.stringMatching(/^[a-c]{1,4}(\/[a-c]( [a-c])?){0,3}$/), { minLength: 1 });
  const property = fc.asyncProperty(paths, fc.integer({ min: 1, max: 40 }), async ([absent, ...some], size) => {
    const bytes = Buffer.from(some.map((path, number) => `usr/${path}   misc/p${number},net/both\n`).join(''));
    const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
      bytes.subarray(at * size, (at + 1) * size),
    );
    const table = await tableOf([chunks]);
    for (const [number, path] of some.entries()) assert.deepEqual(ownersIn(table, path), [`p${number}`, 'both']);
    assert.deepEqual(ownersIn(table, absent), []);
  });
  await fc.assert(property, { seed: 29 });
});

test("a package's facts come back as they were printed", () => {
  fc.assert(
    fc.property(
      fc.string(),
      fc.array(fc.stringMatching(/^[a-z]{1,5}( \(>= 1\))?$/), { minLength: 1 }),
      (text, depends) => {
        const facts = parseFacts(
          `name a\nrelation depends ${depends.join(', ')}\nrelation breaks \nscript prerm ${btoa(text)}\nname b`,
        );
        assert.deepEqual([facts.name, facts.relations, facts.scripts], ['a', { depends }, { prerm: text }]);
      },
    ),
    { seed: 29 },
  );
});

test('the fewest builds are found where the widest one is not among them', () => {
  assert.deepEqual(fewestBuilds([['b', 'c', 'd', 'e'], ['a', 'b', 'c'], ['d', 'e', 'f'], []]), [1, 2]);
});

test("a message stays text in JUnit's XML", () => {
  const xml = junitOf([{ triplet: 'a', checks: [{ name: 'run', status: 'failed', message: '</b> & "\0\nc', ms: 1 }] }]);
  assert.ok(xml.includes('<failure message="&#60;/b&#62; &#38; &#34;">&#60;/b&#62; &#38; &#34;\nc</failure>'));
});

test('a version that sorts too low is told which of its parts to raise', () => {
  assert.match(howToPass('1.9-1', '1.9-2.1+b1'), /--revision 3\.$/);
  assert.match(howToPass('2.0-1', '1:1.9-2'), /epoch = 1 in/);
  assert.match(howToPass('1.8-1', '1.9-2'), /^Raise the version/);
});

test("the distribution's packages of one project are found by their source", () => {
  const stanzas = [
    'a\nSource: a-tools',
    'a-data\nSource: a-tools (1-1)',
    'ab\nSource: a-tools2',
    'c\nX-Source: a-tools',
  ];
  const index = writeFiles({ 'lists/x_Packages': stanzas.map((one) => `Package: ${one}\nVersion: 1-1\n`).join('\n') });
  assert.deepEqual(
    ['a', 'a-tools', 'c', 'd'].map((name) => kinIn(index, name)),
    [['a', 'a-data'], ['a', 'a-data'], ['c'], []],
  );
  assert.deepEqual(versionsIn(index, 'a'), ['1-1']);
});

test("an earlier package is for the distribution's release that its path names", () => {
  for (const path of ['pool/trixie/a_1-1_all.deb', 'a-trixie_1-1_all.deb', 'a_1-1~trixie1_all.deb'])
    assert.deepEqual([namesRelease(path, 'trixie'), namesRelease(path, 'bookworm')], [true, false], path);
  for (const path of ['44/x86_64/a-1.43-43.noarch.rpm', 'a-1.43-43.fc44.noarch.rpm', 'a.fedora44-43-1.noarch.rpm'])
    assert.deepEqual([namesRelease(path, '44'), namesRelease(path, '43')], [true, false], path);
});

test('a program that a menu entry starts may crash without a display', () => {
  const crashes = (lines) => {
    const files = { 'usr/bin/a': '#!/bin/sh\n', 'usr/share/applications/org.a.desktop': `[Desktop Entry]\n${lines}\n` };
    return faultOf(probesOf(treeOf(files))[0], Array(2).fill({ status: 139, said: '' }), () => true) !== undefined;
  };
  assert.deepEqual(['Exec=a %F', 'Exec=a\nTerminal=true', 'Exec=b'].map(crashes), [false, true, true]);
});
