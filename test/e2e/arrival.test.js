import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { testArrival, useFormat } from '../support/arrival.js';
import { run, scratch, scriptProject } from '../support/harness.js';

const debian = await useFormat('debian');

testArrival(debian);

const windows = (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`;

test("debhelper's files work, and those that are not used are named", async () => {
  const script = `useradd --system named; echo built > made; mkdir -p $1/DEBIAN $1/etc; echo a > $1/etc/named.conf
    echo b > "$out/state"; printf '#!/bin/sh\\r\\ntouch /var/removed\\r\\n' > $1/DEBIAN/prerm; touch $1/DEBIAN/control`;
  const files = {
    'debian/named.postinst':
      '#!/bin/sh\nset -e\nuseradd named\n#DEBHELPER#\nls /etc/systemd/system/*/named* > /var/seen\n',
    'debian/postinst': 'exit 1\n',
    'debian/named.preinst': '#!/usr/bin/perl\nopen F, ">/var/perl"; print F "@ARGV\\n";\n',
    'debian/named.conffiles': '/usr/share/named/state\n\n/etc/absent\n',
    'debian/named.service': '[Service]\nUser=named\nExecStart=/usr/bin/made\n[Install]\nWantedBy=multi-user.target\n',
    'debian/named@.service': '[Service]\n',
    'debian/named.default': 'A=1\n',
    'debian/named.tmpfiles': 'd /run/named\n',
    'debian/named.install':
      '# Programs\nmade usr/bin\ndata/*.{a,b} usr/lib/${DEB_HOST_MULTIARCH}/\ndebian/tmp/etc/*\ngone\n',
    'debian/links': 'usr/bin/made usr/sbin/made\netc/named.conf usr/share/named/conf\n',
    'debian/named.dirs': 'var/lib/named\n',
    'debian/named.manpages': 'made.8\n',
    'debian/named.maintscript': 'rm_conffile /etc/old.conf 0.9~\n',
    'debian/copyright': 'Ours.\n',
    'debian/other.postinst': 'exit 1\n',
    'debian/source/format': '3.0 (native)\n',
  };
  const saved = Object.fromEntries(Object.entries(files).map(([path, text]) => [path, windows(text)]));
  const more = { 'data/x.a': '', 'data/y.b': '', 'data/z.c': '', 'made.8': '.TH MADE 8\n' };
  const built = await debian.build(scriptProject('named', script, {}, { ...saved, ...more }));
  for (const said of [
    /does not use these files.*: debian\/other\.postinst, debian\/postinst, debian\/source\/format$/m,
    /not used.*: \/install_root\/DEBIAN\/control$/m,
    /debian\/named\.install names gone,/,
    /conffiles lists .*: \/etc\/absent$/m,
  ])
    assert.match(built.stderr, said);

  const folder = join(scratch('unpacked'), 'tree');
  await run('dpkg-deb', ['-R', built.packages[0], folder]);
  const listed = await run('find', ['.', '-type', 'l', '-printf', '%P>%l\\n', '-o', '-type', 'f', '-printf', '%P\\n'], {
    cwd: folder,
  });
  assert.deepEqual(
    listed
      .split('\n')
      .filter((path) => !path.startsWith('DEBIAN'))
      .sort(),
    [
      'etc/default/named',
      'etc/named.conf',
      'usr/bin/made',
      'usr/lib/systemd/system/named.service',
      'usr/lib/systemd/system/named@.service',
      'usr/lib/tmpfiles.d/named.conf',
      'usr/lib/x86_64-linux-gnu/x.a',
      'usr/lib/x86_64-linux-gnu/y.b',
      'usr/sbin/made>../bin/made',
      'usr/share/doc/named/changelog.Debian.gz',
      'usr/share/doc/named/copyright',
      'usr/share/man/man8/made.8.gz',
      'usr/share/named/conf>/etc/named.conf',
      'usr/share/named/state',
    ],
  );
  const read = (path) => fs.readFileSync(join(folder, path), 'utf8');
  assert.equal(read('DEBIAN/conffiles'), '/usr/share/named/state\n/etc/default/named\n/etc/named.conf\n');
  assert.equal(read('etc/default/named'), 'A=1\n');
  const check = `put "$1"; cat /var/seen /var/perl; id -un named; ls -d /var/lib/named
    drop named; ls /var/removed; find /etc/systemd -name 'named*'`;
  assert.equal(
    await debian.inRoot(check, built),
    '/etc/systemd/system/multi-user.target.wants/named.service\ninstall\nnamed\n/var/lib/named\n/var/removed',
  );
});
