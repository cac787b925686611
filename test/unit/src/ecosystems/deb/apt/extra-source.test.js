import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { parseExtraSource } from '../../../../../../src/ecosystems/deb/apt/setup.ts';

const parse = (text) => parseExtraSource({ words: text.split(' '), where: '/etc/m/config.cfg:3' }, 'noble');
const PPA = 'https://ppa.launchpadcontent.net';

for (const [text, ...expected] of [
  ['backports', undefined, 'noble-backports', undefined, undefined],
  ['noble-proposed universe', undefined, 'noble-proposed', ['universe'], undefined],
  ['ppa:jo/tools', `${PPA}/jo/tools/ubuntu`, 'noble', ['main'], undefined],
  ['ppa:jo jammy signed-by=/k', `${PPA}/jo/ppa/ubuntu`, 'jammy', ['main'], '/k'],
  ['ppa:~jo/ubuntu/tools', `${PPA}/jo/tools/ubuntu`, 'noble', ['main'], undefined],
  [
    'deb [ arch=amd64 signed-by=k.asc ] http://a.example/b/ c d e',
    'http://a.example/b',
    'c',
    ['d', 'e'],
    '/etc/m/k.asc',
  ],
  ['http://a.example', 'http://a.example', 'noble', ['main'], undefined],
  ['file:///srv/debs ./', 'file:///srv/debs', './', [], undefined],
]) {
  test(text, () => {
    const { url, suite, components, keyring } = parse(text);
    assert.deepEqual([url, suite, components, keyring], expected);
  });
}

test('any line gives words that are safe in sources.list, or an error that names the line', () => {
  const pieces = ['deb', 'ppa:', 'a/b', 'http://h', 'file:///', '[', ']', 'trusted=yes', ' ', ' ', '#', '"', './', 'é'];
  const property = fc.property(fc.string({ unit: fc.constantFrom(...pieces) }), (text) => {
    try {
      const { url = 'http://h', suite, components = [] } = parse(text);
      assert.match(url, /^[a-z]+:[^\s"#]+$/);
      for (const word of [suite, ...components]) assert.match(word, /^[\w.+~/-]+$/);
    } catch (error) {
      if (!/config\.cfg:3: /.test(error.message)) throw error;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
