// With MPLAYER_TEST_VENDORS=1, these run against Ubuntu's, Fedora's and Arch's own servers.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { basename } from 'node:path';
import { before, test } from 'node:test';
import { aptRepository, makeDeb, makeKey } from '../support/apt-repository.js';
import { BOOKWORM, build, configFile, control, mirrors, misses, mplayer } from '../support/harness.js';
import { scratch, stdoutOf, writeFiles } from '../support/harness.js';

const INSTALLED = 'echo installed > /var/greeter';
const CHECK = '[ "$(greeter)" = greetings ] && [ "$(cat /var/greeter)" = installed ]';
const FILES = {
  'greeter.c': '#include <stdio.h>\nint main(void) { return puts("greetings") < 0; }\n',
  Makefile: 'greeter: greeter.c\ninstall:\n\tinstall -D greeter $(DESTDIR)$(PREFIX)/bin/greeter\n',
  'debian/control': control('greeter'),
  'debian/postinst': `#!/bin/sh\n${INSTALLED}\n`,
  'rpmbuild/SPECS/greeter.spec': `Name: greeter\nVersion: 1.0\nRelease: 1\nSummary: a test\nLicense: MIT\n%description\nA test.\n%post\n${INSTALLED}\n`,
  PKGBUILD: "pkgname=greeter\npkgver=1.0\npkgrel=1\npkgdesc='a test'\narch=(x86_64)\ninstall=greeter.install\n",
  'greeter.install': `post_install() {\n  ${INSTALLED}\n}\n`,
};

let standIns, config, folder, names;
before(async () => {
  standIns = await mirrors('ubuntu', 'fedora', 'arch');
  config = configFile(`distro: ${BOOKWORM}\n${standIns.text}`);
  folder = writeFiles(FILES);
  writeFiles({ unique: folder }, folder);
  const release = (type) => standIns.triplets[type].split('/')[1];
  names = [
    'greeter-bookworm_1.0-debian1_amd64.deb',
    `greeter-${release('ubuntu')}_1.0-ubuntu1_amd64.deb`,
    `greeter.fedora${release('fedora')}-1.0-1.x86_64.rpm`,
    'greeter-1.0-1-x86_64.pkg.tar.xz',
  ];
});

const statuses = ({ json }) => json.targets.map(({ status }) => status);
const all = (status) => Array(4).fill(status);

test('one command gives four packages that install and run, and a second run is all hits', async () => {
  const args = ['build', folder, '-o', scratch('output'), '--test-install', '--test-command', CHECK];
  const first = await mplayer(args, { config });
  assert.deepEqual(statuses(first), all('built'));
  assert.deepEqual(
    first.json.targets.flatMap(({ packages }) => packages.map((path) => basename(path))),
    names,
  );
  for (const target of first.json.targets) assert.equal(target.steps.at(-1).name, 'test-install');
  const second = await mplayer(args, { config });
  assert.deepEqual([statuses(second), second.json.targets.flatMap(misses)], [all('cached'), []]);
});

test("multipackager's form builds the configured triplets into the current folder, and skips what is there", async () => {
  const cwd = writeFiles({ [names[1]]: 'mine' });
  assert.match(await stdoutOf([folder], { config, cwd }), /skipped +ubuntu/);
  assert.deepEqual(fs.readdirSync(cwd).sort(), names.toSorted());
  assert.equal(fs.readFileSync(`${cwd}/${names[1]}`, 'utf8'), 'mine');
  assert.deepEqual(statuses(await mplayer([folder], { config, cwd })), all('skipped'));

  const { json } = await mplayer(['-r', '2', folder, 'debian', 'bookworm', 'x86_64'], { config, cwd });
  assert.deepEqual(json.targets[0].packages, [`${cwd}/greeter-bookworm_1.0-debian2_amd64.deb`]);
});

test('when one triplet fails, the others are delivered and the exit status is 1', async () => {
  const output = scratch('output');
  writeFiles({ 'ubuntu/control': control('greeter', { 'Build-Depends': 'no-such-package' }) }, folder);
  const result = await mplayer(['build', folder, '-o', output], { config, status: 1 });
  assert.deepEqual(statuses(result), ['built', 'failed', 'built', 'built']);
  assert.match(result.json.targets[1].error.message, /ubuntu\/control:\d+: cannot install no-such-package/);
  assert.deepEqual(fs.readdirSync(output).sort(), names.toSpliced(1, 1).sort());
});

test("the tools root accepts a key like that of Ubuntu's old releases, but not in place of Ubuntu's own", async (t) => {
  const key = await makeKey({ algorithm: 'rsa2048', options: ['--cert-digest-algo', 'SHA1'] });
  const old = await aptRepository({ suite: 'xenial', architectures: ['arm64'], base: '/ubuntu', key });
  t.after(old.stop);
  await old.publish([await makeDeb('apt', '1.2', { fields: { Essential: 'yes', Depends: 'not-ported' } })]);
  const errorWith = async (text) =>
    (await build(folder, { triplet: 'ubuntu/xenial/arm64', config: configFile(text), status: 1 })).error;
  assert.equal((await errorWith(`mirror: ubuntu ${old.url}`)).code, 'bad-signature');
  // Only an index that was accepted can lead to this.
  assert.match((await errorWith(`mirror: ubuntu ${old.url}\nkeyring: ubuntu ${key.keyring}`)).message, /not-ported/);
});
