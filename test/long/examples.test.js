// What .github/workflows/vendors.yml runs against the vendors' servers, here against the stand-ins.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { parseConfig } from '../../src/config/parse.ts';
import { VOCABULARY, distributionOf } from '../../src/ecosystems/index.ts';
import { parseTriplet } from '../../src/triplet.ts';
import { makeKey } from '../support/apt-repository.js';
import { BOOKWORM, REPO, SHARED_CACHE, TEST_DIR, configFile, mirrors, mplayer, run } from '../support/harness.js';

const { text, triplets } = await mirrors('ubuntu', 'fedora', 'arch');

for (const [type, triplet] of Object.entries({ debian: BOOKWORM, ...triplets })) {
  test(`${type}: the servers are checked, and two examples are built, checked and published`, async () => {
    const args = [triplet, '--only=hello', '--only=greet', '--cache-path', SHARED_CACHE, '--config', configFile(text)];
    const env = { MPLAYER: join(TEST_DIR, 'dist/mplayer.js'), SUDO_USER: undefined };
    const said = await run(join(REPO, 'scripts/try-examples'), args, { env, reject: false });
    // Arch's stand-in has no namcap.
    const linted = type === 'arch' ? '**0/2**' : '2/2';
    assert.ok(said.includes(`| ${triplet} | ok | 2/2 | ${linted} | 2/2 | 2/2 | 2/2 |`), said);
  });

  test(`${type}: doctor --online fails on another key`, async () => {
    const config = configFile(
      `${text.replace(new RegExp(`^keyring: ${type} .*`, 'm'), '')}\nkeyring: ${type} ${(await makeKey()).keyring}`,
    );
    const { checks } = (await mplayer(['doctor', '--online', triplet], { config, status: 1 })).json;
    assert.equal(checks.at(-1).status, 'failed');
    assert.match(checks.at(-1).message, /sign|key/i);
  });
}

test("mplayer knows each of the workflow's triplets", async () => {
  const workflow = fs.readFileSync(join(REPO, '.github/workflows/vendors.yml'), 'utf8');
  const named = [...workflow.matchAll(/^ +- (\w+\/\w+\/\w+)$/gm)].map(([, name]) => parseTriplet([name]));
  const config = parseConfig('', '/config.cfg', VOCABULARY, assert.fail);
  for (const triplet of named) await distributionOf(triplet, config);
  assert.deepEqual(new Set(named.map(({ type }) => type)).size, 7);
});
