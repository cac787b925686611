// Small source packages.
import fs from 'node:fs';
import { join } from 'node:path';
import { run, scratch, writeFiles } from './harness.js';

/** A source tree that needs no debhelper, with a patch that changes its one file. */
function quiltTree(name, depends = 'make') {
  return {
    word: 'upstream\n',
    'debian/control': `Source: ${name}\nMaintainer: Tests <tests@example.org>\nSection: misc\nPriority: optional\nBuild-Depends: ${depends}\n\nPackage: ${name}\nArchitecture: all\nDescription: a test\n`,
    'debian/changelog': `${name} (1.0-1) unstable; urgency=medium\n\n  * A test.\n\n -- Tests <tests@example.org>  Mon, 01 Jan 2001 00:00:00 +0000\n`,
    'debian/rules': `#!/usr/bin/make -f\nclean build:\nbinary:\n\tinstall -Dm644 word debian/tmp/usr/share/${name}/word\n\tmkdir debian/tmp/DEBIAN && dpkg-gencontrol && dpkg-deb --root-owner-group -b debian/tmp ..\n`,
    'debian/source/format': '3.0 (quilt)\n',
    'debian/patches/series': 'word\n',
    'debian/patches/word': '--- a/word\n+++ b/word\n@@ -1 +1 @@\n-upstream\n+patched\n',
  };
}

/** Writes such a tree, with its upstream tarball beside it. Returns the tree. */
export async function treeWithTarball(name, files = quiltTree(name)) {
  const parent = scratch('source');
  const tree = writeFiles({ ...files, unique: parent }, join(parent, name));
  await run('tar', ['-czf', `${name}_1.0.orig.tar.gz`, '--exclude=debian', name], { cwd: parent });
  return tree;
}

/** Returns the path of a new .dsc, whose folder holds nothing but its parts. */
export async function makeDsc(name, files) {
  const tree = await treeWithTarball(name, files);
  await run('dpkg-source', ['--build', tree], { cwd: join(tree, '..') });
  fs.rmSync(tree, { recursive: true });
  return join(tree, `../${name}_1.0-1.dsc`);
}
