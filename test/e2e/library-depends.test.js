import assert from 'node:assert/strict';
import { test } from 'node:test';
import { build, misses, run, scriptProject, writeFiles } from '../support/harness.js';

test('dpkg-shlibdeps is asked again when an edit changes what a program needs, and only then', async () => {
  const script = 'mkdir -p $1/usr/bin; cc main.c -o $1/usr/bin/needy -Wl,--no-as-needed $(cat libraries)';
  const folder = scriptProject('needy', script, { Depends: '${shlibs:Depends}' }, { libraries: '-lm' });
  async function after(expression, more) {
    writeFiles({ 'main.c': `#include <stdlib.h>\nint main(void) { return ${expression}; }\n`, ...more }, folder);
    const built = await build(folder, { args: ['--verbose'] });
    assert.ok(misses(built).includes('package'));
    // It remarks on the library that is not used.
    return [await run('dpkg-deb', ['--field', built.packages[0], 'Depends']), /dpkg-shlibdeps: /.test(built.stderr)];
  }
  assert.deepEqual(await after('rand()'), ['libc6 (>= 2.34)', true]);
  assert.deepEqual(await after('rand() % 7 + rand()'), ['libc6 (>= 2.34)', false]);
  assert.deepEqual(await after('arc4random()'), ['libc6 (>= 2.36)', true]);
  assert.deepEqual(await after('rand() % 9'), ['libc6 (>= 2.34)', false]);
  assert.deepEqual(await after('rand() % 9', { libraries: '-lgcc_s' }), ['libc6 (>= 2.34), libgcc-s1 (>= 3.0)', true]);
});
