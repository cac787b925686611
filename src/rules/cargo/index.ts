import type { Language } from '../../contracts/language.ts';
import type { BuildRule } from '../../contracts/rule.ts';
import type { LogSigns } from '../../failure/signs.ts';
import { folderOf } from '../../project/review/files.ts';
import place from '../place.sh';
import programs from '../languages/programs.sh';
import build from './build.sh';
import { mayMakeLibrary } from './libraries.ts';

const language: Language = {
  name: 'cargo',
  title: 'Rust',
  compiler: 'rust',
  commands: ['cargo', 'rustc'],
  marks: /(^|\/)Cargo\.(toml|lock)$/,
  distributed: '/usr/share/cargo/registry',
  read: async (tree, use) => (await import('./read.ts')).read(tree, use),
  client: async () => (await import('./client.ts')).client,
  settings: async (user, _, files) => (await import('./settings.ts')).settingsOf(user, files),
};

const log: LogSigns = {
  decisive: [['test-failed', /^test \S+ \.\.\. FAILED$/]],
  error: [
    ['missing-pkgconfig', /The system library '([^']+)' required by crate/],
    ['missing-pkgconfig', /Could not find directory of (OpenSSL) installation/],
    ['missing-command', /The (pkg-config) command could not be found/],
    ['missing-command', /Could not find '(protoc)'|^\s*is '([\w.+-]+)' not installed\?/],
    ['compile-error', /^error\[E\d+\]: /, { next: /--> ([^\s:]+:\d+)/ }],
  ],
  waiting: /^warning: build failed, waiting for other jobs/,
};

export const cargo: BuildRule = {
  name: 'cargo',
  files: () => ['Cargo.toml'],
  script: place + programs + build,
  test: 'cargo test --release "${locked[@]}" "${CARGO_PACKAGES[@]/#/--package=}" "${OPTIONS[@]}"',
  language,
  embeds: async (source, top) => (await import('./embeds.ts')).embedsIn(source, top),
  suits: (source, top) =>
    /^[ \t]*\[(\[bin\]|workspace)\]/m.test(source.text(`${top}Cargo.toml`)) ||
    mayMakeLibrary(source.text(`${top}Cargo.toml`)) ||
    source.paths.some((path) => path === `${top}src/main.rs` || path.startsWith(`${top}src/bin/`)),
  traces: {
    log,
    tools: [
      {
        name: 'cargo',
        language: 'cargo',
        words: /cargo|maturin|setuptools.rust/i,
        reads: /^(Cargo\.toml|build\.rs)$/,
        states: [{ sign: /.\/\.rustc_info\.json$/, find: (path) => ({ buildFolder: folderOf(path) }) }],
      },
    ],
  },
};
