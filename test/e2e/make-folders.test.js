// Makefiles whose variables do not mean what they usually do.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { build, fileInDeb } from '../support/harness.js';
import { unpackaged } from '../support/unpackaged.js';

test('a makefile whose DESTDIR is the folder of its programs installs them in /usr/bin', async () => {
  const Makefile = 'PREFIX=/usr/local\nDESTDIR=${PREFIX}/bin\nall:\ninstall:\n\tinstall -D twig $(DESTDIR)/twig\n';
  const [deb] = (await build(unpackaged('twig', { Makefile, twig: '#!/bin/sh\necho twig\n' }))).packages;
  assert.match(await fileInDeb(deb, 'usr/bin/twig'), /echo twig/);
});

test('a prefix that a recipe gives to a test script leaves the configuration in /etc', async () => {
  const rules = 'all:\ntest:\n\tPREFIX=. ./try\ninstall:\n\tinstall -D twig $(DESTDIR)$(SYSCONFDIR)/twig\n';
  const Makefile = `PREFIX ?= /usr/local\nSYSCONFDIR ?= $(PREFIX)/etc/xdg\n${rules}\techo $(SYSCONFDIR) > $(DESTDIR)$(SYSCONFDIR)/twig\n`;
  const [deb] = (await build(unpackaged('twig', { Makefile, twig: '' }))).packages;
  assert.equal((await fileInDeb(deb, 'etc/xdg/twig')).trim(), '/etc/xdg');
});
