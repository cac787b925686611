// A key with a passphrase, in a keyring whose agent asks a program for it.
import fs from 'node:fs';
import { join } from 'node:path';
import { run, scratch, writeFiles } from './harness.js';

const PINENTRY = `#!/bin/sh
echo OK
while read -r command _; do
  if [ "$command" = GETPIN ]; then id -u >> "$0.asked"; echo 'D open sesame'; fi
  echo OK
done
`;

/**
 * Makes it in `home`/.gnupg, by way of `as`, which runs a command as the owner. `asked()` lists the user id of each
 * request for the passphrase.
 */
export async function guardedKey(
  t,
  { home = scratch('h'), as = (...words) => run(words[0], words.slice(1)), algorithm = 'ed25519' } = {},
) {
  const [folder, pinentry] = [join(home, '.gnupg'), join(writeFiles({ ask: PINENTRY }), 'ask')];
  const settings = `pinentry-program ${pinentry}\ndefault-cache-ttl 0\ns2k-count 65536\n`;
  await as('sh', '-c', 'mkdir -m 700 "$0"; printf %s "$1" > "$0/gpg-agent.conf"', folder, settings);
  const gpg = (...args) => as('gpg', '--homedir', folder, '--batch', '--quiet', ...args);
  t.after(() => as('gpgconf', '--homedir', folder, '--kill', 'gpg-agent'));
  await gpg(
    '--passphrase',
    'open sesame',
    '--quick-generate-key',
    'Tests <tests@example.org>',
    algorithm,
    'sign',
    'never',
  );
  const [keyring, armoured] = ['keyring.gpg', 'key.asc'].map((name) => join(scratch('public'), name));
  await gpg('--output', keyring, '--export');
  await gpg('--output', armoured, '--armor', '--export');
  const asked = () =>
    fs.existsSync(`${pinentry}.asked`) ? fs.readFileSync(`${pinentry}.asked`, 'utf8').match(/\d+/g) : [];
  return { folder, keyring, armoured, asked, args: ['--sign-key', 'tests@example.org'] };
}
