// A site of `mplayer publish` on loopback, and systems that use it with their own package managers.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { mplayer, scratch, start } from './harness.js';
import { serve } from './loopback.js';

/** `publish` runs that command for it. Its folder is not there yet. */
export async function servedSite(t, options = {}) {
  const folder = join(scratch('site'), 'site');
  const server = await serve(({ url }, response) =>
    fs.readFile(join(folder, decodeURIComponent(url)), (error, bytes) =>
      response.writeHead(error ? 404 : 200, { 'content-length': bytes?.length ?? 0 }).end(bytes),
    ),
  );
  t.after(server.stop);
  const url = `http://${server.host}`;
  const publish = async (args, more) => {
    const { json, stderr } = await mplayer(['publish', '--to', folder, '--url', url, ...args], { ...options, ...more });
    return { ...json, stderr };
  };
  return { folder, url, publish, has: (path) => fs.existsSync(join(folder, path)) };
}

/** Every file below a folder, with its content. */
export const filesBelow = (folder) =>
  Object.fromEntries(
    fs
      .readdirSync(folder, { recursive: true })
      .filter((path) => fs.statSync(join(folder, path)).isFile())
      .map((path) => [path, fs.readFileSync(join(folder, path), 'latin1')]),
  );

/** The bases have neither sudo nor curl. Their own sources and key servers are taken away, so only the site is asked. */
const PRELUDE = `set -e; cd /tmp
sudo() { yes | "$@"; }
if [ ! -e /prepared ]; then
  touch /prepared
  printf '%s\\n' '#!/bin/bash' 'to=.; [ "\${*: -3:1}" != -o ] || to=\${*: -2:1}; url=\${*: -1}; cp "/site/\${url#http://*/}" "$to"' > /usr/bin/curl
  chmod +x /usr/bin/curl
  mkdir -p /etc/pacman.d/gnupg; echo disable-dirmngr > /etc/pacman.d/gnupg/gpg.conf
  rm -f /etc/apt/sources.list /etc/apt/sources.list.d/* /etc/yum.repos.d/*
  [ ! -e /etc/pacman.conf ] || printf '[options]\\nArchitecture = auto\\nLocalFileSigLevel = Optional\\n' > /etc/pacman.conf
fi
`;

export const UPGRADE = `if command -v apt-get; then apt-get update --error-on=any && apt-get -y upgrade
elif command -v dnf; then dnf -y --refresh --setopt='*.skip_if_unavailable=0' upgrade
else pacman --noconfirm -Syyu; fi`;

/** A system that lasts. The function runs a script in it, and returns the last line that this printed. */
export function clientOf(site, triplet, options) {
  const root = join(scratch('client'), 'root');
  return async (script) => {
    const words = ['bash', '-c', `${PRELUDE}\n${script}`];
    const args = ['shell', root, triplet, '--bind-ro', `${site.folder}:/site`, '--', ...words];
    const { exitCode, all } = await start(args, { ...options, all: true, env: { no_proxy: '127.0.0.1' } });
    assert.equal(exitCode, 0, all.slice(-3000));
    return all.trim().split('\n').at(-1);
  };
}
