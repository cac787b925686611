// The readers of the languages' manifests and lock files. Each file is damaged in turn, within a sound project.
import { findingsIn } from '../../src/project/readers/index.ts';
import { decodeText } from '../../src/text/read.ts';
import { CARGO, GO, MANIFESTS, NPM, PNPM, PYTHON, readFiles, withPyproject } from '../support/manifests.js';
import { BERRY, BUN, NPM_WITH_GIT, YARN } from '../support/node-locks.js';

const parsers = (language, files, ...names) =>
  names.map((name) => [
    name,
    { sample: files[name], parse: (bytes) => readFiles(language, { ...files, [name]: decodeText(bytes, name) }) },
  ]);

const REGISTRIES = {
  '.yarnrc': '"@a:registry" "https://example.org"\n',
  '.yarnrc.yml': 'npmScopes:\n  a:\n    npmRegistryServer: https://example.org\n',
  'bunfig.toml': '[install.scopes]\na = { url = "https://example.org" }\n',
};
const INDEXES = {
  'uv.toml': 'find-links = ["a"]\n[[index]]\nname = "a"\nurl = "https://example.org"\nexplicit = true\n',
  Pipfile: '[[source]]\nname = "a"\nurl = "https://example.org"\n[packages]\nb = { index = "a" }\n',
};

const STAMPED = {
  'go.mod': 'module example.org/a\n',
  'version.go': 'package main\nconst none = "none"\nvar (\n\tversion = "dev" // a\n\tcommit, date = none, ``\n)\n',
  'build.sh': 'V=$(git describe)\ngo build -ldflags "-X main.version=$V"\n',
  '.goreleaser.yml':
    'builds:\n  - main: .\n    binary: "{{ .ProjectName }}"\n    env: [CGO_ENABLED=0]\n    flags: [-tags=a]\n    ldflags: -X main.date={{ .Date }}\n    overrides: [{ goos: linux, goarch: amd64, tags: [b] }]\n',
};
const release = { version: '1.0', tag: 'v1.0', commit: 'abc', time: 0 };
const stamping = Object.keys(STAMPED)
  .slice(1)
  .map((name) => [
    `Go's stamps in ${name}`,
    {
      sample: STAMPED[name],
      parse: (bytes) => readFiles('go', { ...STAMPED, [name]: decodeText(bytes, name) }, { release }),
    },
  ]);

export const LANGUAGE_PARSERS = Object.fromEntries([
  ...parsers('cargo', CARGO, 'Cargo.toml', 'Cargo.lock', '.cargo/config.toml', 'rust-toolchain.toml'),
  ...parsers('go', GO, 'go.mod', 'go.sum', 'main.go'),
  ...stamping,
  ...parsers('node', NPM, 'package.json', 'package-lock.json'),
  ...parsers('node', PNPM, 'pnpm-lock.yaml', 'pnpm-workspace.yaml'),
  ...Object.entries({ 'Yarn 1': YARN, 'Yarn 4': BERRY, Bun: BUN, 'npm with git': NPM_WITH_GIT }).flatMap(
    ([client, files]) =>
      parsers('node', files, Object.keys(files).at(-1)).map(([name, parser]) => [`${name} of ${client}`, parser]),
  ),
  ...parsers('node', { ...NPM, ...REGISTRIES }, ...Object.keys(REGISTRIES)),
  ...parsers('python', { ...withPyproject('uv.lock'), ...INDEXES }, ...Object.keys(INDEXES)),
  ...Object.keys(PYTHON).flatMap((name) => parsers('python', withPyproject(name), name)),
  ...parsers('python', withPyproject('poetry.lock'), 'pyproject.toml'),
]);

/** The readers of a project's description, on a source that has one file. */
export const READER_PARSERS = Object.fromEntries(
  Object.entries(MANIFESTS).map(([name, [sample]]) => {
    function parse(bytes) {
      const text = (path, lenient = true) => (path === name ? decodeText(bytes, name, lenient) : '');
      const project = { folder: '/folder', path: (path) => path, text: (path, lenient = false) => text(path, lenient) };
      const matching = (pattern) => [name].filter((path) => pattern.test(path));
      return findingsIn({ project, paths: [name], has: (path) => path === name, matching, text, head: text });
    }
    return [`facts in ${name}`, { sample, parse }];
  }),
);
