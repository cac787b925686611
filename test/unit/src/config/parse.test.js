import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { parseBind, loadConfig, parseConfig } from '../../../../src/config/parse.ts';
import { defaultConfig } from '../../../../src/config/config.ts';
import { VOCABULARY } from '../../../../src/ecosystems/index.ts';
import { decodeText } from '../../../../src/text/read.ts';
import { scratch, writeFiles } from '../../../support/harness.js';
import { waysToSave } from '../../../support/saved.js';

const TEXT = `distro: debian sid amd64
distro: fedora 22 i686
python_distro: arch 2015.08.01 x86_64
cache_path: /var/josé/a#b cache
working_path: work
shell: /bin/zsh
mount: /no/a
mount: /no/b--/in/b
mount: /no/c:/in/c
arch_mirror: http://127.0.0.1/arch/
mirror: debian http://127.0.0.1/debian
keyring: debian my keys.gpg
allow_expired_index: yes
cache_limit: 2G
`;
const MEANING = {
  ...defaultConfig(),
  distros: [
    { type: 'debian', release: 'sid', architecture: 'amd64' },
    { type: 'fedora', release: '22', architecture: 'i386' },
  ],
  pythonDistros: [{ type: 'arch', release: '2015.08.01', architecture: 'amd64' }],
  cachePath: '/var/josé/a#b cache',
  workingPath: '/etc/m/work',
  shell: '/bin/zsh',
  mounts: [
    { host: '/no/a', guest: '/no/a', writable: true },
    { host: '/no/b', guest: '/in/b', writable: true },
    { host: '/no/c', guest: '/in/c', writable: true },
  ],
  mirrors: { arch: ['http://127.0.0.1/arch'], debian: ['http://127.0.0.1/debian'] },
  keyrings: { debian: ['/etc/m/my keys.gpg'] },
  allowExpiredIndex: true,
  cacheLimit: 2 ** 31,
};

const read = (text, warn = assert.fail) => parseConfig(text, '/etc/m/f', VOCABULARY, warn);

test('means the same however it was saved', () => {
  for (const [way, bytes] of waysToSave(TEXT)) assert.deepEqual(read(decodeText(bytes, 'f')), MEANING, way);
});

test('means the same however it was typed', () => {
  const typed = `; a comment
  Distro = Debian/SID/amd64, fedora\t22  i386,  # both
python-distro:arch 2015.08.01 amd64
Cache Path : "/var/josé/a#b cache" # quoted
working_path:\t./work/
shell: '/bin/zsh'
mount: /no/a/
mount: /no/b -- /in/b
mount: /no/c:/in/c:rbind
arch_mirror: HTTP://127.0.0.1/arch
mirror: Debian\thttp://127.0.0.1/debian/
keyring: debian "my keys.gpg"
allow_expired_index: TRUE
cache_limit: 2 GiB`;
  assert.deepEqual(read(typed), MEANING);
});

test('warns of lines that have no effect', () => {
  const warnings = [];
  const config = read('\nmount:\nshell: /a\nshell: /b\n', (text) => warnings.push(text));
  assert.deepEqual(config, { ...defaultConfig(), shell: '/b' });
  assert.deepEqual(warnings, [
    '/etc/m/f:2: mount has no value, so the line is ignored',
    '/etc/m/f:4: this shell replaces that of line 3',
  ]);
});

test('a bad line is a usage error with its place, cause and remedy', () => {
  const lines = {
    'distro: debain sid amd64': [/Unknown distribution/, /Did you mean debian/],
    'distro: debian sid': [/not a whole triplet/, /bookworm amd64/],
    'distro: debian ../x amd64': [/cannot be part of a triplet/, /bookworm amd64/],
    'cache_path: ~/cache': [/not expanded/, /whole path/],
    'mirror: http://127.0.0.1/': [/needs a distribution/, /TYPE URL/],
    'arch_mirror: 127.0.0.1/arch': [/not a URL/, /http/],
    'incremental: maybe': [/cannot be "maybe"/, /yes or no/],
    'download_timeout: 0': [/above zero/, /60s/],
    'cache_pth: /a': [/unknown key "cache_pth"/, /^Did you mean cache_path\?$/],
    'colour:': [/unknown key "colour"/, /^Known: distro, /],
    'just some words': [/not key: value/, /comment/],
    [`shell: ${'x'.repeat(5000)}`]: [/over the limit/, /right file/],
  };
  for (const [line, [cause, hint]] of Object.entries(lines)) {
    const message = new RegExp(`^/etc/m/f:2: .*${cause.source}`);
    assert.throws(() => read(`# first\n${line}`), { code: 'bad-config', usage: true, message, hint }, line);
  }
});

test('a file that was named must be there', () => {
  assert.throws(() => loadConfig(join(scratch(), 'none'), VOCABULARY, assert.fail), {
    usage: true,
    message: /does not exist/,
  });
  assert.throws(() => loadConfig(scratch(), VOCABULARY, assert.fail), { usage: true, message: /not a regular file/ });
  assert.deepEqual(loadConfig('/dev/null', VOCABULARY, assert.fail), { ...defaultConfig(), file: '/dev/null' });
});

test("a separator in a bound folder's name is part of the name", () => {
  const folder = writeFiles({ 'a--/b:/c/file': '' });
  const host = join(folder, 'a--/b:/c');
  assert.deepEqual(parseBind(host, true), { host, guest: host, writable: true });
  assert.deepEqual(parseBind(`${host}:/in:/side:ro`, true), { host, guest: '/in:/side', writable: false });
  assert.deepEqual(parseBind('a--/b\\:/c--/in', false, folder), { host, guest: '/in', writable: false });
});
