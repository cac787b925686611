// What only one language can get wrong.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { checkout, inCheckout } from '../support/git.js';
import { BOOKWORM, build, control, fileInDeb, misses, run, start, unpackDeb, writeFiles } from '../support/harness.js';
import { pyproject } from '../support/language-projects.js';
import { tarball } from '../support/language-registries.js';
import { reasons, withLanguage, without } from '../support/languages.js';
import { unpackaged } from '../support/unpackaged.js';

const TRIXIE = 'debian/trixie/amd64';
const [cargo, go, node, python] = await Promise.all(
  ['cargo', 'go', 'node', 'python'].map((name) => withLanguage(name, TRIXIE)),
);
const commandsIn = async ({ packages }) => fs.readdirSync(join(await unpackDeb(packages[0]), 'usr/bin'));
const field = ({ packages }, name) => run('dpkg-deb', ['--field', packages[0], name]);
const crate = (name, more = '') => `[package]\nname = "${name}"\nversion = "1.0.0"\nedition = "2021"\n${more}`;

test("cargo: a workspace's programs, with its own flags, a crate from git that inherits and has a twin, and a patched one", async () => {
  const remote = checkout({
    'Cargo.toml': '[workspace]\nmembers = ["far"]\n[workspace.package]\nversion = "2.0.0"\n',
    'far/Cargo.toml': '[package]\nname = "faraway"\nversion.workspace = true\n',
    'far/src/lib.rs': 'pub const WORD: &str = "far";\n',
  });
  const commit = inCheckout(remote, 'git rev-parse HEAD').trim();
  // A folder that the user's settings name is there for the client.
  fs.appendFileSync(
    join(cargo.registry.home, '.cargo/config.toml'),
    `[registries.other]\nindex = "file://${remote}"\n`,
  );
  cargo.publish('patched', '1.0.0');
  cargo.registry.crate('faraway', '2.0.0', { 'src/lib.rs': 'pub const WORD: &str = "twin";\n' });
  const folder = unpackaged('choir', {
    'Cargo.toml':
      '[workspace]\nmembers = ["crates/*", "xtask"]\nresolver = "2"\n[workspace.package]\nversion = "3.1.0"\n[patch.crates-io]\npatched = { path = "patched" }\n',
    '.cargo/config.toml': '[build]\nrustflags = ["--cfg", "tuned"]\n',
    'crates/one/Cargo.toml': crate(
      'one',
      `[dependencies]\npatched = "1"\nfar = { package = "faraway", git = "file://${remote}", rev = "${commit}" }\nfaraway = "2"\n`,
    ),
    'crates/one/src/main.rs':
      '#[cfg(tuned)]\nfn main() { print!("{} {} {}", far::WORD, faraway::WORD, patched::WORD); }\n',
    'crates/two/Cargo.toml': crate('two', '[[bin]]\nname = "chorus"\npath = "start.rs"\n[[bench]]\nname = "quick"\n'),
    'crates/two/start.rs': 'fn main() {}\n',
    'crates/two/benches/quick.rs': '',
    'patched/Cargo.toml': crate('patched'),
    'patched/src/lib.rs': 'pub const WORD: &str = "mended";\n',
    'xtask/Cargo.toml': crate('xtask'),
    'xtask/src/main.rs': 'fn main() {}\n',
  });
  const built = await cargo.build(folder);
  assert.match(built.packages[0], /\/choir_3\.1\.0-1_/);
  assert.deepEqual(await commandsIn(built), ['chorus', 'one']);
  assert.equal(await run(join(await unpackDeb(built.packages[0]), 'usr/bin/one')), 'far twin mended');
  assert.match(built.stderr, /left out the programs of xtask/);
});

test('cargo: a build script that wants the network is told so, and one that wants a library gets it', async () => {
  const withScript = (name, code) => {
    const sum = cargo.registry.crate(name, '1.0.0', {
      'build.rs': `fn main() { ${code} }\n`,
      'src/lib.rs': 'pub fn word() -> u8 { 7 }\n',
    });
    return unpackaged('chorus', cargo.files([{ name, version: '1.0.0', sum }], 'w'));
  };
  const { error } = await cargo.build(
    withScript('online', 'std::net::TcpStream::connect("assets.invalid:80").unwrap();'),
    { status: 1 },
  );
  assert.match(error.hint, /seems to need the network/);
  const compiles =
    'let c = std::env::var("OUT_DIR").unwrap() + "/a.c"; std::fs::write(&c, "#include <zlib.h>\\n").unwrap(); assert!(std::process::Command::new("cc").args(&["-fsyntax-only", &c]).status().unwrap().success());';
  assert.match((await cargo.build(withScript('zipper', compiles))).stderr, /found zlib1g-dev for header\(zlib\.h\)/);
});

test('cargo: a later Rust comes from the distribution when a dependency needs one, or the error names both', async () => {
  const sum = cargo.registry.crate(
    'modern',
    '1.0.0',
    { 'src/lib.rs': 'pub fn word() -> u8 { 7 }\n' },
    'rust-version = "1.90"\n',
  );
  const files = cargo.files([{ name: 'modern', version: '1.0.0', sum }], 'w');
  const built = await cargo.build(unpackaged('chorus', files));
  assert.match(built.stderr, /modern\S* needs Rust 1\.90/);
  assert.equal(await cargo.said(built), 'w 7');

  const manifest = files['Cargo.toml'].replace('edition', 'rust-version = "1.999"\nedition');
  const { error } = await cargo.build(unpackaged('chorus', { ...files, 'Cargo.toml': manifest }), { status: 1 });
  assert.match(error.message, /Cargo\.toml needs Rust 1\.999, and debian trixie amd64 has 1\.\d+/);
});

test("cargo: multipackager's layout needs no script, and a shell has the crates", async () => {
  const folder = writeFiles({
    ...cargo.files([cargo.publish('shelled', '1.0.0')], 'laid'),
    'debian/control': control('chorus'),
  });
  assert.equal(await cargo.said(await cargo.build(folder)), 'laid shelled1.0.0');
  const { stdout, stderr } = await start(
    ['shell', '--project', folder, TRIXIE, '--private-network', '--', 'cargo', 'run', '-q', '--release'],
    cargo.options,
  );
  assert.equal(stdout, 'laid shelled1.0.0', stderr);
});

test('go: a workspace, a replaced module, C in a folder of its own, and a replacement from outside', async () => {
  const sum = go.registry.module('example.org/mixed', 'v1.0.0', {
    'mixed.go':
      'package mixed\n\n// #include "c/word.h"\nimport "C"\n\nfunc Word() string { return C.GoString(C.word()) }\n',
    'c/word.h': 'static const char *word(void) { return "from C"; }\n',
  });
  const files = {
    'go.work': 'go 1.21\n\nuse (\n\t./app // the program\n\t./tool\n)\n',
    'app/go.mod':
      'module example.org/app\n\ngo 1.21\n\nrequire (\n\texample.org/mixed v1.0.0\n\texample.org/near v0.0.0\n)\n\nreplace example.org/near => ../near\n',
    'app/go.sum': sum,
    'app/cmd/chorus/main.go':
      'package main\n\nimport ("example.org/mixed"; "example.org/near"; "fmt")\n\nfunc main() { fmt.Print(mixed.Word(), near.Word) }\n',
    'app/cmd/service/main_windows.go': 'package main\n',
    'app/gen.go': '//go:build ignore\n\npackage main\n',
    'near/go.mod': 'module example.org/near\n',
    'near/near.go': 'package near\n\nconst Word = " nearby"\n',
    'tool/go.mod': 'module example.org/tuner\n\ngo 1.21\n',
    'tool/main.go': 'package main\n\nfunc main() {}\n',
  };
  const built = await go.build(unpackaged('choir', files));
  assert.deepEqual([await commandsIn(built), await go.said(built)], [['chorus', 'tuner'], 'from C nearby']);

  const outside = { ...files, 'app/go.mod': files['app/go.mod'].replace('../near', '../../near') };
  assert.match(
    (await go.build(unpackaged('choir', outside), { status: 1 })).error.message,
    /go\.mod: it names \.\.\/\.\.\/near, which is outside/,
  );
});

test("go: without a go.sum, the dependencies' own dependencies are found too", async () => {
  go.publish('inner', '1.0.0');
  go.registry.module('example.org/Choir/outer', 'v1.0.0', {
    'go.mod': 'module example.org/Choir/outer\n\nrequire example.org/Choir/inner v1.0.0\n',
    'word.go': 'package outer\n\nimport "example.org/Choir/inner"\n\nfunc Word() string { return inner.Word() }\n',
  });
  const files = without(go.files([{ name: 'outer', version: '1.0.0' }], 'deep'), 'go.sum');
  assert.equal(await go.said(await go.build(unpackaged('chorus', files))), 'deep inner1.0.0');
});

test('go: a later Go comes from backports, or else from the module proxy', async () => {
  const project = (version) => ({
    'go.mod': `module example.org/chorus\n\ngo ${version}\n`,
    'main.go': 'package main\n\nimport ("os"; "runtime")\n\nfunc main() { os.Stdout.WriteString(runtime.Version()) }\n',
  });
  const backported = await build(unpackaged('chorus', project('1.22')));
  assert.match(await go.said(backported), /^go1\.2[23]\./);
  const folder = unpackaged('chorus', project('1.25.5'));
  assert.equal(await go.said(await build(folder)), 'go1.25.5');
  assert.deepEqual(misses(await build(folder, { args: ['--offline'] })), []);
});

test("go: a developers' makefile gives way to go.mod", async () => {
  const files = { ...go.files([], 'plain'), Makefile: 'all:\n\tdocker run golang go build\ninstall:\n\tgo install\n' };
  const built = await go.build(unpackaged('chorus', files));
  assert.deepEqual(
    [await go.said(built), built.inferred.at(-1).from],
    ['plain', 'go.mod, since Makefile installs nothing'],
  );
});

const GYP = JSON.stringify({ targets: [{ target_name: 'addon', sources: ['addon.c'] }] });
const ADDON =
  '#include <node_api.h>\nNAPI_MODULE_INIT() { napi_value word; napi_create_string_utf8(env, "native", 6, &word); return word; }\n';

test("node: an add-on is compiled offline and leaves only its result, and the package needs the release's Node", async () => {
  const sum = node.registry.npm(
    'addon',
    '1.0.0',
    { 'binding.gyp': GYP, 'addon.c': ADDON, 'index.js': 'module.exports = require("./build/Release/addon.node");\n' },
    { scripts: { install: 'node-gyp rebuild' } },
  );
  const files = node.files([{ name: 'addon', version: '1.0.0', sum }], 'w');
  files['package-lock.json'] = files['package-lock.json'].replace(`"integrity":"${sum}"`, '$&,"hasInstallScript":true');
  const built = await node.build(unpackaged('chorus', files), {
    args: ['--lint', '--test-command', '[ "$(chorus)" = "w native" ]'],
  });
  const modules = join(await unpackDeb(built.packages[0]), 'usr/lib/chorus/node_modules');
  assert.deepEqual(
    fs.readdirSync(modules).filter((name) => !name.startsWith('.')),
    ['addon'],
  );
  assert.deepEqual(fs.readdirSync(join(modules, 'addon/build'), { recursive: true }).sort(), [
    'Release',
    'Release/addon.node',
  ]);
  assert.match(await field(built, 'Depends'), /\bnodejs \(>= 18\)/);
});

test('node: an install script that downloads, and a Node that is too old, are each named', async () => {
  const sum = node.registry.npm(
    'online',
    '1.0.0',
    { 'get.js': 'require("http").get("http://assets.invalid/")\n' },
    { scripts: { postinstall: 'node get.js' } },
  );
  const files = node.files([{ name: 'online', version: '1.0.0', sum }], 'w');
  files['package-lock.json'] = files['package-lock.json'].replace(`"integrity":"${sum}"`, '$&,"hasInstallScript":true');
  assert.match((await node.build(unpackaged('chorus', files), { status: 1 })).error.hint, /seems to need the network/);

  const later = { ...files, 'package.json': files['package.json'].replace('>=18', '^22.12 || >=24') };
  const { error } = await node.build(unpackaged('chorus', later), { status: 1 });
  assert.match(
    `${error.message} ${error.hint}`,
    /needs Node 22\.12, and debian trixie amd64 has 20\.\S+ Build for debian sid/,
  );
});

for (const manager of ['npm', 'pnpm']) {
  test(`node: a workspace of ${manager} has its member's command, and a host's node_modules is not used`, async () => {
    const core = manager === 'pnpm' ? 'workspace:*' : '*';
    const root = manager === 'pnpm' ? { packageManager: 'pnpm@10.1.0' } : { workspaces: ['packages/*'] };
    const folder = unpackaged('chorus', {
      'package.json': JSON.stringify({ name: 'chorus', private: true, ...root }),
      ...(manager === 'pnpm' ? { 'pnpm-workspace.yaml': 'packages:\n  - packages/*\n' } : {}),
      'packages/cli/package.json': JSON.stringify({
        name: 'cli',
        version: '1.0.0',
        bin: { chorus: 'main.js' },
        dependencies: { core },
      }),
      'packages/cli/main.js': '#!/usr/bin/env node\nprocess.stdout.write(require("core"));\n',
      'packages/core/package.json': JSON.stringify({
        name: 'core',
        version: '1.0.0',
        main: 'out.js',
        scripts: {
          build: 'node -e "require(\'is-odd\')(1)" && ' + `${manager} run copy`,
          copy: `${manager} --version && cp in.js out.js`,
        },
        dependencies: { 'is-odd': '3.0.1' },
      }),
      'packages/core/in.js': 'module.exports = `odd ${require("is-odd")(3)}`;\n',
      'node_modules/is-odd/index.js': 'throw new Error("stale");\n',
    });
    // pnpm itself is on no registry of a test's own.
    const built = await build(folder, { triplet: TRIXIE });
    assert.equal(await node.said(built), 'odd true');
    writeFiles({ 'packages/core/in.js': 'module.exports = `even ${require("is-odd")(2)}`;\n' }, folder);
    const edited = await build(folder, { triplet: TRIXIE, args: ['--offline'] });
    assert.deepEqual([await node.said(edited), reasons(edited)], ['even false', []]);
  });
}

test("node: a shell script's package.json changes nothing", async () => {
  const manifest = JSON.stringify({
    bin: { chorus: 'bin/chorus' },
    devDependencies: { absent: '1' },
    scripts: { build: 'absent' },
  });
  const built = await node.build(
    unpackaged('chorus', { 'package.json': manifest, 'package-lock.json': '{', 'bin/chorus': '#!/bin/sh\necho\n' }),
  );
  assert.match(built.inferred.at(-1).value, /^scripts/);
});

test('python: a bundle builds a dependency from its source, runs, passes lintian and names no other path', async () => {
  const source = tarball('raw-1.0.0', { 'pyproject.toml': pyproject('raw'), 'raw.py': 'WORD = "built"\n' });
  const sum = python.registry.python('raw', 'raw-1.0.0.tar.gz', source);
  const files = {
    ...without(python.files([{ name: 'raw' }], 'w'), 'uv.lock'),
    'requirements.txt': `raw==1.0.0 \\\n    --hash=sha256:${sum}\n    # via chorus\n`,
  };
  const check =
    '[ "$(chorus)" = "w built" ] && ! grep -rE "/install_root|/tmp/|/project" /usr/lib/chorus && [ -z "$(dpkg --verify chorus)" ]';
  const built = await python.build(unpackaged('chorus', files), { args: ['--lint', '--test-command', check] });
  assert.equal(await field(built, 'Depends'), 'python3.13');
});

test('python: a back end that the release lacks, or has too old, comes from the registry', async () => {
  const files = { 'pyproject.toml': pyproject('lonely', 'description = "alone"\n'), 'lonely.py': 'WORD = "packed"\n' };
  for (const [requires, back, more] of [
    ['uv_build', 'uv_build', { 'src/lonely/__init__.py': 'WORD = "packed"\n' }],
    ['setuptools>=77', 'setuptools.build_meta', {}],
    ['setuptools>=77', 'setuptools.build_meta', { 'mplayer.toml': '' }],
  ]) {
    const text = `${files['pyproject.toml'].replace('["packer"]', `["${requires}"]`).replace('= "packer"', `= "${back}"`)}license = "MIT"\n`;
    const folder = unpackaged('lonely', {
      'pyproject.toml': text,
      ...(more['src/lonely/__init__.py'] ? {} : { 'lonely.py': files['lonely.py'] }),
      ...more,
    });
    const built = await build(folder, { triplet: BOOKWORM, args: ['--test-command', 'python3 -c "import lonely"'] });
    assert.match(built.stderr, /\(the release has (none|66\.\S+)\), so the build has the registry's/);
    assert.match(
      await fileInDeb(
        built.packages[0],
        `usr/lib/python3/dist-packages/lonely${back === 'uv_build' ? '/__init__' : ''}.py`,
      ),
      /packed/,
    );
  }
});
