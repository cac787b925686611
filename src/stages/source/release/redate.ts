/** Dates files forward to their commit. The tools that write packages only ever set a time back. */
import fs from 'node:fs';
import { join } from 'node:path';
import { pathIn } from '../../../../layers/tree/entry.ts';
import { scanTree } from '../../../../layers/tree/scan.ts';
import { lstat, withFile } from '../../../../store/files.ts';
import type { Layer } from '../../../../store/store.ts';
import { runTool } from '../../../../store/tool.ts';

/** Where byte code has its source's time: before Python 3.7, and since. */
const TIME_IN_BYTE_CODE = [4, 8];

function mendByteCode(file: Buffer, was: number, date: number): void {
  withFile(file, 'r+', (fd) => {
    const head = Buffer.alloc(12);
    fs.readSync(fd, head);
    const offset = TIME_IN_BYTE_CODE.find((one) => head.readUInt32LE(one) === was);
    if (offset === undefined) return;
    head.writeUInt32LE(date % 2 ** 32, offset);
    fs.writeSync(fd, head, offset, 4, offset);
  });
}

/** Gives the date to all below a folder whose time is from `since` up to it. */
export function dateForward(folder: string, date: number, since = 0): void {
  for (const { type, path } of [...scanTree(folder), { type: 'directory', path: '' }]) {
    const file = pathIn(folder, path);
    const time = Math.floor(fs.lstatSync(file).mtimeMs / 1000);
    if (time < since || time >= date) continue;
    if (type === 'file' && path.endsWith('.pyc')) mendByteCode(file, time, date);
    fs.lutimesSync(file, date, date);
  }
}

/** Lays copies of a package step's files over them, with the date. Touching them in the step would part their hard links. */
export async function layOverDated(upper: string, layers: Layer[], date: number): Promise<void> {
  for (const { path } of layers)
    for (const name of ['install_root', 'project', 'build']) {
      if (!lstat(join(path, name))?.isDirectory()) continue;
      await runTool('cp', ['--archive', '--reflink=auto', '--', join(path, name), upper]);
      dateForward(join(upper, name), date);
    }
}
