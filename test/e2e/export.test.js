import assert from 'node:assert/strict';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { makeDeb } from '../support/apt-repository.js';
import { BOOKWORM, build, mplayer, privately, run, scratch, scriptProject, writeFiles } from '../support/harness.js';

const exporting = async (format, output, args = [], options = {}) =>
  (await mplayer(['export', BOOKWORM, '--format', format, '--output', output, ...args], options)).json;

test("buildah runs the compiler in a project's image, where a file that a layer deleted is absent", async () => {
  const deb = await makeDeb('eraser', '1', { files: { 'DEBIAN/postinst': '#!/bin/sh\nrm /etc/issue.net\n' } });
  const project = scriptProject(
    'image',
    'touch $out/file',
    {},
    { 'multipackager.conf': `[default]\neraser = ${deb}\n` },
  );
  const layout = join(scratch(), 'image');
  await exporting('oci', `${layout}:env`, ['--project', project]);

  const { steps } = await build(project);
  const digests = steps.filter(({ name }) => ['base', 'toolchain', 'deps'].includes(name)).map(({ digest }) => digest);
  const config = JSON.parse(await run('skopeo', ['inspect', '--config', `oci:${layout}:env`]));
  assert.deepEqual([config.architecture, config.rootfs.diff_ids], ['amd64', digests]);
  const { history } = JSON.parse(await run('umoci', ['stat', '--json', '--image', `${layout}:env`]));
  assert.deepEqual(
    history.map((entry) => entry.diff_id),
    digests,
  );

  const inside = `echo 'int main() { __builtin_puts("compiled"); }' | gcc -xc -o /tmp/a - && /tmp/a && ls /etc/issue*`;
  const buildah = 'buildah --root "$1/root" --runroot "$1/run" --storage-driver overlay';
  // buildah names an image after its path, and wants that in lower case.
  const script = `cd "$2"; ${buildah} run --isolation chroot --network host "$(${buildah} from --quiet oci:image:env)" sh -c "$3"`;
  assert.equal(await privately(script, scratch('buildah'), dirname(layout), inside), 'compiled\n/etc/issue');
});

test('nothing that is in the way is replaced', async () => {
  const folder = writeFiles({ 'mine.tar': 'mine' });
  for (const [format, output] of [
    ['oci', folder],
    ['dir', folder],
    ['tar', join(folder, 'mine.tar')],
  ]) {
    assert.equal((await exporting(format, output, [], { status: 2 })).error.code, 'bad-output');
  }
  assert.deepEqual([fs.readdirSync(folder), fs.readFileSync(join(folder, 'mine.tar'), 'utf8')], [['mine.tar'], 'mine']);
});
