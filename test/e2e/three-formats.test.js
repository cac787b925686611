import assert from 'node:assert/strict';
import { test } from 'node:test';
import { aptRepository, makeDeb, makeKey } from '../support/apt-repository.js';
import { checkout, inCheckout } from '../support/git.js';
import { build, configFile, mirrors, mplayer, packageNames, scratch, scriptProject } from '../support/harness.js';
import { testSeveralTriplets } from '../support/several-triplets.js';
import { TALLY, unpackaged } from '../support/unpackaged.js';

testSeveralTriplets('fedora', 'arch');

test('a project without a packaging file gets the packages and the names of Fedora and of Arch', async () => {
  const { text } = await mirrors('fedora', 'arch');
  const folder = checkout({ 'mplayer.toml': 'depends = ["command(tree)"]\n' }, {}, unpackaged('tally', TALLY));
  const id = inCheckout(folder, 'git tag v1.0-rc1; commit; git rev-parse HEAD').slice(0, 7);
  const files = 'include/tally.h share/man/man1/count.1.gz share/licenses/tally/LICENSE';
  const check = `cd /usr && tally && tree --version && ls -L ${files} && ! grep -q symtab bin/tally &&
    { pacman -Qi tally | grep 'Depends On .* zlib' || rpm -q --scripts tally | grep 'preset_units tally.service'; }`;
  const args = ['build', folder, '-o', scratch('output'), '--debug-packages', '--test-command', check];
  const { targets } = (await mplayer(args, { config: configFile(text) })).json;
  assert.deepEqual(targets.map(packageNames), [
    ['', '-debuginfo', '-devel', '-libs'].map((part) => `tally${part}-1.0~rc1^1.g${id}-1.fc44.x86_64.rpm`),
    ['', '-debug'].map((part) => `tally${part}-1.0rc1.r1.g${id}-1-x86_64.pkg.tar.zst`),
  ]);
  assert.deepEqual(
    targets.map(({ found }) => [...new Set(found.map((one) => one.package))]),
    [
      ['tree', 'zlib-ng-compat-devel'],
      ['tree', 'zlib'],
    ],
  );
});

test("the tools root accepts a key like that of Ubuntu's old releases, but not in place of Ubuntu's own", async (t) => {
  const key = await makeKey({ algorithm: 'rsa2048', options: ['--cert-digest-algo', 'SHA1'] });
  const old = await aptRepository({ suite: 'xenial', architectures: ['arm64'], base: '/ubuntu', key });
  t.after(old.stop);
  await old.publish([await makeDeb('apt', '1.2', { fields: { Essential: 'yes', Depends: 'not-ported' } })]);
  const folder = scriptProject('old', ':');
  const errorWith = async (text) =>
    (await build(folder, { triplet: 'ubuntu/xenial/arm64', config: configFile(text), status: 1 })).error;
  assert.equal((await errorWith(`mirror: ubuntu ${old.url}`)).code, 'bad-signature');
  // Only an index that was accepted can lead to this.
  assert.match((await errorWith(`mirror: ubuntu ${old.url}\nkeyring: ubuntu ${key.keyring}`)).message, /not-ported/);
});
