// The release archive, on a bare base that has the packages of docs/installation.md and no Node.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { test } from 'node:test';
import { BOOKWORM, REPO, privately, run, scratch, scriptProject, stdoutOf } from '../support/harness.js';

const archive = await run(join(REPO, 'scripts/archive'), [scratch('archive')]);
const top = `/opt/${basename(archive, '.tar.gz')}`;
const root = join(scratch(), 'root');

const shell = (script) =>
  stdoutOf(['shell', root, BOOKWORM, '--bind-ro', `${archive}:/archive.tar.gz`, '--', 'sh', '-ec', script]);

/** As on a machine of its own. A chroot would get no user namespace. */
function onThatSystem(user, script) {
  const enter = `mount --bind "$1" "$1"; cd "$1"
    for folder in proc sys dev; do mount --rbind /$folder $folder; done
    for file in resolv.conf hosts; do touch etc/$file; mount --bind /etc/$file etc/$file; done
    pivot_root . mnt; umount --lazy /mnt
    exec su --login "$2" -c "set -e; $3"`;
  return privately(enter, root, user, script);
}

test('it runs on the bare base, through a link, by both names, from its compiled code', async () => {
  await run('sha256sum', ['--check', `${archive}.sha256`], { cwd: dirname(archive) });
  const said = await shell(`if command -v node; then exit 1; fi
    tar -xf /archive.tar.gz -C /opt; ln -s ${top}/bin/* /usr/local/bin
    mplayer --version; multipackager completion bash | grep -c multipackager; mplayer init "$(mktemp -d)" toml
    ls ${top}/lib/dist/"$(${top}/libexec/node -p 'process.version + "-" + process.arch')".cache
    head -n 1 ${top}/LICENSE.node; grep '^== lmdb' ${top}/LICENSE`);
  assert.match(said, /wrote mplayer\.toml.*Node\.js is licensed.*== lmdb ==/s);
  await shell(`apt-get update -qq; useradd --create-home builder
    DEBIAN_FRONTEND=noninteractive apt-get install -qqy --no-install-recommends \
      bubblewrap uidmap systemd-container mmdebstrap debian-archive-keyring`);
  fs.cpSync(scriptProject('archived', 'touch "$out/file"'), join(root, 'srv/project'), { recursive: true });
  await run('chmod', ['-R', 'a+rX', join(root, 'srv/project')]);
});

for (const user of ['root', 'builder']) {
  test(`it builds there as ${user}`, async () => {
    const said = await onThatSystem(user, `mplayer doctor; mplayer build /srv/project ${BOOKWORM}; mplayer verify`);
    assert.match(said, user === 'root' ? /systemd-nspawn runs/ : /bubblewrap runs/);
    assert.match(said, /^1 built/m);
  });
}

test('the same checkout gives the same bytes, and a Node that needs other libraries is refused', async () => {
  const again = await run(join(REPO, 'scripts/archive'), [scratch('archive')]);
  await run('cmp', [archive, again]);
  const bin = scratch('bin');
  fs.writeFileSync(join(bin, 'node'), '#!/bin/sh\ncommand -v apt-get\n', { mode: 0o755 });
  const env = { PATH: `${bin}:${process.env.PATH}` };
  await assert.rejects(run(join(REPO, 'scripts/archive'), [bin], { env }), /a bare system lacks: .*libapt-pkg/);
});
