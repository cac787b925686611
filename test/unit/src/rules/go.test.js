import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { joinWords, wordsIn } from '../../../../src/rules/go/flags.ts';
import { stringsIn } from '../../../../src/rules/go/stamps.ts';
import { readFiles } from '../../../support/manifests.js';

const release = { version: '1.4.0', tag: 'v1.4.0', commit: 'abcdef0123', time: 1e9 };
const DATE = '2001-09-09T01:46:40Z';
const main = (text = '') => `package main\n${text}\nfunc main() {}\n`;
const read = (files, use) => readFiles('go', { 'go.mod': 'module example.org/a\n', ...files }, { release, ...use });
const stampsOf = (files, use) => read(files, use).builds[0].stamps;

test('only variables that the linker can set are strings', () => {
  const text = `const none = "none"
var a, b string // c
var (
\td = "x // y"
\te string = \`z\`
\tf = none
\tg = other.Value
\th = run()
\ti = "a" + b
\tj int
\tk = true
\tl = struct {
\t\tm string
\t}{}
)
/*
var n string
*/
func o() {
\tvar p string
}
`;
  const expected = { a: '', b: '', d: 'x // y', e: 'z', f: 'none', g: '= other.Value' };
  assert.deepEqual(Object.fromEntries(stringsIn(text)), expected);
});

test('the usual variables are stamped where they have a placeholder', () => {
  const stamps = stampsOf({
    'main.go': main(
      'import (\n"example.org/a/internal/version"\n"example.org/a/wire"\n)\nvar (\n\tversion = "v0.0.0"\n\tdate string\n\tgoVersion string\n)',
    ),
    'internal/version/v.go': 'package version\nvar Version = "2.0"\nvar GitCommit = "unknown"\n',
    'wire/wire.go': 'package wire\nvar Version string\n',
    'unused/version.go': 'package unused\nvar Version string\n',
  });
  const expected = { 'main.version': 'v1.4.0', 'main.date': DATE };
  assert.deepEqual(stamps, { ...expected, 'example.org/a/internal/version.GitCommit': 'abcdef0123' });
  assert.deepEqual(stampsOf({ 'main.go': main('var date, version string\nvar _ = flag(&version, &date)') }), {});
  assert.deepEqual(stampsOf({ 'main.go': main('var date string') }), {});
});

test("a makefile's -X flags name the variables, and tell their form", () => {
  const files = {
    'go.mod': 'module example.org/a\nrequire example.org/common v1.0.0\n',
    'main.go': main('import "example.org/a/x"\nvar mode = "dev"'),
    'x/x.go': 'package x\nvar Build, Rev, When = "0.9", "", ""\n',
    Makefile: `V := $(shell git describe --tags)\nR = $(shell git rev-parse --short HEAD)\nall:
\tgo build -ldflags "-X $(PKG)/x.Build=$(V) -X '$(PKG)/x.Rev=$(R)' -X $(PKG)/x.When=$(shell date +%s) -X main.mode=test -X example.org/common/v.Version=$(VERSION)"\n`,
  };
  assert.deepEqual(stampsOf(files), {
    'example.org/a/x.Build': 'v1.4.0',
    'example.org/a/x.Rev': 'abcdef0',
    'example.org/a/x.When': '1000000000',
    'example.org/common/v.Version': '1.4.0',
  });
  assert.equal(stampsOf(files, { release: { ...release, isGuess: true } })['example.org/a/x.Build'], undefined);
});

const RELEASED = {
  'cmd/server/main.go': main('var version, note, built string'),
  'cmd/server/fast.go': '//go:build fast && !cgo\n\npackage main\nimport "net/http"\n',
  'cmd/client/main.go': main('var commit = "0"'),
  'cmd/probe/main.go': main(),
  '.goreleaser.yaml': `env: [CGO_ENABLED=0]
builds:
  - { id: arm, main: ./cmd/server, binary: ad, goarch: [arm64], tags: [slow] }
  - main: ./cmd/server
    binary: bin/{{ .ProjectName }}d
    tags: [fast]
    flags: [-trimpath, -toolexec=x]
    env: [CC=musl-gcc]
    hooks: { post: upx }
    ldflags:
      - -s -w -extldflags=-static -X main.version={{ .Tag }} -X "main.note=a b" -X main.gone=1
      - -X main.built={{ time "2006" }} -X main.key={{ .Env.KEY }}
  - { dir: cmd/client, binary: actl }
  - { main: ./cmd/probe, binary: probe, goos: [windows] }
  - { main: ./cmd/probe, binary: probe.test, command: test }
`,
};

test("GoReleaser's builds for Linux decide the programs and their flags, and what is not honoured is named", () => {
  const { builds, notices } = read(RELEASED);
  assert.deepEqual(
    builds.map(({ name, targets, flags, env, stamps, imports }) => [name, ...targets, flags, env, stamps, imports]),
    [
      [
        ...['ad', 'example.org/a/cmd/server', ['-tags=fast'], { CGO_ENABLED: '0' }],
        ...[{ 'main.version': 'v1.4.0', 'main.note': 'a b', 'main.built': DATE }, ['net/http']],
      ],
      ['actl', 'example.org/a/cmd/client', [], { CGO_ENABLED: '0' }, { 'main.commit': 'abcdef0123' }, []],
    ],
  );
  assert.equal(
    notices[0],
    '.goreleaser.yaml: not honoured: builds.env (CC), builds.flags (-toolexec=x), builds.ldflags (-extldflags=-static), builds.ldflags (-X main.key), builds.hooks, builds.command (test)',
  );
  assert.match(notices[1], /^left out the programs in cmd\/probe, as \.goreleaser\.yaml does/);
});

test("mplayer.toml has the last word, and its -ldflags are the linker's alone", () => {
  const options = ['-ldflags', '-X main.version=9', './cmd/server'];
  const [build, ...others] = read(RELEASED, { options, env: { CGO_ENABLED: '1' } }).builds;
  assert.deepEqual([build.targets, build.flags, build.env, others], [['./cmd/server'], ['-tags=fast'], {}, []]);
  assert.deepEqual(wordsIn(build.link).slice(-2), ['-X', 'main.version=9']);
});

test('a release file may build a module in a subfolder, and a broken one decides nothing', () => {
  const files = { 'app/go.mod': 'module example.org/app\n', 'app/main.go': main(), 'main.go': main() };
  const { top, builds } = read({ ...files, '.goreleaser.yml': 'builds: [{ dir: app }]' });
  assert.deepEqual([top, builds[0].targets], ['app/', ['example.org/app']]);
  assert.deepEqual(read({ ...files, '.goreleaser.yml': 'builds: [' }).builds[0].targets, ['example.org/a']);
});

test('test helpers, examples and generators stay out without a release file', () => {
  const shipped = ['cmd/a-keygen', 'cmd/ad', 'cmd/protoc-gen-a', 'gui'];
  const others = ['cmd/a-test', 'cmd/example', 'cmd/gen-docs', 'cmd/mockserver', 'cmd/tables', 'parser/try'];
  const files = Object.fromEntries([...shipped, ...others].map((folder) => [`${folder}/main.go`, main()]));
  const { builds } = read({ ...files, 'a.go': 'package a\n//go:generate go run ./cmd/tables\n' });
  assert.deepEqual(
    builds[0].targets,
    shipped.map((folder) => `example.org/a/${folder}`),
  );
});

test("the linker's words come back as they were given", () => {
  const word = fc.stringMatching(/^[a-c =']{1,8}$/);
  fc.assert(
    fc.property(fc.array(word), (words) => assert.deepEqual(wordsIn(joinWords(words)), words)),
    { seed: 1, numRuns: 300 },
  );
});

test("a variable counts by the program's name, or by a value for developers", () => {
  const files = {
    'main.go': main('import "example.org/a/x"\nvar aVersion, tlsVersion string'),
    'x/x.go': 'package x\nvar ToolVersion = "dev"\n',
  };
  assert.deepEqual(Object.keys(stampsOf(files)).sort(), ['example.org/a/x.ToolVersion', 'main.aVersion']);
});

test('a vendor folder counts where Go uses it', () => {
  const files = { 'main.go': main(), 'vendor/modules.txt': '', 'go.sum': '' };
  const isVendored = (go) => read({ ...files, 'go.mod': `module example.org/a\ngo ${go}\n` }).isVendored;
  assert.deepEqual(['1.13', '1.14'].map(isVendored), [false, true]);
});
