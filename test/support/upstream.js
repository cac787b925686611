// A server of upstream sources, and a small program to put there.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { after } from 'node:test';
import { run, scratch, writeFiles } from './harness.js';
import { serve } from './loopback.js';

/** Serves `folder`, and lists the paths that were asked for. */
export async function upstreamServer() {
  const [folder, asked] = [scratch('www'), []];
  const { host, stop } = await serve((request, response) => {
    const { pathname } = new URL(request.url, 'http://server');
    const file = join(folder, decodeURIComponent(pathname));
    asked.push(pathname);
    if (fs.statSync(file, { throwIfNoEntry: false })?.isFile()) response.end(fs.readFileSync(file));
    else response.writeHead(404).end();
  });
  after(stop);
  return { folder, asked, url: `http://${host}` };
}

/** A .tar.gz of these files, which is new to every store. */
export async function tarball(files, top = 'word-1.0') {
  const folder = scratch('tarball');
  writeFiles({ unique: folder, ...files }, join(folder, top));
  await run('tar', ['-czf', join(folder, 'archive'), '-C', folder, top]);
  return fs.readFileSync(join(folder, 'archive'));
}

export const sumOf = (bytes, kind = 'sha256') => createHash(kind).update(bytes).digest('hex');

export const WORD_PATCH = '--- a/word\n+++ b/word\n@@ -1 +1 @@\n-upstream\n+patched\n';
