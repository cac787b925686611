import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { binaryFields, controlWarnings, mergeStanzas } from '../../../../../../src/ecosystems/deb/format/control.ts';
import { fieldsOf, layoutFileName, stanzaOf } from '../../../../../../src/ecosystems/deb/format/fields.ts';
import { formatStanza, parseDeb822, strictControl } from '../../../../../../src/text/deb822.ts';
import { decodeText } from '../../../../../../src/text/read.ts';
import { control, run, writeFiles } from '../../../../../support/harness.js';
import { waysToSave } from '../../../../../support/saved.js';

const SID = { type: 'debian', release: 'sid', architecture: 'amd64' };

const TEXT = `Source: demo
Maintainer: José Muñoz <jose@example.org>
Build-Depends: zlib1g-dev,
 gettext

Package: demo
Architecture: any
Depends: libc6 (>=2.30), \${misc:Depends}, only-arm [arm64]
Description: it's \`a\` "demo" $(id) 100%
 First.
 .
 Second.
  # Depends: text
Version: 1.2-3
`;
const BINARY = `Package: demo
Version: 1.2-debian7
Architecture: amd64
Maintainer: José Muñoz <jose@example.org>
Depends: libc6 (>= 2.30)
Description: it's \`a\` "demo" $(id) 100%
 First.
 .
 Second.
  # Depends: text
`;

const TYPED = {
  'lower case': TEXT.replace(/^[\w-]+:/gm, (name) => name.toLowerCase()),
  tabs: TEXT.replace(/^([\w-]+:) /gm, '$1\t').replace(/^ /gm, '\t'),
  'space before colons': TEXT.replace(/^([\w-]+):/gm, '$1 :'),
  'no-break spaces': TEXT.replace(/^([\w-]+:) /gm, '$1\u00a0').replace(/^ /gm, '\u00a0'),
  'a margin': TEXT.replace(/^/gm, '    '),
  'blank lines between fields': TEXT.replace(/^[\w-]+:/gm, '\n$&'),
  'a blank line for the dot': TEXT.replace(' .\n', '\n'),
  'an indented field': TEXT.replace('Depends: libc6', ' Depends: libc6'),
  'comments after values': TEXT.replace('zlib1g-dev,', 'zlib1g-dev, # a, b\n  # c').replace('any', 'any # d'),
  'a field twice': TEXT.replace('Architecture: any\n', '$&$&'),
};
const VARIANTS = [...waysToSave(TEXT).map(([way, bytes]) => [way, decodeText(bytes, 'f')]), ...Object.entries(TYPED)];

const merged = (text) => mergeStanzas({ path: 'f', stanzas: parseDeb822(text, 'f') });
function binary(text) {
  const own = { fields: binaryFields(merged(text), 'f', SID, '7') };
  return {
    name: own.fields.package,
    fileName: layoutFileName(own.fields, SID),
    text: stanzaOf(fieldsOf({ origin: 'file', about: { name: '' }, own, triplet: SID }, { depends: [] })),
  };
}

test('a control file gives one package, however it was saved or typed', () => {
  for (const [way, text] of VARIANTS)
    assert.deepEqual(binary(text), { name: 'demo', text: BINARY, fileName: 'demo-sid_1.2-debian7_amd64.deb' }, way);
});

test('a pre-release stays in the version, and a revision does not', () => {
  const text = TEXT.replace('1.2-3', '1.2-rc.1-3');
  assert.equal(binary(text).fileName, 'demo-sid_1.2~rc.1-debian7_amd64.deb');
  assert.match(controlWarnings(merged(text), 'f').join(), /1\.2-rc\.1-3 is a pre-release, so it becomes 1\.2~rc\.1,/);
});

test('dpkg reads each of those as it reads the clean file, which it gets unchanged', async () => {
  const texts = [TEXT, ...VARIANTS.map(([, text]) => text)].map((text) => strictControl(text, parseDeb822(text, 'f')));
  const folder = writeFiles({ ...texts });
  const script = 'print Dpkg::Control::Info->new($_)->output, "\\0" for @ARGV';
  const read = await run('perl', ['-MDpkg::Control::Info', '-e', script, ...texts.map((_, n) => join(folder, `${n}`))]);
  const [clean, ...others] = read.split('\0');
  assert.match(clean, /^Package: demo$/m);
  VARIANTS.forEach(([way], n) => assert.equal(others[n], clean, way));
  const commented = `# Generated.\n\n${TEXT.replace('Version: ', '# Note\nVersion:\t')}`;
  assert.equal(strictControl(commented, parseDeb822(commented, 'f')), commented);
});

test('stanzas that were written are read back', () => {
  const line = fc.stringMatching(/^[a-z"$(%][a-z :,#"$()%]{0,20}[a-z)]$/);
  const value = fc.array(line, { minLength: 1, maxLength: 3 }).map((lines) => lines.join('\n '));
  const stanza = fc.dictionary(fc.stringMatching(/^X-[a-z]{1,5}$/), value);
  const property = (stanzas) => {
    const fields = stanzas.map((all) =>
      Object.entries({ ...all, Package: 'p' }).map(([name, value]) => ({ name, value })),
    );
    const read = parseDeb822(fields.map(formatStanza).join('\n'), 'f');
    assert.deepEqual(
      read.map((one) => [...one.values()].map(({ name, value }) => ({ name, value }))),
      fields,
    );
  };
  fc.assert(fc.property(fc.array(stanza), property), { seed: 1 });
});

test('fields are carried, renamed or dropped as dpkg-gencontrol would', () => {
  const fields = { Version: '2:1.0~b1', Architecture: 'all', 'XB-Mine': 'a', 'XS-Not': 'b', 'Installed-Size': '9' };
  const { text, fileName } = binary(
    control('demo', { ...fields, Breaks: 'old (<< ${binary:Version}),', Suggests: '' }),
  );
  assert.equal(fileName, 'demo-sid_1.0~b1-debian7_amd64.deb');
  assert.equal(
    text,
    control('demo', { Version: '2:1.0~b1-debian7', Architecture: 'all' }).replace(
      'Description',
      'Mine: a\nBreaks: old (<< 2:1.0~b1-debian7)\nDescription',
    ),
  );
});

test('a mistyped field and a missing maintainer are warnings', () => {
  const text = control('demo', { Maintainer: '', 'Build-Depend': 'gettext', 'Python-Version': '3' });
  assert.deepEqual(controlWarnings(merged(text), 'f'), [
    'f:6: unknown field Build-Depend. Did you mean Build-Depends?',
    'f: the Maintainer field is missing',
  ]);
  assert.match(binary(text).text, /^Maintainer: Unknown /m);
});

test('what is ambiguous or unsafe is refused with its line', () => {
  const faults = [
    [control('../x'), /f:1: "..\/x" is not a valid Package/],
    [control('--force'), /f:1: .* not a valid Package/],
    [control('x'.repeat(300)), /f:1: .* not a valid Package/],
    [control('demo', { Version: '1/../../2' }), /f:2: .* not a valid Version/],
    [control('demo', { Version: '-1' }), /f:2: .* not a valid Version/],
    [control('demo', { Architecture: 'arm64' }), /f:3: the package is for arm64, not for amd64/],
    [control('demo', { Description: '' }), /f:5: the Description field is missing/],
    [`${control('demo')}more text\n`, /f:6: "more text" is not Field: value/],
    [`${control('demo')}https://example.org\n`, /f:6: .* is not Field: value/],
    [`${control('demo')}\nVersion: 2\n`, /f:7: Version is also on line 2/],
    [`${control('demo')}\n${control('other')}`, /f:7: .* this is a second/],
    [`${control('demo')}Depends: a,\n# note\n b,\n c\n d\n`, /f:9: Depends: cannot read "c d"/],
  ];
  for (const [text, message] of faults) assert.throws(() => binary(text), { code: 'bad-input', message });
});
