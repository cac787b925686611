// Copies the store under one cache path to another while other processes use it.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { Store } from '../../store/store.ts';

const [from, to] = process.argv.slice(2);
const store = await Store.open(from);
const copy = join(to, 'mplayer');
fs.mkdirSync(join(copy, 'index'), { recursive: true, mode: 0o700 });
store.transaction(() => {
  fs.copyFileSync(join(store.layout.index, 'data.mdb'), join(copy, 'index/data.mdb'));
  const { trees, blobs, format, ids } = store.layout;
  execFileSync('cp', ['-al', ...[trees, blobs, format, ids].filter(fs.existsSync), copy]);
});
await store.close();
