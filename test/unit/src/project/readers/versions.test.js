import assert from 'node:assert/strict';
import { test } from 'node:test';
import { withoutStrays } from '../../../../../src/project/readers/git.ts';
import { changelog, makefile, versionInCode } from '../../../../../src/project/readers/versions.ts';

const versionIn = (reader, path, text) => reader.read(path, { source: { text: () => text }, name: 'one-tool' }).version;

test("a changelog's version is that of a heading", () => {
  const rows = {
    '## Unreleased\n- Require Go 1.21\n- 1.5 times as fast\n## [2.0.1] - 2024-01-02\n## 2.0.0': '2.0.1',
    'See https://semver.org/spec/v2.0.0.html\n## 3.0 (unreleased)\nOne-tool v2.9 Daiquiri': '2.9',
    '2020.09.28 Someone\n\t* Release 4.1.1': '4.1.1',
    'CHANGES FROM 3.5 TO 3.5a': '3.5a',
    "What's new in version 3.4.1": '3.4.1',
    '## 2024-05-01 v1.0.0-rc.1': '1.0.0-rc.1',
    '# Other 1.4 (2024-05-01)': '1.4',
    'Version 2024.05.01': '2024.05.01',
    '0.1\n0.2\n0.10': '0.10',
    'Since 2.10, it has TLS.\n* Fix the build with GCC 4.8\nLicensed under the GPL 2.0': undefined,
  };
  for (const [text, version] of Object.entries(rows)) assert.equal(versionIn(changelog, 'NEWS', text), version, text);
});

test("a constant counts when its name says that it is the project's version", () => {
  const rows = [
    ['main.c', '/*\n   Version 1.2.1\n*/\n#define ZLIB_VERSION "1.3"\n#define ONE_TOOL_VERSION "2.8"', '2.8'],
    ['main.c', 'static const char *version = "1.5";', '1.5'],
    ['version.h', '#define VERSION_MAJOR 2\n#define VERSION_MINOR 0\n#define API_VERSION_PATCH 9', '2.0'],
    ['main.py', 'def f():\n    version = "1.0"\n"""\nversion: 3.8\n"""', undefined],
    ['main.pl', "my $self_version='3.3.38';", '3.3.38'],
    ['main.go', 'const (\n\tapiVersion = "1.0"\n\tVersion = "v0.12.1" // now\n)', '0.12.1'],
    ['version.go', 'package version\nconst Value = "11.2.5"', '11.2.5'],
    [
      'CMakeLists.txt',
      'set(LIB_VERSION_CURRENT 3)\nset(ONE_TOOL_VERSION_MAJOR 1)\nset(ONE_TOOL_VERSION_MINOR 2)',
      '1.2',
    ],
  ];
  for (const [path, text, version] of rows) assert.equal(versionIn(versionInCode, path, text), version, text);
  assert.equal(versionIn(makefile, 'Makefile', 'VERSION = 1\nPATCHLEVEL = 36\nSUBLEVEL = 1'), '1.36.1');
});

test("a tag that is a commit's id or a stray date is no version", () => {
  assert.deepEqual(withoutStrays(['1.2', '20240101', '3fa9c1b', '42', undefined]), [true, false, false, true, false]);
  assert.deepEqual(withoutStrays(['20240101']), [true]);
});
