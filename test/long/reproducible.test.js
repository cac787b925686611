// Real projects in two stores that start empty, and `reproduce` on a project in multipackager's layout.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { readSbom } from '../support/cyclonedx.js';
import { debianSource } from '../support/debian-source.js';
import { elsewhere } from '../support/elsewhere.js';
import { BOOKWORM, build, digests, mplayer, run, scratch, scriptProject } from '../support/harness.js';

const here = { cache: scratch('here') };
const [image, cache] = [join(scratch('image'), 'ext4'), scratch('another place')];
await run('mkfs.ext4', ['-q', '-O', '^has_journal', image, '8G']);
const there = { cache, ...elsewhere(scratch(), { image, cache }) };

const contents = (files) => files.map((file) => [basename(file), fs.readFileSync(file)]);

for (const name of ['hello', 'tree', 'htop', 'cjson', 'libogg']) {
  test(`${name} has the same layers, packages and bills of materials in two stores`, async () => {
    const first = await build(await debianSource(name, scratch(name)), { ...here, args: ['--sbom'] });
    const second = await build(await debianSource(name, scratch('other')), { ...there, args: ['--sbom'] });
    assert.deepEqual(digests(second), digests(first));
    assert.ok(first.packages.some((file) => file.endsWith('.deb')));
    assert.deepEqual(contents([...second.packages, ...second.sboms]), contents([...first.packages, ...first.sboms]));
    for (const file of first.sboms) await readSbom(file);
  });
}

test('reproduce tells content, mode and time apart', async () => {
  const script = `
head -c 16 /dev/urandom > "$out/random"
touch "$out/mode" "$out/time"
# The second build comes later than the first, and both times are before the epoch.
touch -d "@$(($(date +%s) - 1000000000))" "$out/time"
chmod "$(printf %o $((0400 + $(date +%s) % 256)))" "$out/mode"
sleep 1`;
  const { json } = await mplayer(['reproduce', scriptProject('dice', script), BOOKWORM], { ...here, status: 1 });
  const [{ status, steps }] = json.targets;
  assert.equal(status, 'different');
  assert.deepEqual(
    steps.filter(({ identical }) => !identical).map(({ name }) => name),
    ['build'],
  );
  assert.deepEqual(
    steps.find(({ name }) => name === 'build').differences,
    [
      ['mode', 'mode'],
      ['random', 'content'],
      ['time', 'time'],
    ].map(([file, how]) => ({ path: `install_root/usr/share/dice/${file}`, how: [how] })),
  );
});

test('reproduce exits with 0 for a project that is deterministic', async () => {
  const { json } = await mplayer(['reproduce', await debianSource('tree', scratch('tree')), BOOKWORM], here);
  assert.equal(json.targets[0].status, 'identical');
  assert.ok(json.targets[0].steps.every(({ identical, cached }) => identical && !cached));
});
