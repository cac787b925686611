// The readers of the files in which makers describe their packages. Each is damaged within a sound project.
import { deb } from '../../src/ecosystems/deb/format/index.ts';
import { readRelease } from '../../src/plan/release/read.ts';
import { findingsIn } from '../../src/project/readers/index.ts';
import { expandTemplate } from '../../src/text/go-template.ts';
import { decodeText } from '../../src/text/read.ts';
import { APPSTREAM, CARGO_TABLES, GORELEASER, NFPM, SOURCE } from '../support/release-files.js';

const CONVENTIONS = deb.conventions({ type: 'debian', release: 'sid', architecture: 'amd64' });

const SAMPLES = {
  'nfpm.yaml': NFPM,
  '.goreleaser.yaml': GORELEASER,
  'Cargo.toml': CARGO_TABLES,
  'app.metainfo.xml': APPSTREAM,
  Makefile: 'OUT := dist/app-linux-amd64\n$(OUT): cmd/a/main.go\n\t$(GO) build -o $@ $<\n',
};

function parse(name, bytes) {
  const files = { ...SOURCE, 'go.mod': 'module app\n', ...(name === 'Makefile' && { 'nfpm.yaml': NFPM }) };
  files[name] = decodeText(bytes, name, true);
  const [paths, text, has] = [
    Object.keys(files),
    (path) => (has(path) ? files[path] : ''),
    (path) => paths.includes(path),
  ];
  const project = { folder: '/folder', path: (path) => path, text, has };
  const source = {
    project,
    paths,
    has,
    text,
    head: text,
    matching: (pattern) => paths.filter((one) => pattern.test(one)),
  };
  findingsIn(source);
  for (const format of ['deb', 'rpm'])
    readRelease(source, { format, architecture: 'amd64', name: 'app' }, {}, CONVENTIONS);
}

export const RELEASE_PARSERS = {
  ...Object.fromEntries(
    Object.entries(SAMPLES).map(([name, sample]) => [
      `release in ${name}`,
      { sample, parse: (bytes) => parse(name, bytes) },
    ]),
  ),
  "Go's template": {
    sample:
      '{{ if and (eq .A "b") .Env.C -}} {{ $a := printf "%s" .A | title }}{{ else }}{{ replace .A "b" `c` }}{{ end }}',
    parse: (bytes) => expandTemplate(bytes.toString(), { A: 'b', Env: { C: 'd' } }),
  },
};
