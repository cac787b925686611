import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { freshCheckout } from '../support/checkout.js';
import { run } from '../support/harness.js';
import { bothCommandsBuild, install } from '../support/npm-install.js';

test('installed from a git URL, it builds itself on its first run, for any user', async (t) => {
  const prefix = await install(t, `git+file://${await freshCheckout()}`);
  const dist = join(prefix, 'lib/node_modules/mplayer-packager/dist');
  const nobody = ['--reuid=65534', '--regid=65534', '--clear-groups'];
  assert.match(await run('setpriv', [...nobody, join(prefix, 'bin/mplayer'), '--help'], { cwd: '/' }), /^Commands:$/m);
  assert.ok(!fs.existsSync(dist));
  await bothCommandsBuild(prefix);
  assert.ok(fs.existsSync(dist));
  await assert.rejects(
    run('setpriv', [...nobody, join(prefix, 'bin/mplayer'), '--config', '/dev/null', 'gc'], { cwd: '/' }),
    { exitCode: 1, stderr: /^error: nobody has no subordinate ids.*\n hint: Run `sudo usermod / },
  );
});
