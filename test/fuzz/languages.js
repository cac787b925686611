// The readers of the languages' manifests and lock files. Each file is damaged in turn, within a sound project.
import { decodeText } from '../../src/text/read.ts';
import { CARGO, GO, NPM, PNPM, PYTHON, readFiles, withPyproject } from '../support/manifests.js';

const parsers = (language, files, ...names) =>
  names.map((name) => [
    name,
    { sample: files[name], parse: (bytes) => readFiles(language, { ...files, [name]: decodeText(bytes, name) }) },
  ]);

export const LANGUAGE_PARSERS = Object.fromEntries([
  ...parsers('cargo', CARGO, 'Cargo.toml', 'Cargo.lock', '.cargo/config.toml', 'rust-toolchain.toml'),
  ...parsers('go', GO, 'go.mod', 'go.sum', 'main.go'),
  ...parsers('node', NPM, 'package.json', 'package-lock.json'),
  ...parsers('node', PNPM, 'pnpm-lock.yaml', 'pnpm-workspace.yaml'),
  ...Object.keys(PYTHON).flatMap((name) => parsers('python', withPyproject(name), name)),
  ...parsers('python', withPyproject('poetry.lock'), 'pyproject.toml'),
]);
