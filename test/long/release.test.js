// mplayer publishes itself as .github/workflows/release.yml does, and apt installs it from that site.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import yaml from 'js-yaml';
import { freshCheckout } from '../support/checkout.js';
import { SHARED_CACHE, run, scratch, stdoutOf, writeFiles } from '../support/harness.js';
import { guardedKey } from '../support/signing.js';
import { servedSite } from '../support/site.js';

test('the action installs mplayer, and publishes its package to a branch from which apt takes it', async (t) => {
  const [cwd, remote] = [await freshCheckout(), scratch('remote')];
  await run('git', ['init', '--quiet', '--bare', remote]);
  const { folder } = await guardedKey(t);
  const secret = await run('gpg', ['--homedir', folder, '--batch', '--armor', '--export-secret-keys']);
  const site = await servedSite(t);

  const read = (file) => yaml.load(fs.readFileSync(join(cwd, file), 'utf8'));
  const { command, triplets, options } = read('.github/workflows/release.yml').jobs.site.steps.at(-1).with;
  const outputs = writeFiles({ path: '', output: '' });
  const env = {
    ...{ GITHUB_ACTION_PATH: cwd, RUNNER_TEMP: scratch('runner') },
    ...{ GITHUB_PATH: join(outputs, 'path'), GITHUB_OUTPUT: join(outputs, 'output') },
    ...{ COMMAND: command, MPLAYER_CI_TRIPLETS: triplets, MPLAYER_CI_OPTIONS: options },
    ...{ MPLAYER_CI_STORE: SHARED_CACHE, MPLAYER_CI_REMOTE: remote, MPLAYER_CI_URL: site.url },
    ...{ MPLAYER_SIGN_KEY: secret, MPLAYER_SIGN_PASSPHRASE: 'open sesame' },
  };
  for (const step of read('action.yml').runs.steps.filter(({ run: script }) => script?.includes('scripts/ci')))
    await run('bash', ['-eo', 'pipefail', '-c', step.run], { cwd, env });
  await run(join(fs.readFileSync(env.GITHUB_PATH, 'utf8').trim(), 'mplayer'), ['--version']);

  await run('git', ['clone', '--quiet', '--branch', 'packages', remote, site.folder]);
  const install = `cp /site/setup/debian-trixie/*.sources /etc/apt/sources.list.d; apt-get update --error-on=any
    DEBIAN_FRONTEND=noninteractive apt-get install -qqy --no-install-recommends mplayer-packager`;
  const shell = ['shell', join(scratch(), 'root'), triplets, '--bind-ro', `${site.folder}:/site`, '--', 'sh', '-ec'];
  const said = await stdoutOf([...shell, `${install}\nmultipackager init "$(mktemp -d)" github`]);
  assert.match(said, /Setting up mplayer-packager .*wrote \.github/s);
});
