// What holds for any tree: of the passes, and of the commands that arrange its files.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { STRICT, decodeContent } from '../../../../layers/sandbox/job.ts';
import { renderer as arch } from '../../../../src/ecosystems/arch/format/render.ts';
import { renderer as deb } from '../../../../src/ecosystems/deb/format/render.ts';
import { renderer as rpm } from '../../../../src/ecosystems/rpm/format/render.ts';
import { arrangement, contentsOf, treeFolder } from '../../../../src/package/arrange.ts';
import { packagesIn } from '../../../../src/package/further.ts';
import functions from '../../../../src/package/scripts/arrange.sh';
import { elfFile } from '../../../support/elf.js';
import { scratch } from '../../../support/harness.js';
import { BLUEPRINT, passed, treeOf } from '../../../support/passes.js';

const FOLDERS =
  `bin usr/bin usr/local/bin lib usr/lib usr/local/lib usr/lib/app etc usr/etc usr/local/etc share/app usr/share/app
  usr/local/share/app usr/man/man1 usr/share/man/man1 usr/share/doc usr/include run/app var/run opt usr/share/mime/a
  usr/lib/python3.9/site-packages usr/lib/python3.9/site-packages/tests usr/lib/app/__pycache__ etc/systemd/system`.split(
    /\s+/,
  );
const NAMES = [
  'a',
  'b',
  '-c d',
  "it's $a",
  'a.1',
  'b.1',
  'a.la',
  'a.py',
  'a.x.pyc',
  'liba.so.1',
  'a.service',
  '.gitignore',
];
const TEXTS = [
  '',
  'data',
  '#!/usr/bin/env python\n',
  '#!/bin/sh\ncat /usr/local/share/app/a\n',
  "dlname='a'\n",
  'ExecStart=/usr/local/bin/a\n',
];
const LIBRARY = elfFile({ bits: 64, little: true, tags: [[14, 'liba.so.1']] });

const entry = fc.record({
  folder: fc.constantFrom(...FOLDERS),
  name: fc.constantFrom(...NAMES),
  kind: fc.constantFrom('file', 'file', 'file', 'folder', 'relative', 'absolute', 'to a folder'),
  text: fc.constantFrom(...TEXTS),
  mode: fc.constantFrom(0o644, 0o755, 0o666, 0o444, 0o4755),
  other: fc.nat(),
});

const trees = fc.array(entry, { minLength: 1, maxLength: 14 }).map((entries) => {
  const files = { 'opt/always': 'here' };
  for (const { folder, name, kind, text, mode, other } of entries) {
    const [path, to] = [`${folder}/${name}`, entries[other % entries.length]];
    const target = kind === 'to a folder' ? to.folder : `${to.folder}/${to.name}`;
    if (files[path] || files[`${path}/`]) continue;
    if (kind === 'folder') files[`${path}/`] = [''];
    else if (kind === 'file') files[path] = [name === 'liba.so.1' ? LIBRARY : text, { mode }];
    else files[path] = kind === 'absolute' ? `-> /${target}` : `-> ${'../'.repeat(folder.split('/').length)}${target}`;
  }
  return files;
});

const settings = fc.record({
  format: fc.constantFrom('deb', 'rpm', 'arch'),
  origin: fc.constantFrom('inferred', 'inferred', 'file'),
});

/** A collision is the one error that a tree may get. */
function forTrees(numRuns, check) {
  let checked = 0;
  const property = fc.property(trees, settings, (files, { format, origin }) => {
    const [before, renderer] = [treeOf(files), { deb, rpm, arch }[format]];
    const project = {
      ...BLUEPRINT,
      origin,
      own: origin === 'file' ? { fields: { version: '1' }, variables: {} } : undefined,
    };
    let after;
    try {
      after = passed(before, { ...project, renderer });
    } catch (error) {
      if (error.code === 'collision') return;
      throw error;
    }
    checked++;
    const packages = packagesIn(after.tree, project, renderer);
    check({
      before,
      ...after,
      again: () => passed(after.tree, { ...project, renderer }),
      contents: contentsOf(after.tree.nodes, packages),
    });
  });
  fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: numRuns * Number(process.env.RUNS ?? 1) });
  assert.ok(checked > numRuns / 2);
}

/** Where the reported changes say that a path has gone. Nothing if they remove it. */
function fateOf(path, changes) {
  for (const change of changes) {
    if (change.path === path && change.action === 'remove') return undefined;
    if (change.path === path && change.action === 'move') path = change.to;
  }
  return path;
}

test('every file is in exactly one package, in the place that the report gives, or else in a reported removal', () => {
  forTrees(300, ({ before, changes, contents }) => {
    for (const { path, type, origin } of before.nodes.filter((node) => node.type !== 'directory')) {
      const places = contents.flat().filter((node) => node.origin === origin && node.type === type);
      assert.deepEqual(
        places.map((node) => `/${node.path}`),
        [fateOf(`/${path}`, changes) ?? []].flat(),
        path,
      );
    }
  });
});

test('every link that resolved still does, and to the same content', () => {
  forTrees(300, ({ before, tree }) => {
    for (const link of tree.nodes.filter(({ target, origin }) => target && origin)) {
      const [was, is] = [before.resolve(link.origin.path.replace('install_root/', '')), tree.resolve(link.path)];
      if (!was) continue;
      assert.equal(is?.node.type, was.node.type, link.path);
      if (was.own && was.node.content) assert.ok(is.node.origin.content.equals(was.node.content), link.path);
    }
  });
});

test('a second run changes nothing', () => forTrees(300, ({ again }) => assert.deepEqual(again().changes, [])));

test('the commands make just the trees that the passes describe', () => {
  const top = scratch();
  forTrees(25, ({ before, contents }) => {
    const folder = fs.mkdtempSync(join(top, 'tree'));
    const installed = before.nodes.map(({ origin }) => origin);
    fs.mkdirSync(join(folder, 'install_root'));
    for (const { path, target, content, mode } of installed) {
      if (target) fs.symlinkSync(target, join(folder, path));
      else if (content) fs.writeFileSync(join(folder, path), content.read());
      else fs.mkdirSync(join(folder, path));
      if (!target) fs.chmodSync(join(folder, path), mode);
    }
    for (const [name, content] of Object.entries(arrangement(installed, contents, false)))
      fs.writeFileSync(join(folder, name), decodeContent(content));
    execFileSync('bash', ['-c', `${STRICT}; umask 022; FILES=.\n${functions}\nsource arrange`], { cwd: folder });
    for (const [place, nodes] of contents.entries()) {
      const root = join(folder, treeFolder(place, contents.length));
      const found = execFileSync('find', [root, '-mindepth', '1', '-printf', '%P %m %l\n'], { encoding: 'utf8' })
        .split('\n')
        .filter(Boolean);
      assert.deepEqual(
        found.sort(),
        nodes.map(({ path, mode, target = '' }) => `${path} ${mode.toString(8)} ${target}`).sort(),
      );
      for (const { path, content } of nodes.filter((node) => node.content)) {
        const bytes = fs.readFileSync(join(root, path));
        assert.deepEqual(content.edits.includes('gzip') ? gunzipSync(bytes) : bytes, content.read(), path);
      }
    }
  });
});
