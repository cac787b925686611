// Trees of installed files as data, and the passes over them.
import fs from 'node:fs';
import { renderer as deb } from '../../src/ecosystems/deb/format/render.ts';
import { runPasses } from '../../src/package/passes/index.ts';
import { System, Tree, folderAt, foldersTo, linkAt, textAt } from '../../src/package/tree.ts';
import { writeFiles } from './harness.js';

let root;

/** A root with a merged /usr. */
function smallSystem() {
  if (!root) {
    const files = [
      'usr/lib/libz.so.1',
      'usr/bin/true',
      'usr/bin/perl',
      'usr/bin/sh',
      'usr/share/doc/a',
      'usr/local/bin/.keep',
      'var/a',
      'opt/.keep',
    ];
    root = writeFiles({ ...Object.fromEntries(files.map((path) => [path, ''])), 'etc/passwd': 'daemon:x:1:1:::\n' });
    for (const name of ['lib', 'bin']) fs.symlinkSync(`usr/${name}`, `${root}/${name}`);
  }
  return new System([{ path: root }]);
}

/**
 * A path that ends in a slash is a folder, a text that starts with `-> ` a link, and one that starts with #! a program.
 * A list is a text and more of the node.
 */
export function treeOf(files, top = 'install_root/', system = smallSystem()) {
  const nodes = new Map();
  for (const [given, value] of Object.entries(files)) {
    const [content, more] = Array.isArray(value) ? value : [value];
    const [path, text] = [given.replace(/\/$/, ''), content.toString('latin1')];
    for (const folder of foldersTo(path)) if (!nodes.has(folder)) nodes.set(folder, folderAt(folder));
    const file = text.startsWith('-> ')
      ? linkAt(path, text.slice(3))
      : textAt(path, text, text.startsWith('#!') ? 0o755 : 0o644);
    nodes.set(path, { ...(given.endsWith('/') ? folderAt(path) : file), ...more });
  }
  const withOrigin = (node) => (top ? { ...node, origin: { ...node, path: top + node.path } } : node);
  return new Tree(system, [...nodes.values()].map(withOrigin));
}

export const BLUEPRINT = {
  origin: 'inferred',
  about: {
    name: 'app',
    version: { release: '1' },
    summary: 's',
    description: 'd',
    license: 'MIT',
    maintainer: 'A <a@b.org>',
  },
  licence: { texts: {}, holders: [] },
  depends: { main: [], development: [] },
  relations: { 'pre-depends': [], breaks: [], recommends: [], suggests: [], provides: [], conflicts: [], replaces: [] },
  ...{ excluded: [], hooks: {}, further: [], listed: [], documents: {}, named: [], skipped: [], asked: [] },
  triplet: { type: 'debian', release: 'bookworm', architecture: 'amd64' },
  revision: '1',
  epoch: 0,
};

/** `project` adds to the blueprint, `picked` are the project's files, and `notes` the build's. */
export function passed(files, { picked = {}, notes = {}, renderer = deb, ...project } = {}) {
  const context = {
    project: { ...BLUEPRINT, ...project },
    renderer,
    name: 'app',
    documents: {},
    notes: treeOf(notes, '').nodes.map((node) => ({ ...node, path: `install_root/.mplayer/${node.path}` })),
    picked: treeOf(picked, '', new System([])),
  };
  const result = runPasses(files instanceof Tree ? files : treeOf(files), context);
  const shown = ({ path, type, target, content }) => [
    type === 'directory' ? `${path}/` : path,
    target ? `-> ${target}` : (content?.text ?? ''),
  ];
  const isLeaf = ({ path }) =>
    result.tree.within(path).length === 1 && !/\/(copyright|changelog\.Debian\.gz)$/.test(path);
  return {
    ...result,
    said: result.warnings.join('\n'),
    files: Object.fromEntries(result.tree.nodes.filter(isLeaf).map(shown)),
  };
}
