import assert from 'node:assert/strict';
import { test } from 'node:test';
import { aptRepository, makeDeb, makeKey } from '../support/apt-repository.js';
import { BOOKWORM, configFile, mplayer, scratch } from '../support/harness.js';

test('doctor --online stops at the first fault of a mirror, and installs nothing', async (t) => {
  const mirror = await aptRepository({ suite: 'bookworm', key: await makeKey() });
  t.after(mirror.stop);
  const options = { cache: scratch('cache'), config: configFile(mirror.mirrorConfig) };
  async function verdicts(status, triplet = BOOKWORM) {
    const { checks } = (await mplayer(['doctor', '--online', triplet], { ...options, status })).json;
    return checks.filter((check) => check.triplet).map((check) => `${check.name} ${check.status}`);
  }
  const essential = await makeDeb('base', '1', { fields: { Essential: 'yes' } });
  await mirror.publish([essential]);
  assert.deepEqual(await verdicts(1, 'debian/trixie/amd64'), ['addresses failed']);
  assert.deepEqual(await verdicts(1), ['addresses ok', 'base failed']);
  await mirror.publish([essential, await makeDeb('apt', '1')]);
  assert.deepEqual(await verdicts(0), ['addresses ok', 'base ok', 'keys ok']);
  mirror.intercept = (request, response) => request.url.endsWith('.deb') && response.end('other bytes');
  assert.deepEqual(await verdicts(1), ['addresses ok', 'base ok', 'keys failed']);
  assert.deepEqual((await mplayer(['inspect'], options)).json.layers, []);
});
