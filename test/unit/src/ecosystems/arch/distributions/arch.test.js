import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseConfig } from '../../../../../../src/config/parse.ts';
import { VOCABULARY } from '../../../../../../src/ecosystems/index.ts';
import { arch } from '../../../../../../src/ecosystems/arch/distributions/arch.ts';
import { parseTriplet } from '../../../../../../src/triplet.ts';

const FILE = 'libc++-1:2.0-1-any.pkg.tar.zst';
const ESCAPED = 'libc%2B%2B-1:2.0-1-any.pkg.tar.zst';

function locate(words, text = '', where = 'mirror', repository = 'core') {
  const [triplet, config] = [parseTriplet([`arch ${words}`]), parseConfig(text, '/etc/x.cfg', VOCABULARY, assert.fail)];
  arch.check(triplet, config);
  const urls = arch.manager(triplet, config).locate({ repository, path: FILE }, where);
  return urls.map((url) => url.replace(ESCAPED, ''));
}

test("each release and architecture has its vendor's address", () => {
  const expected = {
    'latest amd64': 'https://geo.mirror.pkgbuild.com/core/os/x86_64/',
    '2026.11.01 x86_64': 'https://archive.archlinux.org/repos/2026/11/01/core/os/x86_64/',
    '2017.01.01 i386': 'https://archive.archlinux.org/repos/2017/01/01/core/os/i686/',
    '2024-02-29 i686': 'https://archive.archlinux32.org/repos/2024/02/29/i686/core/',
    'latest i686': 'https://mirror.archlinux32.org/i686/core/',
    'latest arm64': 'http://mirror.archlinuxarm.org/aarch64/core/',
    'latest armhf': 'http://mirror.archlinuxarm.org/armv7h/core/',
    'latest riscv64': 'https://riscv.mirror.pkgbuild.com/repo/core/',
  };
  for (const [words, url] of Object.entries(expected)) assert.deepEqual(locate(words), [url]);
  assert.deepEqual(locate('latest amd64', '', 'snapshot'), ['https://archive.archlinux.org/packages/l/libc%2B%2B/']);
});

test('a configured mirror is the only host that is asked', () => {
  const line = 'arch_mirror: http://m.invalid/a/';
  assert.deepEqual(locate('2026.11.01 amd64', line), [
    'http://m.invalid/a/repos/2026/11/01/core/os/x86_64/',
    'http://m.invalid/a/core/os/x86_64/',
  ]);
  assert.deepEqual(locate('latest amd64', line, 'snapshot'), []);
  assert.deepEqual(locate('latest arm64', 'mirror: arch http://m.invalid/$repo/$arch'), [
    'http://m.invalid/core/aarch64/',
  ]);
  assert.deepEqual(locate('latest amd64', 'repository: arch * own http://o.invalid/$arch', 'mirror', 'own'), [
    'http://o.invalid/x86_64/',
  ]);
});

test('what cannot exist is refused before any download', () => {
  for (const words of ['2026.02.30 amd64', 'bookworm amd64', '2012.01.01 amd64', 'latest s390x', '2026.11.01 arm64'])
    assert.throws(() => locate(words), { code: 'bad-triplet' }, words);
  for (const words of ['../x', 'own ftp://o.invalid', 'options', 'own http://o.invalid more'])
    assert.throws(() => locate('latest amd64', `repository: arch * ${words}`), /x\.cfg:1: this is not a pacman/, words);
});
