import assert from 'node:assert/strict';
import { test } from 'node:test';
import { loadTraces } from '../../../../../src/ecosystems/index.ts';
import { askersAmong, buildFilesOf } from '../../../../../src/project/review/build-files.ts';

const TRACES = await loadTraces();

/** Files in memory. */
function askers(texts) {
  const all = new Map(Object.entries(texts));
  const files = { all, has: (path) => all.has(path), head: (path) => all.get(path) ?? '' };
  return askersAmong(buildFilesOf(files, TRACES), files, TRACES);
}

/** The last file of each asks. */
const ASKING = [
  { Makefile: 'V := $(shell git describe --tags)' },
  { Makefile: 'V := $(shell $(GIT) -C $(top) log -1 --format=%h)' },
  { Makefile: 'V := $(shell cat .git/HEAD)' },
  {
    Makefile: 'all:\n\t$(MAKE) -C src',
    'src/Makefile': 'include ../mk/v.mk',
    'mk/v.mk': 'V != git rev-list --count @',
  },
  { Makefile: 'v.h:\n\t./tools/stamp > $@', 'tools/stamp': '#!/bin/sh\ngit --no-pager show -s' },
  { Makefile: 'all: a\ninstall: dist\ndist:\n\tgit describe > dist/v' },
  { 'multipackager.sh': 'make release', Makefile: 'all: a\nrelease:\n\tgit describe > v' },
  { 'multipackager.sh': 'cp a "$1/a-$(git tag | tail -n 1)"' },
  {
    'CMakeLists.txt': 'include(Stamp)',
    'cmake/Stamp.cmake': 'execute_process(COMMAND "${GIT_EXECUTABLE}"\n  describe)',
  },
  { 'meson.build': "vcs_tag(input: 'v.in', output: 'v.h')" },
  { 'meson.build': "run_command(program, 'describe', check: false)" },
  { 'autogen.sh': 'autoreconf', 'configure.ac': 'AC_INIT([a], m4_esyscmd([build-aux/git-version-gen .v]))' },
  { 'setup.py': 'setup(use_scm_version=True)' },
  { 'setup.py': 'import versioneer' },
  { 'setup.py': 'from a.about import v', 'a/about.py': 'check_output(["git", "log", "-1"])' },
  { 'pyproject.toml': 'requires = ["hatchling", "hatch-vcs"]' },
  { 'pyproject.toml': '[tool.setuptools_scm]' },
  { 'multipackager.sh': 'cargo build', 'Cargo.toml': 'vergen = "8"' },
  { 'debian/rules': '%:\n\tdh $@', 'CMakeLists.txt': 'execute_process(COMMAND git rev-parse HEAD)' },
  { 'rpm/a.spec': 'Version: %(git describe)' },
  { PKGBUILD: 'pkgver() {\n  git describe --long\n}' },
  { 'mplayer.toml': '[build]\nscript = """\ncc -DV=$(git describe) a.c\n"""' },
  { 'mplayer.toml': '[build]\nscript = "./stamp.sh"', 'stamp.sh': 'git describe' },
];

const SILENT = [
  {
    'mplayer.toml': 'summary = "a nicer git log"\n[build]\nscript = "make"\n[files]\ntidy = "/usr/bin/"',
    tidy: 'git log',
  },
  { Makefile: 'a: a.c', 'README.md': 'git describe', 'release.sh': 'git describe', '.github/Makefile': 'git describe' },
  { Makefile: '# V = $(shell git describe)\nall:' },
  {
    Makefile: 'all: a\n.PHONY: dist\ndist:\n\tgit archive -o a-$$(git describe).tar HEAD\nrelease: dist\n\tgit tag v1',
  },
  { Makefile: 'install:\n\tinstall git-root $(DESTDIR)/usr/bin', 'git-root': 'git rev-parse --show-toplevel' },
  { 'multipackager.sh': 'cp a "$1"', Makefile: 'V = $(shell git describe)' },
  { 'setup.py': 'setup(url="https://example.org/a.git", description="describe a digit log")' },
  { 'setup.py': 'setup(use_scm_version=True)', 'PKG-INFO': '' },
  { PKGBUILD: 'makedepends=(git)\nsource=(git+https://example.org/a.git#tag=v1)' },
];

test('a question to git is found in whatever the build may run', () => {
  for (const files of ASKING) assert.deepEqual(askers(files), Object.keys(files).slice(-1), JSON.stringify(files));
});

test('comments, documents, chores and shipped scripts ask nothing', () => {
  for (const files of SILENT) assert.deepEqual(askers(files), [], JSON.stringify(files));
});
