// Samples of the languages' manifests and lock files, and a way to read them without a folder.
import { read as cargo } from '../../src/rules/cargo/read.ts';
import { read as go } from '../../src/rules/go/read.ts';
import { read as node } from '../../src/rules/node/read.ts';
import { read as python } from '../../src/rules/languages/python/read.ts';

export const treeWith = (files) => ({
  paths: Object.keys(files).sort(),
  has: (path) => Object.hasOwn(files, path),
  text: (path) => files[path],
  head: (path) => files[path].slice(0, 1 << 16),
  shown: (path) => path,
});

export function readFiles(language, files, use = {}) {
  const tree = treeWith(files);
  return { cargo, go, node, python }[language](tree, { language, top: '', own: true, options: [], ...use }, 'amd64');
}

export const SUM = 'ab'.repeat(32);

export const CARGO = {
  'Cargo.toml':
    '[package]\nname = "a"\nedition.workspace = true\nbuild = "b.rs"\n[workspace]\nmembers = ["m/*"]\n[workspace.package]\nedition = "2024"\n[dependencies]\nb = { version = "1", registry = "r" }\nc = { path = "m/c" }\n[[bin]]\nname = "x"\n',
  'Cargo.lock': `version = 4\n[[package]]\nname = "a"\nversion = "1.0.0"\n[[package]]\nname = "b"\nversion = "1.0.0"\nsource = "sparse+https://example.org/"\nchecksum = "${SUM}"\n[[package]]\nname = "b"\nversion = "1.0.0"\nsource = "git+https://example.org/b?tag=v1#${SUM.slice(0, 40)}"\n`,
  '.cargo/config.toml': '[source.crates-io]\nreplace-with = "v"\n[source.v]\ndirectory = "vendor"\n',
  'rust-toolchain.toml': '[toolchain]\nchannel = "1.90.0"\n',
  'm/c/Cargo.toml': '[package]\nname = "c"\n',
  'm/c/src/lib.rs': '',
  'src/main.rs': '',
};

export const GO = {
  'go.mod':
    'module "example.org/a" // it\n\ngo 1.22.1\ntoolchain go1.23.0\nrequire (\n\texample.org/B v1.0.0 // indirect\n)\nreplace example.org/c => ./c\n',
  'go.sum': 'example.org/B v1.0.0 h1:AA==\nexample.org/B v1.0.0/go.mod h1:AB==\nexample.org/old v1.0.0 h1:AC==\n',
  'c/go.mod': 'module example.org/c\n',
  'c/c.go': 'package c\nimport "net/http"\n',
  'main.go':
    '//go:build linux && !(arm || tools)\n\n/* "not" */\npackage main\n\nimport (\n\tb "example.org/B/x" // "nor"\n\t"example.org/c"\n)\n\nfunc main() { print("this") }\n',
};

export const NPM = {
  'package.json':
    '{"name":"@s/a","bin":"./a.js","engines":{"node":"^20.19 || >=22"},"scripts":{"build":"b"},"workspaces":["w/**"],"dependencies":{"b":"file:w/b"}}',
  'w/b/package.json': '{"name":"b"}',
  'package-lock.json': JSON.stringify({
    packages: {
      'node_modules/b': { link: true },
      'node_modules/c': {
        name: '@s/real',
        version: '1.0.0',
        resolved: 'https://example.org/npm/@s/real/-/real-1.0.0.tgz',
        integrity: 'sha1-AA== sha512-AQ==',
      },
      'node_modules/c/node_modules/d': { version: '2.0.0', dev: true },
      'node_modules/e': { version: '1.0.0', optional: true, os: ['darwin'] },
    },
  }),
};

export const PNPM = {
  'package.json': '{"bin":{"a":"a.js"},"packageManager":"pnpm@9.1.0"}',
  'pnpm-workspace.yaml': 'packages:\n  - "!x"\n',
  'pnpm-lock.yaml': `lockfileVersion: '9.0'
importers:
  .:
    dependencies:
      b: { specifier: ^1, version: 1.0.0(c@2.0.0) }
packages:
  b@1.0.0: { resolution: { integrity: sha512-AQ== } }
  '@s/c@2.0.0': { resolution: { integrity: sha512-Ag== } }
  d@3.0.0: { resolution: { integrity: sha512-Aw== } }
  e@1.0.0: { resolution: { integrity: sha512-BA== }, cpu: [arm64] }
snapshots:
  b@1.0.0(c@2.0.0): { dependencies: { c: '@s/c@2.0.0' } }
  '@s/c@2.0.0': {}
`,
};

const PYPROJECT =
  '[project]\nname = "A_b"\nrequires-python = ">=3.10,<4"\ndependencies = ["c[x]>=1; os_name == \'posix\'"]\n[build-system]\nrequires = ["d"]\n';

export const PYTHON = {
  'uv.lock': `[[package]]\nname = "a-b"\nsource = { editable = "." }\ndependencies = [{ name = "c", extra = ["x"] }]\n[[package]]\nname = "c"\nversion = "1"\nsdist = { hash = "sha256:${SUM}" }\n[package.optional-dependencies]\nx = [{ name = "a-b" }]\n`,
  'poetry.lock': `[[package]]\nname = "C"\nversion = "1"\nfiles = [{ hash = "sha256:${SUM}" }]\n[package.dependencies]\ne = { optional = true, python = "<3.11" }\n[package.extras]\nx = ["e (>=1)"]\n`,
  'pylock.toml': `[[packages]]\nname = "c"\nversion = "1"\nmarker = "os_name == 'posix'"\nwheels = [{ hashes = { sha256 = "${SUM}" } }]\n`,
  'pdm.lock': `[[package]]\nname = "c"\nversion = "1"\ngroups = ["default"]\nmarker = "os_name == 'posix'"\nfiles = [{ hash = "sha256:${SUM}" }]\n[[package]]\nname = "own"\npath = "./libs/own"\ngroups = ["default"]\n[[package]]\nname = "d"\ngroups = ["dev"]\n`,
  'Pipfile.lock': JSON.stringify({
    default: {
      C: { version: '==1', hashes: [`sha256:${SUM}`], markers: "os_name == 'posix'" },
      own: { path: 'libs/own' },
    },
    develop: { d: { version: '==1' } },
  }),
  'requirements.txt': `-i https://example.org\nC[x]==1 ; os_name == 'posix' \\\n  --hash=sha256:${SUM} # via a\n`,
};

export const withPyproject = (name) => ({ 'pyproject.toml': PYPROJECT, [name]: PYTHON[name] });

/** One project in each kind of file, behind values that are not its own. After the text come the fields that it lacks. */
export const MANIFESTS = {
  'package.json': [
    String.raw`{ "author": { "name": "Some Body", "url": "https://example.org/~body" }, "scripts": { "version": "9" },
  "description": "Faster \"wc\" for the caf\u00e9", "homepage": "https:\/\/example.org\/probe",
  "license": { "type": "MIT" }, "name": "@scope/probe", "version": "1.2.3" }`,
  ],
  'Cargo.toml': [
    String.raw`[dependencies.other]
version = "9"
[package]
name = 'probe'
repository = "https://example.org/probe"
version.workspace = true
license = { workspace = true }
description = """
Faster "wc" \
  for the caf\u00e9"""
[workspace.package]
version = "1.2.3"
license = "MIT"
[package.metadata]
homepage = "https://example.org/other"
`,
  ],
  'pyproject.toml': [
    String.raw`[project]
authors = [{ name = "Some Body" }]
description = "Faster \"wc\" for the caf\u00e9"
name = "probe"
version = "1.2.3"
license = { text = "MIT" }
urls = { Issues = "https://example.org/issues", "Home page" = "https://example.org/probe" }
`,
  ],
  'setup.py': [
    String.raw`"""
NAME = "other"
"""
NAME = 'probe'  # version="9"
other = Extension(name="other")
setuptools.setup(
    ext_modules=[Extension(name="other")], long_description="""a ) b""",
    name=NAME,
    version="1.2" + '.3',
    description=('Faster "wc" '
                 u'for the caf\xe9'),
    license="MIT", url=r"https://example.org/probe")
`,
  ],
  'setup.cfg': [
    `[other]
name = other
[metadata]
name = probe
version: 1.2.3
description = Faster "wc"
  for the café
license = MIT
project_urls =
  Source Code = https://example.org/probe
`,
  ],
  'go.mod': ['// module other\nmodule "example.org/probe/v2" // it\n', 'version summary license homepage'],
  'meson.build': [
    `# project('other')
project('probe', ['c'], default_options: ['a=(', 'version: 9'], meson_version: '>=0.50',
  version : '1.2.3', license: ['MIT'])
`,
    'summary homepage',
  ],
  'CMakeLists.txt': [
    String.raw`#[[
project(other VERSION 9)
]]
set(MINOR 2 CACHE STRING "a (b")
PROJECT (probe DESCRIPTION "Faster \"wc\" for the café" # VERSION 9
  VERSION 1.${'$'}{MINOR}.3 HOMEPAGE_URL [=[https://example.org/probe]=])
`,
    'license',
  ],
  'configure.ac': [
    `dnl AC_INIT([other], [9])
m4_define([minor], [2])
m4_define([whole], [1.minor.3])
AC_INIT([GNU Probe], [whole], [Body, Some (bugs) <a@example.org>], [],
  [https://example.org/probe])
`,
    'summary license',
  ],
  'debian/control': [
    `Source: other
Homepage: https://example.org/probe

Package: probe
Version: 1:1.2.3
Description: Faster "wc" for the café
 Version: 9

Package: other
Description: of another package
`,
    'license',
  ],
  'rpm/probe.spec': [
    `%global minor 2
# Name: other
Name: probe
Version: 1.%{minor}.3%{?snapshot}
Summary: Faster "wc" for the café
License: MIT
URL: https://example.org/%name
%package other
Summary: of another package
`,
  ],
  PKGBUILD: [
    String.raw`_name=probe
pkgname=("$_name" # isn't (other)
  other)
pkgver=1.2.3 # now
pkgdesc="Faster \"wc\" for"' the café'
license=('MIT')
url=https://example.org/$pkgname
package_other() {
pkgdesc='of another package'
}
`,
  ],
};
