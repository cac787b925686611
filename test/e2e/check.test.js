import assert from 'node:assert/strict';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { useFormat } from '../support/arrival.js';
import { check, debOf } from '../support/check.js';
import { SOUND, plant } from '../support/faults.js';
import { checkout, inCheckout } from '../support/git.js';
import { BOOKWORM, mplayer, run, scratch, start, stdoutOf, writeFiles } from '../support/harness.js';
import { longTest, testInCiIf } from '../support/long.js';
import { upstreamServer } from '../support/upstream.js';
import { ordinaryUser } from '../support/user.js';

const SERVER = '#!/bin/sh\n[ $# = 0 ] || exec echo one\n: > /var/lib/wordd/up\nexec sleep 1000\n';

const service = (version, more = '') => ({
  'bin/wordd': SERVER,
  'wordd.conf': `version = ${version}\n`,
  'mplayer.toml': `name = "wordd"\nversion = "${version}"\n${more}[files]\n"wordd.conf" = "/etc/"
    [services.wordd]\ncommand = "/usr/bin/wordd"\nuser = "wordd"\n[users.wordd]\nhome = "/var/lib/wordd"\n`,
});

const ALL_PASS = 'passed passed passed passed passed';

const lastRelease = (files) => debOf('wordd', '0.9', { 'usr/bin/wordd': SERVER, 'etc/wordd.conf': 'a\n', ...files });

test("a project's service passes all five trials, and a second check runs none", async () => {
  const [folder, old, junit] = [writeFiles(service('1.0')), await lastRelease(), join(scratch(), 'a/junit.xml')];
  const words = [folder, '--from', old, '--junit', junit];
  const first = await check(words);
  assert.deepEqual([first.statuses, first.exitCode], [ALL_PASS, 0], JSON.stringify(first.said));
  assert.equal(first.said.services, 'wordd.service');
  assert.match(fs.readFileSync(junit, 'utf8'), /<testsuite name="debian bookworm amd64" tests="5" failures="0"/);
  const { statuses, json } = await check(words);
  assert.deepEqual([statuses, json.targets[0].steps.filter(({ cached }) => !cached)], [ALL_PASS, []]);
});

test("anyone's package fails each trial for its own fault, with the cause and the remedy", async () => {
  const state = { 'var/lib/faulty/count': '0\n' };
  const faulty = await debOf('faulty', '2', {
    ...state,
    'usr/bin/faulty': '#!/bin/sh\nexec tree --version\n',
    'usr/bin/figlet-figlet': '#!/bin/sh\n',
    'lib/systemd/system/faulty.service':
      '[Service]\nExecStart=/bin/sh -c "sleep 1; echo out of words; exit 3"\n[Install]\nWantedBy=multi-user.target\n',
    'DEBIAN/postinst': '#!/bin/sh\necho a > /etc/faulty.key\ndeb-systemd-helper enable faulty.service\n',
  });
  const { statuses, said, exitCode } = await check([faulty, '--from', await debOf('faulty', '1', state)]);
  assert.deepEqual([statuses, exitCode], ['failed failed failed failed failed', 1], JSON.stringify(said));
  assert.match(said.install, /^figlet of .* has \/usr\/bin\/figlet-figlet too/);
  assert.match(said.run, /^faulty fails: .*tree: not found\n.*Add Depends: tree$/);
  assert.match(said.services, /^faulty\.service has failed \(exit-code, status 3\)[^]*\| out of words/);
  assert.match(said.upgrade, /loses what was written to \/var\/lib\/faulty\/count/);
  assert.match(said.remove, /Left behind: \/etc\/faulty\.key/);
});

test('diff names what has changed, and the symbols that went away', async () => {
  const library = async (soname, code) => {
    const file = join(scratch(), soname);
    await run('cc', ['-xc', '-', '-shared', '-fPIC', `-Wl,-soname,${soname}`, '-o', file], { input: code });
    return { [`usr/lib/${soname}`]: fs.readFileSync(file) };
  };
  const before = { 'usr/bin/a': '#!/bin/sh\n', 'etc/a': '', 'DEBIAN/prerm': '#!/bin/sh\nfalse\n' };
  const old = await debOf(
    'ab',
    '1',
    { ...before, ...(await library('liba.so.1', 'int kept, lost;')) },
    { Depends: 'b' },
  );
  const after = { 'usr/bin/a': 'a', 'DEBIAN/prerm': '#!/bin/sh\ntrue\n', ...(await library('liba.so.2', 'int kept;')) };
  const text = await stdoutOf(['diff', old, await debOf('ab', '2', after, { Depends: 'c (>= 1)' })], {
    config: writeFiles({ c: 'distro: debian bookworm amd64\n' }) + '/c',
  });
  assert.deepEqual(
    text
      .split('\n')
      .filter((line) => /^ {4}/.test(line))
      .map((line) => line.trim()),
    [
      ...[
        '- depends b',
        '+ depends c (>= 1)',
        '~ prerm',
        '- false',
        '+ true',
        '- /etc/a',
        '- liba.so.1',
        '+ liba.so.2',
      ],
      ...['- lost of liba.so.1', '- /etc', '- /etc/a', '~ /usr/bin/a: mode 755 -> 644, size 10 B -> 1 B'],
      ...['- /usr/lib/liba.so.1', '+ /usr/lib/liba.so.2'],
    ],
  );
});

for (const type of ['fedora', 'arch']) {
  testInCiIf(type === 'arch')(`${type}: the release before is chosen from a folder`, async () => {
    const [{ triplet, config, build }, output] = [await useFormat(type), scratch('old')];
    for (const version of ['0.9', '1.10']) await build(writeFiles(service(version)), { output });
    const { statuses, said } = await check([writeFiles(service('1.2')), '--from', output], { triplet, config });
    assert.match(statuses, /^passed passed \w+ passed passed$/, JSON.stringify(said));
    assert.match(said.upgrade, /^from 0\.9-1/);
  });

  longTest(`${type}: a repository's address gives the earlier version, and diff needs no triplet`, async () => {
    const [{ triplet, config, build }, server] = [await useFormat(type), await upstreamServer()];
    const old = await build(writeFiles(service('2.0')), { output: server.folder, args: ['--repo'] });
    const { packages } = await build(writeFiles(service('1.0')));
    const { said } = await check([...packages, '--from', server.url], { triplet, config });
    assert.match(said.upgrade, /^wordd 1\.0-1\S* does not sort above 2\.0-1/);
    const [{ differences }] = (await mplayer(['diff', old.packages[0], packages[0]])).json.packages;
    assert.ok(differences.some(({ name, how }) => name === '/etc/wordd.conf' && how.content));
  });
}

longTest('a tag is built to upgrade from, and a command may use the service', async () => {
  const folder = checkout(service('1.0'));
  inCheckout(folder, 'git tag -a -m first v1.0');
  writeFiles(service('1.1', 'check.commands = ["test -e /var/lib/wordd/up"]\n'), folder);
  const { statuses, said } = await check([folder, '--from', 'v1.0']);
  assert.deepEqual([statuses, said.upgrade, said.run], [ALL_PASS, 'from 1.0-1 of v1.0', '1 program, 1 command']);
  assert.match((await check([folder, '--from', 'v1.O'])).json.error.hint, /v1\.0/);
});

longTest('a file that a command looks for in silence leads to its package', async () => {
  const deb = await debOf('quiet', '1', {
    'usr/bin/quiet': '#!/bin/sh\n[ $# != 0 ] || test -e /usr/share/figlet/big.flf\n',
  });
  assert.match(
    (await check([deb, '--test-command', 'quiet'])).said.run,
    /for \/usr\/share\/figlet\/big\.flf\. Add Depends: figlet$/,
  );
});

longTest('the fewest builds that cover the triplets are named', async () => {
  const builds = [{ Depends: 'libc6 (>= 2.40)' }, {}].map((fields) =>
    debOf('wide', '1', { 'usr/bin/wide': '#!/bin/sh\n' }, fields),
  );
  const [narrow, wide] = await Promise.all(builds);
  const { json, exitCode } = await check([narrow, wide, 'debian/trixie/amd64', BOOKWORM], { triplet: '' });
  assert.deepEqual(
    [json.cover, exitCode],
    [[{ build: wide, triplets: ['debian trixie amd64', 'debian bookworm amd64'] }], 0],
  );
  assert.match((await check([narrow])).said.install, /cannot meet the dependencies: .*libc6/);
});

longTest('a cure is found in a folder that the package has made too', async () => {
  const deb = await debOf('fonted', '1', {
    'usr/bin/fonted': '#!/bin/sh\nexec cat /usr/share/figlet/big.flf\n',
    'usr/share/figlet/own.flf': '',
  });
  assert.match((await check([deb])).said.run, /Add Depends: figlet$/);
});

longTest('an upgrade must keep the configuration that a script has made', async () => {
  const writing = async (text) => {
    const { packages, old } = await plant({
      files: { 'DEBIAN/postinst': `#!/bin/sh\necho ${text} > /etc/planted.conf\n` },
    });
    return (await check([...packages, '--from', old])).said.upgrade;
  };
  assert.match(await writing('a=1'), /loses what was written to \/etc\/planted\.conf/);
  assert.match(await writing('Do not edit'), /^from 1\.0/);
});

const cgroups = async () => (await run('findmnt', ['-nt', 'cgroup2', '-o', 'TARGET'])).split('\n')[0];

longTest('a killed check leaves no cgroup', async () => {
  const { packages } = await plant({ ...SOUND, versions: ['1', String(Date.now())] });
  const [top, child] = [await cgroups(), start(['check', ...packages, BOOKWORM])];
  const groups = async () => run('find', [top, '-path', `*/mplayer-${child.pid}-*`, '-type', 'd'], { reject: false });
  while (!(await groups()).includes('planted.service')) {
    assert.equal(child.exitCode, null);
    await sleep(100);
  }
  child.kill('SIGKILL');
  for (let round = 0; round < 100 && (await groups()); round++) await sleep(100);
  assert.equal(await groups(), '');
});

longTest('a user can check, and boots only in a cgroup of their own', async () => {
  const group = `${await cgroups()}/mplayer-check-${process.pid}`;
  const plain = ordinaryUser();
  const [folder, old] = [writeFiles(service('1.0')), await lastRelease()];
  fs.chmodSync(folder, 0o755);
  const shared = join(folder, basename(old));
  fs.copyFileSync(old, shared);
  const { statuses, said } = await check([folder, '--from', shared], plain.options);
  assert.equal(statuses, 'passed passed skipped passed passed', JSON.stringify(said));
  assert.match(said.services, /cgroup that belongs to you/);
  const first = `mkdir ${group}; chown -R 4242 ${group}; echo $$ > ${group}/cgroup.procs`;
  try {
    const booted = await check([folder, '--from', shared], ordinaryUser({ first, home: plain.home }).options);
    assert.equal(booted.statuses, ALL_PASS, JSON.stringify(booted.said));
  } finally {
    fs.rmdirSync(group);
  }
});
