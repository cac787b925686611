import assert from 'node:assert/strict';
import { test } from 'node:test';
import { aptRepository, makeDeb, makeKey } from '../support/apt-repository.js';
import { build, configFile, scriptProject } from '../support/harness.js';
import { testSeveralTriplets } from '../support/several-triplets.js';

testSeveralTriplets('fedora', 'arch');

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
