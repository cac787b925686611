import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { digestOfFile } from '../../store/digest.ts';
import { BOOKWORM, mplayer, privately, run, scratch } from '../support/harness.js';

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
