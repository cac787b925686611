// Sets layers/tar/reader.ts beside tar-stream's reader: what each gets right, and the processor time that it takes.
//
//   node --import ./scripts/register.js bench/tar-readers.js [ROUNDS]
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import tar from 'tar-stream';
import { BLOCK, encodeEntry, padding } from '../layers/tar/header.ts';
import { readTar } from '../layers/tar/reader.ts';
import { ratio } from './measure.js';
import { report } from './report.js';

const FILES = 50_000;

async function lengthOf(chunks) {
  let size = 0;
  for await (const chunk of chunks) size += chunk.length;
  return size;
}

/** Each yields every entry's path and file capabilities as bytes, and the length of its content. */
const READERS = {
  async *mplayer(chunks) {
    for await (const [{ path, xattrs }, content] of readTar(chunks))
      yield { path, capability: xattrs['security.capability'], size: await lengthOf(content) };
  },
  async *'tar-stream'(chunks) {
    const bytes = (text) => text && Buffer.from(text).toString('latin1');
    for await (const entry of Readable.from(chunks).pipe(tar.extract({ filenameEncoding: 'latin1' }))) {
      const { name, pax } = entry.header;
      const capability = bytes(pax?.['SCHILY.xattr.security.capability']);
      yield { path: bytes(pax?.path) ?? name, capability, size: await lengthOf(entry) };
    }
  },
};

function tarOf(entries) {
  const blocks = entries.flatMap(({ size = 0, ...entry }) => [
    encodeEntry({ type: 'file', path: 'file', mode: 0o644, uid: 0, gid: 0, mtime: 0, size, ...entry }),
    Buffer.alloc(size + padding(size)),
  ]);
  return Buffer.concat([...blocks, Buffer.alloc(2 * BLOCK)]);
}

function sparseTar(size) {
  const cwd = fs.mkdtempSync(join(tmpdir(), 'mplayer-bench-'));
  execFileSync('truncate', ['--size', String(size), 'file'], { cwd });
  const bytes = execFileSync('tar', ['--create', '--sparse', '--format=posix', '--remove-files', 'file'], { cwd });
  fs.rmdirSync(cwd);
  return bytes;
}

/** cap_setuid=ep. */
const capability = '\x01\0\0\x02\x80'.padEnd(20, '\0');
const CHECKS = {
  'a file capability': [tarOf([{ xattrs: { 'security.capability': capability } }]), 'capability', capability],
  'a name in Latin-1': [tarOf([{ path: 'caf\xe9' }]), 'path', 'caf\xe9'],
  'a sparse file': [sparseTar(1 << 20), 'size', 1 << 20],
};
for (const [title, [bytes, field, wanted]] of Object.entries(CHECKS))
  for (const [name, read] of Object.entries(READERS))
    for await (const entry of read([bytes]))
      console.log(`${title.padEnd(20)}${name.padEnd(12)}${entry[field] === wanted ? 'right' : 'WRONG'}`);

const whole = tarOf(Array.from({ length: FILES }, (_, place) => ({ path: `file-${place}`, size: place % 8000 })));
const chunks = Array.from({ length: (whole.length >> 20) + 1 }, (_, at) => whole.subarray(at << 20, (at + 1) << 20));
const series = Object.fromEntries(Object.keys(READERS).map((name) => [name, { unit: 's', values: [] }]));
for (let round = 0; round < Number(process.argv[2] ?? 5); round++)
  for (const [name, read] of Object.entries(READERS)) {
    const before = process.cpuUsage();
    for await (const entry of read(chunks)) void entry;
    const { user, system } = process.cpuUsage(before);
    series[name].values.push((user + system) / 1e6);
  }
report({ title: `Reading ${FILES} files`, series, ratios: [ratio(series, 'mplayer', 'tar-stream')] });
