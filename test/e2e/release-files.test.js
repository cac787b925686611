// What nfpm's file says, as each format's package manager then does it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { useFormat } from '../support/arrival.js';
import { writeFiles } from '../support/harness.js';
import { longTest } from '../support/long.js';

const project = () =>
  writeFiles({
    Makefile: `all:\ninstall:\n\tfor name in booth booth-test; do install -D booth.in $(DESTDIR)/usr/bin/$$name; done\n`,
    'booth.in': '#!/bin/sh\necho word\n',
    'booth.conf': 'a\n',
    'note.sh': '#!/bin/sh\nset -e\nsystemctl daemon-reload\n: /usr/local/etc/booth\necho "${1%%[.-]*}" >> /events\n',
    // What the makers' own build has left is no part of the source.
    '.mplayerignore': '/dist\n',
    'dist/booth': 'stale\n',
    'nfpm.yaml': `name: booth
version: 7.0
contents:
  - { src: dist/booth, dst: /opt/booth/booth, file_info: { mode: 0750, group: booth } }
  - { src: booth.conf, dst: /opt/booth/booth.conf, type: config }
  - { src: booth.conf, dst: /usr/local/etc/booth }
  - { src: /opt/booth/booth, dst: /usr/bin/booth, type: symlink }
scripts: { preinstall: note.sh, postinstall: note.sh, preremove: note.sh, postremove: note.sh }
deb: { predepends: [bash], breaks: [stall (<< 2)] }
`,
  });

const FORMATS = {
  debian: [
    'drop() { dpkg -P "$@" >&2; }; dpkg -s booth | grep -A1 ^Conffiles; dpkg -s booth | grep -x "Breaks: stall (<< 2)"',
    'install configure remove remove purge',
  ],
  fedora: ['rpm -qc booth', '1 1 0 0'],
  arch: ['grep -A1 %BACKUP% /var/lib/pacman/local/booth-*/files', '7 7 7 7'],
};

for (const [type, [configuration, events]] of Object.entries(FORMATS))
  (type === 'debian' ? test : longTest)(`${type}: the makers' programs, configuration and scripts arrive`, async () => {
    const format = await useFormat(type);
    const script = `put $1; booth; ls /usr/bin/booth* /usr/local/etc/booth; stat -c '%a %G' /opt/booth/booth; echo ---
      ${configuration}; echo ---; drop booth; echo $(cat /events)`;
    const [seen, kept, ran] = (await format.inRoot(script, await format.build(project()))).split('\n---\n');
    assert.equal(seen, 'word\n/usr/bin/booth\n/usr/local/etc/booth\n750 booth');
    assert.match(kept, /opt\/booth\/booth\.conf/);
    assert.equal(ran.trim(), events);
  });
