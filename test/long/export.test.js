import assert from 'node:assert/strict';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { digestOfFile } from '../../store/digest.ts';
import { makeDeb } from '../support/apt-repository.js';
import { BOOKWORM, build, mplayer, privately, run, scratch, scriptProject } from '../support/harness.js';

const exporting = async (format, output, args = [], options = {}) =>
  (await mplayer(['export', BOOKWORM, '--format', format, '--output', output, ...args], options)).json;

test("a base's tar is its canonical one, which systemd imports, and so does mplayer", async () => {
  const tar = join(scratch(), 'new/base.tar');
  const { layers } = await exporting('tar', tar, [], { env: { SUDO_UID: '1234', SUDO_GID: '1234' } });
  assert.deepEqual([digestOfFile(tar), fs.statSync(tar).uid], [layers[0].digest, 1234]);

  // This is the program that `machinectl import-tar` has systemd-importd run.
  const machines = scratch('machines');
  await run('/lib/systemd/systemd-import', ['tar', `--image-root=${machines}`, '--sync=no', tar, 'base']);
  assert.match(fs.readFileSync(join(machines, 'base/usr/lib/os-release'), 'utf8'), /bookworm/);

  const { json } = await mplayer(['import', BOOKWORM, tar], { cache: scratch('cache') });
  assert.equal(json.digest, layers[0].digest);
});

test('systemd-nspawn runs an exported folder, which shares no file with the store', async () => {
  const root = scratch('root');
  await exporting('dir', root);
  assert.equal(fs.statSync(join(root, 'usr/bin/dpkg')).nlink, 1);
  const nspawn = 'systemd-nspawn --quiet --register=no --keep-unit --console=pipe --private-network';
  const script = `mount -t tmpfs tmpfs /run; ${nspawn} --directory "$1" dpkg --print-architecture`;
  assert.equal(await privately(script, root), 'amd64');
});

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
