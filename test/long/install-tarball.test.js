import assert from 'node:assert/strict';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { freshCheckout } from '../support/checkout.js';
import { REPO, run } from '../support/harness.js';
import { bothCommandsBuild, install } from '../support/npm-install.js';

const { version } = JSON.parse(fs.readFileSync(join(REPO, 'package.json')));

test('installed from npm pack, it builds, and has its manual page and completion', async (t) => {
  const cwd = await freshCheckout();
  fs.symlinkSync(fs.realpathSync(join(REPO, 'node_modules')), join(cwd, 'node_modules'));
  await run('npm', ['run', 'build'], { cwd });
  await run('npm', ['pack'], { cwd });
  const prefix = await install(t, join(cwd, `mplayer-packager-${version}.tgz`));
  await bothCommandsBuild(prefix);
  assert.match(fs.readFileSync(join(prefix, 'share/man/man8/multipackager.8'), 'utf8'), /^\.SS build$/m);
  const tab = `. <(multipackager completion bash); COMP_WORDS=(multipackager build . debian tr) COMP_CWORD=4
    $(complete -p multipackager | cut -d' ' -f3); echo "\${COMPREPLY[@]}"`;
  const PATH = `${join(prefix, 'bin')}:${dirname(process.execPath)}:/usr/bin:/bin`;
  assert.equal(await run('bash', ['-c', tab], { env: { PATH } }), 'trixie');
});

test("mplayer's own Debian package has npm's version", () => {
  assert.ok(fs.readFileSync(join(REPO, 'debian/control'), 'utf8').includes(`\nVersion: ${version}\n`));
});
