// usage: serve [--dir DIR] [NAME ...]
//
// Makes signed stand-ins for the vendors' repositories (once: they are kept in DIR), serves them on loopback,
// prints an mplayer configuration for them that ends with "# ready", and serves until it is signalled.
//
// Each NAME.mjs exports `make(context)`, which fills `context.www` and returns
//   mirrors   for each `mirror:` line, its URL path below `www`, such as "/pub" or ""
//   keyrings  for each `keyring:` line, the file that holds its public key
//   distro    the type and the release for the `distro:` line
// context.mjs describes the context.

import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { createContext } from './context.mjs';
import { serveFolders } from './http.mjs';
import { fingerprint, once, progress } from './once.mjs';
import { ROOT_VERSION } from './root.mjs';

const FEDORA = 'fedora(?!-languages)';

/** The Debian suite whose programs each one holds. It is remade when a file with one of its prefixes changes. */
const STAND_INS = {
  ubuntu: { suite: 'sid', prefixes: 'ubuntu' },
  fedora: { suite: 'sid', prefixes: FEDORA },
  alma: { suite: 'trixie', prefixes: `alma|${FEDORA}` },
  arch: { suite: 'sid', prefixes: 'arch' },
  'arch-old': { suite: 'trixie', prefixes: 'arch' },
  'fedora-languages': { suite: 'sid+languages', prefixes: 'fedora' },
  'arch-languages': { suite: 'sid+languages', prefixes: 'arch' },
  'booting-fedora': { suite: 'sid+systemd', prefixes: `booting-(fedora|rpm)|${FEDORA}` },
  'booting-alma': { suite: 'trixie+systemd', prefixes: `booting-(alma|rpm)|alma|${FEDORA}` },
  'booting-arch': { suite: 'sid+systemd', prefixes: 'booting-arch|arch' },
};

const NAMES = Object.keys(STAND_INS);
/** A configuration has one mirror for each distribution. */
const USUAL = NAMES.filter((name) => !name.includes('-'));

async function standIn(dir, name) {
  const { suite, prefixes } = STAND_INS[name];
  const version = fingerprint(ROOT_VERSION, new RegExp(`^(${prefixes}).*\\.mjs$`));
  const folder = await once(dir, name, version, async (into) => {
    const { make } = await import(`./${name}.mjs`);
    const result = await make(await createContext(dir, into, suite));
    writeFileSync(join(into, 'mirror.json'), JSON.stringify(result));
  });
  return { name, www: join(folder, 'www'), ...JSON.parse(readFileSync(join(folder, 'mirror.json'), 'utf8')) };
}

async function main() {
  const { values, positionals } = parseArgs({ options: { dir: { type: 'string' } }, allowPositionals: true });
  const unknown = positionals.find((name) => !NAMES.includes(name));
  if (unknown) throw new Error(`there is no stand-in for "${unknown}"; choose from ${NAMES.join(', ')}`);
  if (process.getuid() !== 0) throw new Error('making the mirrors needs containers; run this as root');

  process.umask(0o022);
  const dir = resolve(values.dir ?? join(tmpdir(), 'mplayer-mirrors'));
  mkdirSync(dir, { recursive: true });
  if (statSync(dir).uid !== 0) throw new Error(`${dir} belongs to another user; choose another folder with --dir`);

  const made = [];
  for (const name of new Set(positionals.length > 0 ? positionals : USUAL)) made.push(await standIn(dir, name));

  const origin = await serveFolders(new Map(made.map(({ name, www }) => [name, www])));
  for (const { name, mirrors, keyrings, distro } of made) {
    for (const [type, path] of Object.entries(mirrors)) console.log(`mirror: ${type} ${origin}/${name}${path}`);
    for (const [type, file] of Object.entries(keyrings)) console.log(`keyring: ${type} ${file}`);
    console.log(`distro: ${distro} amd64`);
  }
  console.log('# ready');
}

// Exiting, unlike dying of the signal, runs the handlers that stop a half-finished command.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
  process.on(signal, () => process.exit(128 + constants.signals[signal]));

main().catch((error) => {
  progress(error.message);
  process.exit(1);
});
