// The readers of the languages' manifests and lock files. Each file is damaged in turn, within a sound project.
import { findingsIn } from '../../src/project/readers/index.ts';
import { decodeText } from '../../src/text/read.ts';
import { CARGO, GO, MANIFESTS, NPM, PNPM, PYTHON, readFiles, withPyproject } from '../support/manifests.js';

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

export const LANGUAGE_PARSERS = Object.fromEntries([
  ...parsers('cargo', CARGO, 'Cargo.toml', 'Cargo.lock', '.cargo/config.toml', 'rust-toolchain.toml'),
  ...parsers('go', GO, 'go.mod', 'go.sum', 'main.go'),
  ...parsers('node', NPM, 'package.json', 'package-lock.json'),
  ...parsers('node', PNPM, 'pnpm-lock.yaml', 'pnpm-workspace.yaml'),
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
