// Each client's lock file in a real build: a pinned version, a dependency from git and one from a folder. And a bundled Node.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { checkout, inCheckout } from '../support/git.js';
import { build, run, unpackDeb, writeFiles } from '../support/harness.js';
import { pyproject } from '../support/language-projects.js';
import { tarball } from '../support/language-registries.js';
import { withLanguage, without } from '../support/languages.js';
import { serve } from '../support/loopback.js';
import { unpackaged } from '../support/unpackaged.js';

const TRIXIE = 'debian/trixie/amd64';
const served = writeFiles({});
const server = await serve(({ url }, response) =>
  fs.readFile(join(served, url.replace(/\?.*/, '')), (error, bytes) =>
    response.writeHead(error ? 404 : 200).end(bytes),
  ),
);
after(server.stop);

/** Its branch has moved on since the commit that is returned. */
function repository(name, files, later) {
  const folder = checkout(files);
  const commit = inCheckout(folder, 'git rev-parse HEAD');
  inCheckout(
    writeFiles(later, folder),
    `commit; git clone -q --bare . ${served}/${name}; git -C ${served}/${name} update-server-info`,
  );
  return { url: `http://${server.host}/${name}`, commit };
}

const far = repository(
  'far.git',
  { 'package.json': '{"name":"far","version":"1.0.0"}', 'index.js': 'module.exports = "far"' },
  { 'index.js': 'module.exports = "moved"' },
);
const [spec, resolved] = [`git+${far.url}`, `git+${far.url}#${far.commit}`];
const dependencies = { far: spec, ms: '^2.1.1', near: 'file:near' };
const MS = 'sha512-tgp+dl5cGk28utYktBsrFqA7HKgrhgPsg6Z/EfhWI4gl1Hwq8B/GmY/0oXZ6nF8hDVesS/FpnYaD/kOWhYQvyg==';

const berry = (version, cacheKey, checksum) => `__metadata:\n  version: ${version}\n  cacheKey: ${cacheKey}
"chorus@workspace:.":\n  version: 0.0.0-use.local\n  resolution: "chorus@workspace:."\n  languageName: unknown\n  linkType: soft
  dependencies: ${JSON.stringify({ ...dependencies, ms: version < 8 ? '^2.1.1' : 'npm:^2.1.1' })}
"far@${spec}":\n  version: 1.0.0\n  resolution: "far@${far.url}#commit=${far.commit}"\n  languageName: node\n  linkType: hard
"ms@npm:^2.1.1":\n  version: 2.1.1\n  resolution: "ms@npm:2.1.1"\n  checksum: ${checksum}\n  languageName: node\n  linkType: hard
"near@file:near::locator=chorus%40workspace%3A.":\n  version: 1.0.0
  resolution: "near@file:near#near::hash=000000&locator=chorus%40workspace%3A."\n  languageName: node\n  linkType: hard\n`;

const LOCKS = {
  npm: [
    'package-lock.json',
    JSON.stringify({
      lockfileVersion: 3,
      packages: {
        '': { dependencies },
        near: { version: '1.0.0' },
        'node_modules/far': { version: '1.0.0', resolved },
        'node_modules/ms': { version: '2.1.1', integrity: MS },
        'node_modules/near': { resolved: 'near', link: true },
      },
    }),
  ],
  pnpm: [
    'pnpm-lock.yaml',
    JSON.stringify({
      lockfileVersion: '9.0',
      importers: {
        '.': {
          dependencies: {
            far: { specifier: spec, version: resolved },
            ms: { specifier: '^2.1.1', version: '2.1.1' },
            near: { specifier: 'file:near', version: 'file:near' },
          },
        },
      },
      packages: {
        [`far@${resolved}`]: { resolution: { type: 'git', repo: far.url, commit: far.commit }, version: '1.0.0' },
        'ms@2.1.1': { resolution: { integrity: MS } },
        'near@file:near': { resolution: { type: 'directory', directory: 'near' } },
      },
      snapshots: { [`far@${resolved}`]: {}, 'ms@2.1.1': {}, 'near@file:near': {} },
    }),
  ],
  'Yarn 1': [
    'yarn.lock',
    `"far@${spec}":\n  version "1.0.0"\n  resolved "${resolved}"
ms@^2.1.1:\n  version "2.1.1"\n  resolved "https://registry.yarnpkg.com/ms/-/ms-2.1.1.tgz"\n  integrity ${MS}
"near@file:near":\n  version "1.0.0"\n`,
  ],
  'Yarn 2': [
    'yarn.lock',
    berry(
      4,
      '7',
      '81ad38c74df2473ce9fbed8bb71a00220c3d9e237ebd576306c9f6ca3221b251d602c7d199808944be1a3d7cda5883e72c77adb473734ba30f6e032165e05ebc',
    ),
  ],
  'Yarn 3': [
    'yarn.lock',
    berry(
      6,
      '8',
      '0078a23cd916a9a7435c413caa14c57d4b4f6e2470e0ab554b6964163c8a4436448ac7ae020e883685475da6b6796cc396b670f579cb275db288a21e3e57721e',
    ),
  ],
  'Yarn 4': [
    'yarn.lock',
    berry(
      8,
      '10c0',
      '10c0/056140c631e740369fa21142417aba1bd629ab912334715216c666eb681c8f015c622dd4e38bc1d836b30852b05641331661703af13a0397eb0ca420fc1e75d9',
    ),
  ],
  Bun: [
    'bun.lock',
    JSON.stringify({
      lockfileVersion: 1,
      workspaces: { '': { name: 'chorus', dependencies } },
      packages: {
        far: [`far@${resolved}`, {}, far.commit],
        ms: ['ms@2.1.1', '', {}, MS],
        near: ['near@file:near', {}],
      },
    }),
  ],
};

const scripts = { build: 'node main.js' };
const application = (more) => ({
  'package.json': JSON.stringify({ name: 'chorus', version: '1.0.0', bin: 'main.js', scripts, dependencies, ...more }),
  '.npmrc': '//example.org/:_authToken=${UNSET}\n',
  'main.js': '#!/usr/bin/env node\nconsole.log(require("far"), require("near"), require("ms/package.json").version)\n',
  'near/package.json': '{"name":"near","version":"1.0.0","scripts":{"build":"cp in.js index.js"}}',
  'near/in.js': 'module.exports = "near"',
});
const said = async ({ packages }) =>
  (await run(process.execPath, [join(await unpackDeb(packages[0]), 'usr/bin/chorus')])).trim();

for (const [client, [name, text]] of Object.entries(LOCKS))
  test(`${client}: the package has the locked version and commit, and the folder as it is built`, async () => {
    const built = await build(unpackaged('chorus', { ...application(), [name]: text }), { triplet: TRIXIE });
    assert.equal(await said(built), 'far near 2.1.1');
  });

for (const client of ['Yarn 1', 'Yarn 4', 'Bun']) {
  const [name, text] = LOCKS[client];
  test(`${client}: a lock file that is out of date, and a wrong checksum, are each named`, async () => {
    const codeOf = async (files) =>
      (await build(unpackaged('chorus', files), { triplet: TRIXIE, status: 1 })).error.code;
    const stale = application({ dependencies: { ...dependencies, 'is-odd': '^3' } });
    assert.equal(await codeOf({ ...stale, [name]: text }), 'stale-lock');
    assert.equal(
      await codeOf({ ...application(), [name]: text.replace(/(sha512-|10c0\/).../, '$1000') }),
      'wrong-checksum',
    );
  });

  test(`${client}: a makefile that calls it finds the packages`, async () => {
    const Makefile = `all:\n\t${client === 'Bun' ? 'bun' : 'yarn'} install --frozen-lockfile\n\tnode -p 'require("far")' > said
install:\n\tinstall -D -m 644 said $(DESTDIR)/usr/share/chorus/said\n`;
    const { packages } = await build(unpackaged('chorus', { ...application(), Makefile, [name]: text }), {
      triplet: TRIXIE,
    });
    assert.equal(fs.readFileSync(join(await unpackDeb(packages[0]), 'usr/share/chorus/said'), 'utf8'), 'far\n');
  });
}

test('without a lock file, npm takes the head of a branch', async () => {
  assert.match(await said(await build(unpackaged('chorus', application()), { triplet: TRIXIE })), /^moved near 2\./);
});

test('a bundled Node builds and runs the application, and is checked against its sum', async () => {
  function publish(version, sum) {
    const name = `node-v${version}-linux-x64`;
    const node = '#!/bin/sh\nBUNDLED=yes exec /usr/bin/node "$@"\n';
    const archive = tarball(name, { 'bin/node': node, LICENSE: 'Its licence.\n' });
    const line = `${sum ?? createHash('sha256').update(archive).digest('hex')}  ${name}.tar.gz\n`;
    const index = JSON.stringify([{ version: `v${version}`, lts: 'Z', files: ['linux-x64'] }]);
    writeFiles(
      { 'index.json': index, [`v${version}/${name}.tar.gz`]: archive, [`v${version}/SHASUMS256.txt`]: line },
      served,
    );
  }
  const files = {
    ...application({
      dependencies: {},
      engines: { node: '>=90' },
      scripts: { build: 'node -p process.env.BUNDLED > said' },
    }),
    'mplayer.toml': '[build]\nbundle = true\n',
  };
  const options = { triplet: TRIXIE, env: { NODEJS_ORG_MIRROR: `http://${server.host}/` } };
  publish('90.1.0');
  const [deb] = (await build(unpackaged('chorus', files), options)).packages;
  const root = await unpackDeb(deb);
  const textOf = (path) => fs.readFileSync(join(root, path), 'utf8');
  assert.match(textOf('usr/bin/chorus'), /^#!\/usr\/lib\/chorus\/node_modules\/node\/bin\/node\n/);
  assert.equal(textOf('usr/lib/chorus/said'), 'yes\n');
  assert.doesNotMatch(String(execFileSync('dpkg-deb', ['-f', deb, 'Depends'])), /nodejs/);

  publish('90.2.0', '0'.repeat(64));
  assert.equal((await build(unpackaged('chorus', files), { ...options, status: 1 })).error.code, 'wrong-checksum');
});

const python = await withLanguage('python', TRIXIE);
const alto = python.publish('alto', '1.0.0');
python.publish('alto', '1.1.0');
const raw = repository(
  'raw.git',
  { 'sub/pyproject.toml': pyproject('raw'), 'sub/raw.py': 'WORD = "raw"\n' },
  { 'sub/raw.py': 'WORD = "moved"\n' },
);
const bundle = without(python.files([alto, { name: 'raw' }], 'w'), 'uv.lock');

for (const [name, text] of Object.entries({
  'pdm.lock': `[[package]]\nname = "alto"\nversion = "1.0.0"\ngroups = ["default"]\nfiles = [{ hash = "sha256:${alto.sum}" }]
[[package]]\nname = "raw"\nversion = "1.0.0"\ngroups = ["default"]\ngit = "${raw.url}"\nrevision = "${raw.commit}"\nsubdirectory = "sub"\n`,
  'Pipfile.lock': JSON.stringify({
    default: {
      alto: { version: '==1.0.0', hashes: [`sha256:${alto.sum}`] },
      raw: { git: raw.url, ref: raw.commit, subdirectory: 'sub' },
    },
  }),
}))
  test(`${name}: the bundle has the locked version and commit`, async () => {
    assert.equal(
      await python.said(await python.build(unpackaged('chorus', { ...bundle, [name]: text }))),
      'w alto1.0.0 raw',
    );
  });

test('without a lock file, pip takes the head of a branch', async () => {
  const text = `${bundle['pyproject.toml']}[tool.uv.sources]\nraw = { git = "${raw.url}", subdirectory = "sub" }\n`;
  const built = await python.build(unpackaged('chorus', { ...bundle, 'pyproject.toml': text }));
  assert.equal(await python.said(built), 'w alto1.1.0 moved');
});
