import assert from 'node:assert/strict';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { sourceTables } from '../../../../src/rules/cargo/sources.ts';
import { holds } from '../../../../src/rules/go/packages.ts';
import { LANGUAGES } from '../../../../src/rules/index.ts';
import { commonSettings, hidden } from '../../../../src/rules/languages/user.ts';
import { CARGO, GO, NPM, PNPM, SUM, readFiles, withPyproject } from '../../../support/manifests.js';

test('a Cargo project becomes stubs that no edit of its code or its description changes', () => {
  const reading = readFiles('cargo', CARGO);
  assert.deepEqual(
    Object.keys(reading.files)
      .filter((path) => path.endsWith('.rs'))
      .sort(),
    ['b.rs', 'm/c/src/lib.rs', 'src/main.rs'],
  );
  assert.deepEqual(
    [reading.chosen, reading.least.version, reading.wished, reading.isVendored],
    [['a'], '1.85', '1.90.0', false],
  );
  const described = CARGO['Cargo.toml'].replace('build =', '# why\ndescription = "new"\nbuild =');
  assert.deepEqual(
    readFiles('cargo', { ...CARGO, 'Cargo.toml': described, 'src/main.rs': 'x', 'src/more.rs': '' }).files,
    reading.files,
  );
  assert.equal(readFiles('cargo', { ...CARGO, 'vendor/b/Cargo.toml': '' }).isVendored, true);
});

test('one name and version from two sources are two crates, in two folders', () => {
  const reading = readFiles('cargo', CARGO);
  assert.deepEqual(
    reading.lock.crates.map(({ path }) => path),
    [`${SUM}.crate`, `git/${SUM.slice(0, 40)}/b-1.0.0`],
  );
  const text = Object.values(sourceTables(reading, reading.lock.crates)).join('');
  assert.equal(new Set(text.match(/^directory = .*/gm)).size, 2);
  assert.match(
    text,
    /git = "https:\/\/example.org\/b"\n"tag" = "v1"\n[^]*\[registries."r"\]\nindex = "sparse\+https:\/\/example.org\/"/,
  );
});

test("a Go project's imports are those that its programs reach", () => {
  const { builds, imports, items, least, preferred } = readFiles('go', {
    ...GO,
    'tools/t.go': 'package tools\nimport "example.org/lint"\n',
    'a_windows.go': 'package main\nimport "w"\n',
  });
  assert.deepEqual(
    [builds[0].targets, imports, least.version, preferred],
    [['example.org/a'], ['example.org/B/x', 'net/http'], '1.22.1', '1.23.0'],
  );
  assert.deepEqual(
    items.map(({ path, aside = false }) => [path, aside]),
    [
      ['example.org/!b/@v/v1.0.0.zip', false],
      ['example.org/!b/@v/v1.0.0.mod', true],
      ['example.org/old/@v/v1.0.0.zip', true],
    ],
  );
});

test("a build constraint is worked out as Go's operators are", () => {
  const { expression } = fc.letrec((tie) => ({
    expression: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom('linux', 'windows'),
      fc.constantFrom('!linux', '!windows'),
      tie('expression').map((one) => `!(${one})`),
      fc.tuple(tie('expression'), fc.constantFrom(' && ', ' || '), tie('expression')).map((parts) => parts.join('')),
    ),
  }));
  const oracle = (text) => new Function('linux', 'windows', `return ${text}`)(true, false);
  fc.assert(
    fc.property(expression, (text) => holds(text, ['linux']) === oracle(text)),
    { seed: 1, numRuns: 500 },
  );
});

test("npm's and pnpm's lock files give this system's packages, and tell those for the build alone", () => {
  const listed = ({ items }) => items.map(({ path, sum, dev = false }) => [path, sum, dev]);
  const npm = readFiles('node', NPM);
  assert.deepEqual(listed(npm), [
    ['@s/real/1.0.0.tgz', 'sha512:01', false],
    ['d/2.0.0.tgz', undefined, true],
  ]);
  assert.deepEqual(npm.plan, {
    packages: [
      { folder: 'w/b/', scripts: [] },
      { folder: '', scripts: ['build'] },
    ],
    commands: { a: 'a.js' },
  });
  assert.equal(npm.least.version, '20.19');
  const pnpm = readFiles('node', PNPM);
  assert.deepEqual(listed(pnpm), [
    ['b/1.0.0.tgz', 'sha512:01', false],
    ['@s/c/2.0.0.tgz', 'sha512:02', false],
    ['d/3.0.0.tgz', 'sha512:03', true],
  ]);
  assert.match(pnpm.tool.version, /^9\./);
  const first = {
    dependencies: { a: { version: 'npm:b@1.0.0', dependencies: { c: { version: '2.0.0' }, d: { bundled: true } } } },
  };
  assert.deepEqual(
    listed(readFiles('node', { ...NPM, 'package-lock.json': JSON.stringify(first) })).map(([path]) => path),
    ['b/1.0.0.tgz', 'c/2.0.0.tgz'],
  );
});

test('a package that the application needs is installed, although the lock file marks it for development', () => {
  const packages = {
    '': { dependencies: { a: '1' }, devDependencies: { b: '1' } },
    'node_modules/a': { version: '1', dependencies: { c: '1' } },
    'node_modules/b': { version: '1', dev: true },
    'node_modules/c': { version: '1', dev: true, dependencies: { b: '2' } },
    'node_modules/c/node_modules/b': { version: '2', dev: true },
  };
  const { items, files, notices } = readFiles('node', { ...NPM, 'package-lock.json': JSON.stringify({ packages }) });
  assert.deepEqual(
    items.filter(({ dev }) => dev).map(({ path }) => path),
    ['b/1.tgz'],
  );
  assert.equal(files['package-lock.json'].match(/"dev":true/g).length, 1);
  assert.match(notices[0], /marks node_modules\/c, node_modules\/c\/node_modules\/b as for development/);
});

test("each of Python's lock files gives its packages' sums", () => {
  for (const name of ['uv.lock', 'poetry.lock', 'pylock.toml', 'requirements.txt']) {
    const { graph, lockFile, least } = readFiles('python', withPyproject(name));
    const { version, sums } = graph.nodes.find((node) => node.name === 'c');
    assert.deepEqual([lockFile, version, sums, least.version], [name, '1', [SUM], '3.10']);
  }
  assert.equal(
    readFiles('python', withPyproject('poetry.lock')).graph.nodes[0].extras.x[0].marker,
    '(python_version < "3.11")',
  );
  assert.equal(readFiles('python', { 'requirements.txt': 'c==1\n' }).graph, undefined);
});

test('a damaged lock file, and a path out of the project, are named with their file', () => {
  const fails = (language, files, message) => assert.throws(() => readFiles(language, files), { message });
  fails('cargo', { ...CARGO, 'Cargo.lock': 'a = 1\n<<<<<<< HEAD\n' }, /Cargo\.lock:2: it has merge conflict markers/);
  fails(
    'cargo',
    { ...CARGO, 'Cargo.lock': CARGO['Cargo.lock'].replace('"b"', '"../b"') },
    /Cargo\.lock: a package has the name "\.\.\/b"/,
  );
  fails(
    'cargo',
    { ...CARGO, 'Cargo.toml': CARGO['Cargo.toml'].replace('"b.rs"', '"../b.rs"') },
    /Cargo\.toml: it names \.\.\/b\.rs, which is outside/,
  );
  fails('go', { ...GO, 'go.sum': 'a/../../b v1 h1:A\n' }, /go\.sum:1: this is not a module/);
  fails('node', { ...NPM, 'package-lock.json': '{\n"a" 1}' }, /package-lock\.json:2: it is not JSON/);
  fails('node', { ...PNPM, 'pnpm-lock.yaml': 'lockfileVersion: 12' }, /pnpm-lock\.yaml: its lockfileVersion is 12/);
});

test("of the user's settings, a client gets those for the network, and a log none of their secrets", async (t) => {
  const home = fs.mkdtempSync(join(tmpdir(), 'home-'));
  t.after(() => fs.rmSync(home, { recursive: true }));
  const files = {
    '.cargo/config.toml':
      '[build]\nrustc-wrapper = "a"\n[http]\ncainfo = "ca.pem"\n[registry]\ntoken = "Bearer cargo-token"\n',
    '.config/go/env': 'GOPROXY=file:///proxy,https://u:go-token@example.org\nGOPRIVATE=example.org\nGOFLAGS=-race\n',
    '.npmrc': 'registry=https://example.org/npm\n_authToken=${TOKEN}\nprefix=/opt\n',
    '.config/uv/uv.toml': '[[index]]\nurl = "https://uv-token@example.org/uv"\ndefault = true\n',
    '.config/pip/pip.conf': '[global]\nfind-links =\n  /a\n  /b\nuser = true\n',
    '.netrc': 'machine example.org login u password netrc-token\n',
    '.gitconfig': '[core]\n\tsshCommand = a\n[url "https://git-token@example.org/"]\n\tinsteadOf = a:\n',
  };
  for (const [path, text] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(home, path)), { recursive: true });
    fs.writeFileSync(join(home, path), text);
  }
  const user = { home, config: join(home, '.config'), env: { TOKEN: 'npm-token' } };
  const all = [
    commonSettings(user),
    ...(await Promise.all(
      ['cargo', 'go', 'node', 'python'].map((name) => LANGUAGES[name].settings(user, home + '/none')),
    )),
  ];
  const [, cargo, go, node, python] = all;
  assert.doesNotMatch(JSON.stringify(all), /rustc-wrapper|-race|prefix|PIP_USER|sshCommand/);
  assert.deepEqual([cargo.paths, go.paths, go.needs], [[join(home, 'ca.pem')], ['/proxy'], ['command(git)']]);
  assert.match(node.home['.npmrc'], /^\/\/example.org\/npm\/:_authToken=npm-token$/m);
  assert.deepEqual([python.env.PIP_INDEX_URL, python.env.PIP_FIND_LINKS], ['https://uv-token@example.org/uv', '/a /b']);
  const log = ['cargo', 'go', 'npm', 'uv', 'netrc', 'git'].map((name) => `${name}-token`).join(' ');
  assert.equal(
    hidden(
      log,
      all.flatMap(({ secrets }) => secrets),
    ),
    '*** *** *** *** *** ***',
  );
});
