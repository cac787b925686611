import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { guessAbout } from '../../../../../src/cli/init/guess.ts';
import { Project } from '../../../../../src/project/project.ts';
import { scratch, writeFiles } from '../../../../support/harness.js';
import { loadStarters } from '../../../../../src/ecosystems/index.ts';

const starters = await loadStarters();
const guess = (files, folder = 'folder') =>
  guessAbout(new Project(writeFiles(files, join(scratch(), folder))), starters, {});

test("name and version come from the build system's own file", () => {
  const files = {
    'meson.build': "project('My_Tool', 'c',\n  meson_version: '>=0.50',\n  version : '1.2')",
    'CMakeLists.txt': 'cmake_minimum_required(VERSION 3.10)\nPROJECT(my-tool\n  VERSION 1.2 LANGUAGES C)',
    'configure.ac': 'AC_INIT([GNU My Tool], [1.2-dev], [bugs@example.org])',
    'package.json': '{\n  "name": "@scope/my-tool",\n  "version": "1.2"\n}',
    'Cargo.toml': '[package]\nrust-version = "1.70"\nname = "my_tool"\nversion = "1.2"',
  };
  for (const [file, text] of Object.entries(files)) {
    const { name, version } = guess({ [file]: text });
    assert.deepEqual([name, version], ['my-tool', text.includes('-dev') ? '1.2~~dev' : '1.2'], file);
  }
});

test('else from the folder, as a name that every format takes', () => {
  const names = { 'Café Olé_v2.0': 'cafe-ole 2.0', '--x$(y)': 'x-y 0.1.0', 語: 'project 0.1.0' };
  for (const [folder, expected] of Object.entries(names)) {
    const { name, version } = guess({ Makefile: 'VERSION = $(shell git describe)' }, folder);
    assert.equal(`${name} ${version}`, expected);
  }
});

test('libraries are those that the sources include and the project does not hold', () => {
  const { libraries } = guess({
    'src/a.c': '#include <stdio.h>\n# include <openssl/evp.h>\n#include <zlib.h>\n#include <sqlite3.h>\n',
    'vendor/sqlite3.h': '',
    'tests/b.c': '#include <png.h>\n',
  });
  assert.deepEqual(libraries, {
    deb: ['zlib1g-dev', 'libssl-dev', 'pkg-config'],
    rpm: ['zlib-devel', 'openssl-devel'],
    arch: ['zlib', 'openssl'],
  });
});

test("the maintainer is the repository's user", () => {
  delete process.env.DEBEMAIL;
  delete process.env.DEBFULLNAME;
  const { maintainer } = guess({ '.git/config': '[user]\n\tname = José M\n\temail = jose@example.org\n' });
  assert.equal(maintainer, 'José M <jose@example.org>');
});
