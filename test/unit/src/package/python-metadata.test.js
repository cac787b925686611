import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { parseMetadata } from '../../../../src/package/python-metadata.ts';

test("a Python project's metadata describes it, in the old form and in the new", () => {
  const start = 'Name: My_Tool\nVersion: 1.2\nSummary: A tool\n';
  const old = `${start}Home-page: https://example.org\nAuthor: José\nAuthor-email: j@example.org\nLicense: UNKNOWN
Description: A tool\n        \n        It [counts](x) **all**.\nClassifier: License :: OSI Approved :: MIT License\n`;
  const modern = `${start}Project-URL: Bugs, https://b.org\nProject-URL: Homepage, https://example.org\nMaintainer-email: "José" <j@example.org>, b@example.org
License-Expression: MIT License\n\n# Title\n\n\`\`\`\ncode\n\nmore\n\`\`\`\n\nIt counts\nall.\n`;
  for (const text of [old, modern])
    assert.deepEqual(parseMetadata(text), {
      ...{ name: 'My_Tool', version: { release: '1.2' }, summary: 'A tool', description: 'It counts all.' },
      ...{ license: 'MIT License', homepage: 'https://example.org', maintainer: 'José <j@example.org>' },
    });
});

test('no field but the description has more than one line', () => {
  const parts = [
    'Name: ',
    'Version: ',
    'Summary: ',
    'Author: ',
    'Author-email: ',
    'License: ',
    'Project-URL: ',
    'a',
    '@',
    '<',
    ',',
    '\n',
    '\n ',
    '\r',
    '\0',
  ];
  const check = (text) => {
    const { version, description, ...others } = parseMetadata(text.join(''));
    assert.doesNotMatch([version.release, ...Object.values(others)].join(), /\p{Cc}/u);
    assert.ok(description);
  };
  fc.assert(fc.property(fc.array(fc.constantFrom(...parts), { maxLength: 30 }), check), { seed: 1, numRuns: 500 });
});
