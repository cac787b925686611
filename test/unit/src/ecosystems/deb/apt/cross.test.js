import assert from 'node:assert/strict';
import { test } from 'node:test';
import { crossBuilt } from '../../../../../../src/pipeline/planned-project.ts';
import { defaultConfig } from '../../../../../../src/config/config.ts';
import { forTarget, questionOf } from '../../../../../../src/ecosystems/deb/apt/cross.ts';
import { deb } from '../../../../../../src/ecosystems/deb/format/index.ts';
import { distributionOf } from '../../../../../../src/ecosystems/index.ts';

const config = defaultConfig();
const triplet = { type: 'ubuntu', release: 'noble', architecture: 'arm64', builtOn: 'amd64' };

test('Build-Depends keep their meaning on the way to apt', () => {
  const written = 'liba-dev (>= 1:2) | libb-dev, python3:any, libc-dev:native, check <!nocheck>, qemu <cross>';
  const requirements = deb.requirements(written, triplet);
  assert.deepEqual(requirements, [
    'liba-dev:target (>= 1:2) | libb-dev:target',
    'python3:any',
    'libc-dev',
    'qemu:target',
  ]);
  assert.deepEqual(questionOf({ target: { triplet } }, { requirements, local: [], stack: [{}] }), {
    words: ['satisfy', 'liba-dev (>= 1:2) | libb-dev', 'python3:any', 'libc-dev:native', 'qemu'],
    isForTarget: true,
  });
  assert.equal(forTarget('libstdc++-dev'), 'libstdc++-dev:target');
});

test("each of Ubuntu's architectures is fetched from its own mirror", async () => {
  const { locate } = (await distributionOf(triplet, config)).manager(triplet, config);
  const first = (architecture) => locate({ repository: 'main', path: `pool/a_1_${architecture}.deb` }, 'mirror')[0];
  assert.match(first('arm64'), /\/ubuntu-ports\/pool/);
  for (const architecture of ['amd64', 'all']) assert.match(first(architecture), /\/ubuntu\/pool/);
});

test('another family is refused before any work', async () => {
  const fedora = { type: 'fedora', release: '43', architecture: 's390x' };
  const distribution = await distributionOf(fedora, config);
  assert.throws(() => crossBuilt({ triplet: fedora, distribution }), { usage: true, hint: /Drop --cross/ });
});
