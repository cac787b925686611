// apt, dnf and pacman update and install in a loop, beside a hundred publishes of which thirty are killed.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { makeDeb, makeKey } from '../support/apt-repository.js';
import { BOOKWORM, configFile, mirrors, mplayer, run, start, stdoutOf, writeFiles } from '../support/harness.js';
import { UPGRADE, clientOf, servedSite } from '../support/site.js';

const [PUBLISHES, KILLS] = [100, 30];
/** Some of the kills come too late, and those runs count as finished ones. */
const VERSIONS = 150;

const SPEC = `Name: tool\nVersion: %{v}\nRelease: 1\nSummary: a\nLicense: MIT\nBuildArch: noarch\n%description\na
%install\nmkdir -p %{buildroot}/usr/share/tool\necho %{v} > %{buildroot}/usr/share/tool/version\n%files\n/usr/share/tool\n`;

async function makeRpms(triplet, options) {
  const folder = writeFiles({ spec: SPEC });
  const project = writeFiles({ tool: '#!/bin/sh\n', 'mplayer.toml': 'name = "tool"\nversion = "1"\n' });
  await mplayer(['build', project, triplet], options);
  const script = `for v in $(seq ${VERSIONS}); do rpmbuild -bb --quiet -D "v $v" -D '_rpmdir /made' -D "_rpmfilename $v.rpm" /made/spec; done`;
  await stdoutOf(
    ['shell', '--project', project, triplet, '--bind', `${folder}:/made`, '--', 'sh', '-ec', script],
    options,
  );
  return folder;
}

async function makeArchPackage(version) {
  const tree = writeFiles({
    '.PKGINFO': `pkgname = tool\npkgver = ${version}-1\narch = any\nsize = 1\n`,
    'usr/share/tool/version': `${version}\n`,
  });
  await run('tar', ['-czf', `${tree}.pkg.tar.gz`, '-C', tree, '.PKGINFO', 'usr']);
  return `${tree}.pkg.tar.gz`;
}

test('no client meets an error, and each ends with the last version', async (t) => {
  const { text, triplets } = await mirrors('fedora', 'arch');
  const [all, options] = [[BOOKWORM, triplets.fedora, triplets.arch], { config: configFile(text) }];
  const [site, rpms] = [await servedSite(t, options), await makeRpms(triplets.fedora, options)];
  const key = ['--sign-key', await (await makeKey()).secret()];
  const filesOf = async (version) => [
    await makeDeb('tool', String(version)),
    join(rpms, `${version}.rpm`),
    await makeArchPackage(version),
  ];
  const { repositories } = await site.publish([...(await filesOf(1)), ...all, ...key, '--keep', '3']);
  const clients = all.map((triplet) => clientOf(site, triplet, options));
  await Promise.all(clients.map((client, place) => client(repositories[place].commands.join('\n'))));

  const loop = `turns=0; until [ -e /site/done ]; do\n${UPGRADE}\nturns=$((turns + 1)); done; echo $turns`;
  const looping = Promise.allSettled(clients.map((client) => client(loop)));
  let [version, finished, killed, ms] = [1, 0, 0, 0];
  try {
    while (finished < PUBLISHES - KILLS || killed < KILLS) {
      const [files, begun] = [await filesOf(++version), Date.now()];
      const child = start(['publish', ...files, ...key, '--to', site.folder, '--no-trial'], options);
      const [kill, isDue] = [
        () => child.kill('SIGKILL'),
        killed < KILLS && killed * PUBLISHES < (finished + killed) * KILLS,
      ];
      // Every other kill comes in the switch, and the rest are spread over a run's time.
      const watcher = fs.watch(site.folder, (_, name) => isDue && killed % 2 && name === 'mplayer-site.json' && kill());
      const timer = isDue && killed % 2 === 0 && setTimeout(kill, (ms * ((version * 37) % 100)) / 100);
      const { signal, exitCode, stderr } = await child;
      watcher.close();
      clearTimeout(timer);
      if (signal) killed++;
      else [finished, ms] = [finished + 1, Date.now() - begun];
      assert.ok(signal || exitCode === 0, stderr);
    }
    await site.publish([...(await filesOf(++version)), ...key]);
  } finally {
    writeFiles({ done: '' }, site.folder);
  }
  const turns = (await looping).map(({ value, reason }) => (reason ? assert.fail(reason) : Number(value)));
  t.diagnostic(
    `${finished} publishes finished and ${killed} were killed, beside ${turns.join(', ')} turns of the clients`,
  );
  assert.ok(turns.every((count) => count > 10));
  for (const client of clients)
    assert.equal(await client(`${UPGRADE}\necho; cat /usr/share/tool/version`), String(version));
  assert.deepEqual(
    fs.readdirSync(site.folder).filter((name) => name.startsWith('.')),
    [],
  );
});
