// One project for several distributions at once. With MPLAYER_TEST_VENDORS=1, the servers are the vendors' own.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { basename } from 'node:path';
import { before, test } from 'node:test';
import { BOOKWORM, configFile, control, mirrors, misses, mplayer } from './harness.js';
import { scratch, stdoutOf, writeFiles } from './harness.js';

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

/** Bookworm comes before these types, which end with fedora and arch. */
export function testSeveralTriplets(...types) {
  let standIns, config, folder, names;
  before(async () => {
    standIns = await mirrors(...types);
    config = configFile(`distro: ${BOOKWORM}\n${standIns.text}`);
    folder = writeFiles(FILES);
    writeFiles({ unique: folder }, folder);
    const release = (type) => standIns.triplets[type].split('/')[1];
    names = [
      'greeter-bookworm_1.0-debian1_amd64.deb',
      ...(types.includes('ubuntu') ? [`greeter-${release('ubuntu')}_1.0-ubuntu1_amd64.deb`] : []),
      `greeter.fedora${release('fedora')}-1.0-1.x86_64.rpm`,
      'greeter-1.0-1-x86_64.pkg.tar.xz',
    ];
  });

  const statuses = ({ json }) => json.targets.map(({ status }) => status);
  const all = (status) => Array(types.length + 1).fill(status);

  test('one command gives each distribution a package that installs and runs, and a second run is all hits', async () => {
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
    assert.match(await stdoutOf([folder], { config, cwd }), new RegExp(`skipped +${types[0]}`));
    assert.deepEqual(fs.readdirSync(cwd).sort(), names.toSorted());
    assert.equal(fs.readFileSync(`${cwd}/${names[1]}`, 'utf8'), 'mine');
    assert.deepEqual(statuses(await mplayer([folder], { config, cwd })), all('skipped'));

    const { json } = await mplayer(['-r', '2', folder, 'debian', 'bookworm', 'x86_64'], { config, cwd });
    assert.deepEqual(json.targets[0].packages, [`${cwd}/greeter-bookworm_1.0-debian2_amd64.deb`]);
  });

  test('when one triplet fails, the others are delivered and the exit status is 1', async () => {
    const output = scratch('output');
    const [type, place] = types.includes('ubuntu') ? ['ubuntu', 1] : ['debian', 0];
    writeFiles({ [`${type}/control`]: control('greeter', { 'Build-Depends': 'no-such-package' }) }, folder);
    const result = await mplayer(['build', folder, '-o', output], { config, status: 1 });
    assert.deepEqual(statuses(result), all('built').with(place, 'failed'));
    assert.match(
      result.json.targets[place].error.message,
      new RegExp(`${type}/control:\\d+: cannot install no-such-package`),
    );
    assert.deepEqual(fs.readdirSync(output).sort(), names.toSpliced(place, 1).sort());
  });
}
