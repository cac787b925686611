// Samples of the languages' manifests and lock files, and a way to read them without a folder.
import { read as cargo } from '../../src/rules/languages/cargo/read.ts';
import { read as go } from '../../src/rules/languages/go/read.ts';
import { read as node } from '../../src/rules/languages/node/read.ts';
import { read as python } from '../../src/rules/languages/python/read.ts';

export function readFiles(language, files, use = {}) {
  const tree = {
    paths: Object.keys(files).sort(),
    has: (path) => Object.hasOwn(files, path),
    text: (path) => files[path],
    head: (path) => files[path].slice(0, 1 << 16),
    shown: (path) => path,
  };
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
  'requirements.txt': `-i https://example.org\nC[x]==1 ; os_name == 'posix' \\\n  --hash=sha256:${SUM} # via a\n`,
};

export const withPyproject = (name) => ({ 'pyproject.toml': PYPROJECT, [name]: PYTHON[name] });
