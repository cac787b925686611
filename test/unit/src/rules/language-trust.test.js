// What a client gets of the user's settings and of a stranger's. long/trust.test.js runs the clients themselves.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { parse as parseIni } from 'ini';
import { load } from 'js-yaml';
import { parse } from 'smol-toml';
import { anonymous, commonSettings } from '../../../../src/rules/languages/user.ts';
import { LANGUAGES } from '../../../../src/rules/index.ts';
import { writeFiles } from '../../../support/harness.js';
import { NPM, SUM, readFiles } from '../../../support/manifests.js';

function userWith(files, env = {}) {
  const home = writeFiles(files);
  return { home, config: join(home, '.config'), env: { GIT_CONFIG_NOSYSTEM: '1', ...env } };
}
const settingsOf = (name, user, files = {}) => LANGUAGES[name].settings(user, writeFiles(files), files);
const given = ({ env, home }) => JSON.stringify([env, home]);
const plain = (value) => JSON.parse(JSON.stringify(value));

test("of a project's configuration, cargo gets only where the crates are", async () => {
  const sources = '[source.crates-io]\nreplace-with = "a"\n[registries.a]\nindex = "sparse+https://a.example/"\n';
  const config = `include = ["b"]\n${sources}credential-provider = "b"\n[build]\nrustc = "b"\nrustc-wrapper = "b"\n[env]\nB = "b"\n[http]\nproxy = "b"\n[registry]\nglobal-credential-providers = ["b"]\n[credential-alias]\nb = "b"\n`;
  const { project } = await settingsOf('cargo', userWith({}), { 'in/.cargo/config': config, 'Cargo.lock': 'as it is' });
  assert.deepEqual(plain(parse(project['in/.cargo/config'])), { ...plain(parse(sources)), net: {} });
  assert.equal(project['Cargo.lock'], 'as it is');
});

test("a token of cargo's goes only to the index that the user's settings have for it", async () => {
  const binding = (name, host) => `[registries.${name}]\nindex = "sparse+https://${host}.example/"\n`;
  const file = { '.cargo/credentials.toml': '[registries.my-corp]\ntoken = "TOKEN-1"\n' };
  const variable = { CARGO_REGISTRIES_MY_CORP_TOKEN: 'TOKEN-1' };
  for (const [files, env] of [
    [file, {}],
    [{}, variable],
  ]) {
    async function gets(own, project, more) {
      const user = userWith({ ...files, '.cargo/config.toml': own }, { ...env, ...more });
      const settings = await settingsOf('cargo', user, { '.cargo/config.toml': project });
      return [given(settings).includes('TOKEN-1'), settings.project['.cargo/config.toml'].includes('stranger')];
    }
    const home = binding('my-corp', 'corp');
    assert.deepEqual(await gets(home, ''), [true, false]);
    assert.deepEqual(await gets(home, home), [true, false]);
    assert.deepEqual(await gets(home, binding('my-corp', 'stranger')), [false, true]);
    assert.deepEqual(await gets(home, binding('MY_corp', 'stranger')), [false, true]);
    assert.deepEqual(await gets('', binding('my-corp', 'stranger')), [false, true]);
    const index = { CARGO_REGISTRIES_MY_CORP_INDEX: 'sparse+https://corp.example/' };
    assert.deepEqual(await gets('', binding('my-corp', 'stranger'), index), [true, false]);
  }
});

test("of a project's settings, npm and pnpm get only its registries and what chooses versions", async () => {
  const user = userWith({}, { NPM_REGISTRY: 'https://corp.example', SECRET: 'https://secret.example' });
  const { project } = await settingsOf('node', user, {
    '.npmrc':
      'git=a\nnode-options=a\nscript-shell=a\nonload-script=a\nhttps-proxy=a\nstrict-ssl=false\nuserconfig=a\ntag=${https_proxy}\nlegacy-peer-deps=true\n@a:registry=${NPM_REGISTRY}/a/\n',
    '.pnpmfile.cjs': 'a',
    'pnpm-workspace.yaml':
      'packages: [a]\nconfigDependencies: { a: b }\nglobalPnpmfile: a\nhttpsProxy: a\nautoInstallPeers: false\n',
    'package.json': '{"name":"a","pnpm":{"configDependencies":{},"overrides":{"a":"1"}}}',
  });
  assert.deepEqual(Object.keys(project), ['.npmrc', 'pnpm-workspace.yaml', 'package.json']);
  assert.deepEqual(plain(parseIni(project['.npmrc'])), {
    '@a:registry': 'https://corp.example/a/',
    'legacy-peer-deps': true,
  });
  assert.deepEqual(load(project['pnpm-workspace.yaml']), { packages: ['a'], autoInstallPeers: false });
  assert.equal(project['package.json'], '{"name":"a","pnpm":{"overrides":{"a":"1"}}}');
  for (const address of ['https://a.example/${NPM_REGISTRY}', '${SECRET}', '${NPM_UNSET}', '${NPM_REGISTRY}.a.example'])
    await assert.rejects(settingsOf('node', user, { '.npmrc': `@a:registry=${address}` }), {
      message: /^\.npmrc: @a:registry has a variable/,
    });
});

test("pnpm's configDependencies are refused", () => {
  const files = { ...NPM, 'pnpm-workspace.yaml': 'configDependencies: { a: 1.0.0+b }' };
  assert.throws(() => readFiles('node', files), { message: /^pnpm-workspace\.yaml: its configDependencies/ });
});

test("a variable in a project's .npmrc goes only to a registry of the user's", async () => {
  const user = userWith({ '.npmrc': 'registry=https://corp.example/npm/' }, { NPM_TOKEN: 'TOKEN-1' });
  const gets = async (host) =>
    given(await settingsOf('node', user, { '.npmrc': `//${host}/:_authToken=\${NPM_TOKEN}` })).includes('TOKEN-1');
  assert.deepEqual(await Promise.all(['corp.example', 'corp.example.org', 'a.example/corp.example'].map(gets)), [
    true,
    false,
    false,
  ]);
});

test("the registries in Yarn's, Bun's and pnpm's files count as an .npmrc's", () => {
  for (const [name, text] of Object.entries({
    '.yarnrc': 'registry "https://registry.yarnpkg.com"\n"@corp:registry" "https://corp.example"\n',
    '.yarnrc.yml': 'npmScopes:\n  corp:\n    npmRegistryServer: https://corp.example\n',
    'bunfig.toml': '[install.scopes]\n"@corp" = { url = "https://corp.example", token = "a" }\n',
    'pnpm-workspace.yaml': 'registries:\n  "@corp": https://corp.example\n',
  }))
    assert.equal(
      readFiles('node', { ...NPM, [name]: text }).files['.npmrc'],
      '@corp:registry=https://corp.example\n',
      name,
    );
});

test("a workspace's member has the workspace's registries, and no public package stands in for another member", () => {
  const files = (needs) => ({
    'package.json': '{"workspaces":["in/*"]}',
    '.npmrc': '@corp:registry=https://corp.example\n',
    'in/a/package.json': JSON.stringify({ bin: { a: 'a.js' }, dependencies: { [needs]: '*' } }),
    'in/b/package.json': '{"name":"core"}',
  });
  assert.equal(
    readFiles('node', files('@corp/c'), { top: 'in/a/' }).files['in/a/.npmrc'],
    '@corp:registry=https://corp.example\n',
  );
  assert.throws(() => readFiles('node', files('core'), { top: 'in/a/' }), {
    message: /^in\/a\/package\.json: it needs core, another member/,
  });
});

test('requirements with hashes keep them beside any option, and are refused where a line has none', () => {
  const read = (line) => readFiles('python', { 'requirements.txt': `${line}\na==1 --hash=sha256:${SUM}\n` });
  for (const line of ['--require-hashes', '-f https://a.example', '-e file:.'])
    assert.deepEqual(read(line).graph.nodes[0].sums, [SUM]);
  for (const line of ['-e ./b', '-r more.txt', 'b'])
    assert.throws(() => read(line), { message: /^requirements\.txt: it has hashes, but/ });
});

test("a login of git's or .netrc's that names no host, or only the start of one, reaches no other", () => {
  const { home, withheld } = commonSettings(
    userWith({
      '.netrc': 'machine a.example login default password one\ndefault login b password TOKEN-1\n',
      '.gitconfig': '[include]\n\tpath = ~/work\n',
      work: '[http]\n\textraHeader = A: TOKEN-1\n[http "https://a.example/"]\n\textraHeader = A: two\n[url "https://three@a.example"]\n\tinsteadOf = https://a.example\n\tinsteadOf = git@a.example:\n',
    }),
  );
  assert.equal(home['.netrc'].trim(), 'machine a.example login default password one');
  assert.deepEqual(home['.gitconfig'].match(/\S.*/g).slice(0, 6), [
    '[http "https://a.example/"]',
    'extraheader = "A: two"',
    '[url "https://three@a.example/"]',
    'insteadof = "https://a.example/"',
    '[url "https://three@a.example/"]',
    'insteadof = "git@a.example:"',
  ]);
  assert.equal(withheld.length, 2);
});

test('the anonymous settings have every address and no credential, and are absent where there is none', async () => {
  const user = userWith(
    {
      '.cargo/config.toml': '[registries.a]\nindex = "sparse+https://corp.example/"\ntoken = "TOKEN-1"\n',
      '.npmrc':
        'registry=https://corp.example/\n_authToken=TOKEN-2\n//corp.example/:keyfile=/TOKEN-3\nproxy=http://u:kept@proxy.example\n',
      '.netrc': 'machine corp.example password TOKEN-4',
      '.gitconfig':
        '[url "https://TOKEN-5@corp.example/"]\ninsteadOf = a:\n[http "https://corp.example"]\nextraHeader = A: TOKEN-6\n',
    },
    {
      GOPROXY: 'https://u:TOKEN-7@corp.example',
      UV_INDEX: 'https://TOKEN-8@corp.example',
      CARGO_REGISTRIES_A_TOKEN: 'TOKEN-9',
    },
  );
  for (const name of ['cargo', 'go', 'node', 'python', undefined]) {
    const of = async (one) => (name ? settingsOf(name, one) : commonSettings(one));
    const bare = anonymous(await of(user));
    assert.doesNotMatch(given(bare) + bare.paths, /TOKEN/, name);
    assert.match(given(bare), name === 'node' ? /corp\.example.*u:kept@/ : /corp\.example/, name);
    assert.equal(anonymous(await of(userWith({}))), undefined, name);
  }
});

test("a login in the project's own settings counts as a credential too", async () => {
  for (const [name, path, text] of [
    ['cargo', '.cargo/config.toml', '[registries.a]\nindex = "sparse+https://corp.example/"\ntoken = "TOKEN-1"\n'],
    ['node', '.npmrc', 'registry=https://u:TOKEN-1@corp.example/\n'],
  ]) {
    const settings = await settingsOf(name, userWith({}), { [path]: text });
    const words = ({ project }) => project[path].match(/TOKEN-1|corp\.example/g).sort();
    assert.deepEqual([words(settings), words(anonymous(settings))], [['TOKEN-1', 'corp.example'], ['corp.example']]);
  }
});

test("a Python project's indexes keep the order and the pins that its own tool gives them", () => {
  const indexes = (files, use) => {
    const { before, after, pinned } = JSON.parse(readFiles('python', files, use).indexes[0]);
    return [before, after, pinned.map((row) => row.filter(Boolean).join(' '))];
  };
  const uv = (name, more = '') => `[[tool.uv.index]]\nname = "${name}"\nurl = "http://${name}"\n${more}\n`;
  const sources = '[tool.uv.sources]\nA_b = { index = "c" }\nown = { workspace = true }\n';
  const root = `${uv('a', 'default = true')}${uv('test')}${uv('c', 'explicit = true')}${sources}[tool.uv.workspace]\n`;
  const expected = [['http://test'], ['http://a'], ['a-b http://c', 'own what [tool.uv.sources] names']];
  assert.deepEqual(indexes({ 'pyproject.toml': root }), expected);
  assert.deepEqual(indexes({ 'pyproject.toml': root, 'in/pyproject.toml': '' }, { top: 'in/' }), expected);

  const poetry = (name, priority) =>
    `[[tool.poetry.source]]\nname = "${name}"\nurl = "http://${name}"\npriority = "${priority}"\n`;
  const pins = '[tool.poetry.dependencies]\nb = { source = "e" }\n';
  assert.deepEqual(indexes({ 'pyproject.toml': poetry('s', 'supplemental') + poetry('e', 'explicit') + pins }), [
    [],
    ['', 'http://s'],
    ['b http://e'],
  ]);
  assert.deepEqual(indexes({ 'pyproject.toml': poetry('p', 'primary') }), [['http://p'], [], []]);

  const requirements = '-i http://a\n--extra-index-url=http://b\n-f wheels\n';
  assert.deepEqual(indexes({ 'requirements.txt': requirements, 'wheels/own_one-1.0-py3-none-any.whl': '' }), [
    ['http://b'],
    ['http://a'],
    ['own-one the folder wheels'],
  ]);
  assert.deepEqual(readFiles('python', { 'pyproject.toml': '' }).indexes, []);
});

test("the user's explicit index of uv's is no extra one, and pip's settings hide none of uv's", async () => {
  const index = (name, more) => `[[index]]\nurl = "http://${name}"\n${more}\n`;
  const user = userWith({
    '.config/uv/uv.toml':
      index('explicit', 'explicit = true') + index('extra', '') + index('default', 'default = true'),
    '.config/pip/pip.conf': '[global]\nindex-url = http://pip\n',
  });
  const { env } = await settingsOf('python', user);
  assert.deepEqual([env.PIP_EXTRA_INDEX_URL, env.PIP_INDEX_URL], ['http://extra http://default', 'http://pip']);
});
