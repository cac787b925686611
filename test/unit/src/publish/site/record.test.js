import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { repository } from '../../../../../src/ecosystems/deb/repository/index.ts';
import { pageOf } from '../../../../../src/publish/site/page.ts';
import { parseRecord } from '../../../../../src/publish/site/record.ts';
import { SITE_URL, siteUrl } from '../../../../../src/text/site-names.ts';
import { RECORD } from '../../../../fuzz/site.js';

const read = (edit) => parseRecord(JSON.stringify({ ...RECORD, ...edit }), 'record');

test('a record that leads out of its folder, or is of a later format, is refused', () => {
  assert.deepEqual(read({}), RECORD);
  for (const path of ['../a', '/etc/passwd', 'a/../../b', 'a//b', ''])
    assert.throws(() => read({ retired: { [path]: 0 } }), { code: 'bad-site' }, path);
  assert.throws(() => read({ name: 'a\nb' }), { code: 'bad-site' });
  assert.throws(() => read({ format: 2 }), { code: 'site-too-new' });
});

test("an address gets one form, which no client's configuration misreads", () => {
  assert.equal(siteUrl('HTTPS://Example.org/a b/$c/'), 'https://example.org/a%20b/%24c');
  assert.deepEqual(['http://[::1]:80/', 'file:///srv/a/'].map(siteUrl), ['http://[::1]', 'file:///srv/a']);
  for (const url of [
    'example.org',
    'ftp://a',
    'https://me:secret@a/b',
    'https://a/b?c',
    'https://a/#b',
    'https://a/b?/b',
  ])
    assert.equal(siteUrl(url), undefined, url);
  const holds = (path) => {
    const url = siteUrl(`https://a/${path}`);
    return url === undefined || (SITE_URL.test(url) && siteUrl(url) === url);
  };
  fc.assert(fc.property(fc.string({ unit: 'grapheme' }), holds), { seed: 1 });
});

test("a package's own words stay text on the page", () => {
  const record = structuredClone(RECORD.shelves['dists/sid']);
  record.offers[0].summary = '<script>"&';
  record.offers[0].files[0].path = 'pool/a+1"#.deb';
  const layout = repository.onSite({
    origin: 'ab',
    id: 'ab',
    triplet: { type: 'debian', release: 'sid' },
    architectures: [],
  });
  const page = pageOf(RECORD, [{ layout, channel: 'stable', record }]);
  assert.match(page, /&#60;script&#62;&#34;&#38;.*href="pool\/a%2B1%22%23\.deb"/);
  assert.match(page, /curl -fsSLO https:\/\/example\.org\/a\/setup\/a\.deb .*\n.*sudo apt install a\n</);
});
