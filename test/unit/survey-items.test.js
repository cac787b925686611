import assert from 'node:assert/strict';
import { test } from 'node:test';
import { addedByDebian, itemOf, libraryItem } from '../../bench/projects/items.js';

test('a file is the same item wherever Debian would find it, and none where it would not', () => {
  const items = {
    '/usr/sbin/a': 'program a',
    '/usr/libexec/a': undefined,
    '/usr/share/man/man1/a.1p.gz': 'manual a.1',
    '/usr/share/man/de/man5/a.conf.5.gz': 'manual de/a.conf.5',
    '/lib/systemd/user/a.service': 'unit a.service',
    '/etc/bash_completion.d/a.bash': 'bash a',
    '/usr/share/zsh/vendor-completions/_a': 'zsh a',
    '/usr/share/zsh/site-functions/_a': undefined,
  };
  for (const [path, item] of Object.entries(items)) assert.equal(itemOf(path), item, path);
  const sonames = ['liblua5.3.so.0', 'libgtk-3.so.0', 'libX11.so.6', 'libm.so.6'];
  assert.deepEqual(sonames.map(libraryItem), ['library liblua', 'library libgtk', 'library libX11', undefined]);
});

test("what debian/ holds, links or patches in is not upstream's, and what it only lists is", () => {
  const added = addedByDebian(
    new Map([
      ['debian/a.1.md.in', ''],
      ['debian/service', ''],
      ['debian/a.links', 'usr/bin/a usr/bin/old-a\n'],
      ['debian/patches/page', '--- /dev/null\n+++ b/doc/b.8\n'],
      ['debian/c.manpages', 'doc/c.1\n'],
      ['debian/c.bash-completion', 'contrib/c.bash c\n'],
      ['debian/tests/a', ''],
    ]),
  );
  const debians = ['manual a.1', 'unit a.service', 'program old-a', 'manual b.8'];
  const upstreams = ['program a', 'manual c.1', 'bash c', 'unit a.timer'];
  assert.deepEqual(
    [...debians, ...upstreams].filter((item) => added(item, '')),
    debians,
  );
});
