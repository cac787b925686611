import assert from 'node:assert/strict';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { debianSource } from '../support/debian-source.js';
import { REPO, build, configFile, misses, run, scratch } from '../support/harness.js';
import { installAndRun, upstreamProject } from '../support/real-projects.js';

const env = { DEB_BUILD_OPTIONS: 'nocheck' };

const SOURCE_TREES = {
  hello: ['hello', 'hello-dbgsym'],
  htop: ['htop', 'htop-dbgsym'],
  cjson: ['libcjson-dev', 'libcjson1', 'libcjson1-dbgsym'],
  libogg: ['libogg-dev', 'libogg0', 'libogg0-dbgsym'],
};

for (const [name, binaries] of Object.entries(SOURCE_TREES)) {
  test(`Debian's ${name} builds as a source tree`, async () => {
    const folder = await debianSource(name, scratch(name));
    const names = (await build(folder, { env })).packages.map((path) => basename(path));
    const debs = names.filter((file) => file.endsWith('.deb')).map((file) => file.split('_')[0]);
    assert.deepEqual(debs.sort(), binaries);
    assert.equal(names.filter((file) => /\.(changes|buildinfo)$/.test(file)).length, 2);
    assert.deepEqual(misses(await build(folder, { env })), []);
  });
}

const UPSTREAM_RUNS = {
  hello: ['hello', /^Hello, world!$/],
  lz4: ['echo round trip | lz4 | lz4 -d', /^round trip$/],
  cjson: ['ls /usr/include/cjson', /cJSON\.h/],
};

for (const [name, [command, expected]] of Object.entries(UPSTREAM_RUNS)) {
  test(`upstream ${name} builds, installs and runs`, async () => {
    const { packages } = await build(await upstreamProject(name));
    assert.match(await installAndRun(packages, command), expected);
  });
}

test('upstream htop builds by autogen.sh, and depends on the libraries that it links', async () => {
  const folder = await upstreamProject('htop');
  fs.rmSync(join(folder, 'configure'), { force: true });
  const { packages } = await build(folder);
  assert.match(await run('dpkg-deb', ['-f', packages[0], 'Depends']), /libncursesw6/);
});

for (const release of ['bullseye', 'trixie', 'sid']) {
  test(`the example builds, installs and runs on ${release}`, async () => {
    const triplet = `debian/${release}/amd64`;
    const config = configFile('allow_expired_index: yes');
    const { packages } = await build(join(REPO, 'examples/hello'), { triplet, config });
    assert.match(await installAndRun(packages, 'mplayer-hello', triplet, { config }), /hello/i);
    assert.equal(
      await installAndRun(packages, 'readlink /bin', triplet, { config }).then((said) =>
        said.split('\n').at(-1).trim(),
      ),
      'usr/bin',
    );
  });
}
