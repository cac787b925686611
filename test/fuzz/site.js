// What reads packages for a repository, and a site's own state.
import { identityIn } from '../../src/ecosystems/arch/repository/read.ts';
import { compare as pacmanOrder } from '../../src/ecosystems/arch/repository/order.ts';
import { compare as dpkgOrder } from '../../src/ecosystems/deb/repository/order.ts';
import { binaryIdentity, controlMember } from '../../src/ecosystems/deb/repository/read.ts';
import { compare as rpmOrder } from '../../src/ecosystems/rpm/repository/order.ts';
import { secretKeysIn } from '../../src/publish/signer.ts';
import { parseRecord } from '../../src/publish/site/record.ts';
import { siteUrl } from '../../src/text/site-names.ts';
import { arMember } from '../support/ar.js';
import { reading } from '../support/elf.js';

const ofText = (sample, parse) => ({ sample, parse: (bytes) => parse(bytes.toString()) });

const DIGEST = `sha256:${'0'.repeat(64)}`;

export const RECORD = {
  ...{ format: 1, name: 'ab', url: 'https://example.org/a', keep: { stable: 3 }, retired: { 'pool/a': 1 } },
  keys: { signing: { fingerprint: 'A'.repeat(40), armoured: 'a' }, past: [] },
  files: { 'index.html': DIGEST },
  shelves: {
    'dists/sid': {
      ...{ triplet: 'debian sid amd64', channel: 'stable', architectures: ['amd64'], catalogue: DIGEST, more: 0 },
      ...{ files: { 'dists/sid/Release': DIGEST }, setUp: { package: 'setup/a.deb', text: 'setup/a.sources' } },
      offers: [{ name: 'a', summary: 'A', files: [{ version: '1', architecture: 'all', path: 'pool/a.deb' }] }],
    },
  },
};

export const SITE_PARSERS = {
  'ar archive': {
    sample: `!<arch>\n${arMember('debian-binary', '2.0\n')}${arMember('control.tar', 'abc')}${arMember('data.tar.xz', 'de')}`,
    parse: (bytes) => controlMember(reading(bytes), bytes.length),
  },
  "a .deb's control file": ofText(
    'Package: ab\nSource: c (1)\nVersion: 1:2-3\nArchitecture: all\nDescription: a\n b\n',
    (text) => binaryIdentity(text, 'a.deb'),
  ),
  '.PKGINFO': ofText('pkgname = a\npkgbase = b\npkgver = 1:2-3\narch = any\n', (text) => identityIn(text, 'a.pkg.tar')),
  'two versions': ofText('1:1.0~rc1^2-3 1:1.0~rc1+b2-3', (text) => {
    const [a, b = ''] = text.slice(0, 200).split(' ');
    return [dpkgOrder, rpmOrder, pacmanOrder].map((compare) => compare(a, b));
  }),
  "gpg's listing": ofText(
    'sec:u:255:22:AB:1:2::u:::scSC:::+:\nfpr:::::::::AB:\nssb:u:255:22:CD:1:3:::::s:::+:\n',
    secretKeysIn,
  ),
  "a site's record": ofText(JSON.stringify(RECORD), (text) => parseRecord(text, 'mplayer-site.json')),
  "a site's address": ofText('https://example.org:8080/a b/$c/', siteUrl),
};
