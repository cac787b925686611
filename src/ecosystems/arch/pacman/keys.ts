/**
 * Whose signatures count. Arch signs packages and not databases, and a packager counts when three of the main keys
 * vouch for them. The tools root's keys, or the configured ones, check the release's own keyring package. That
 * package then decides for all the others, so a packager who is newer than the tools root is known too.
 */
import fs from 'node:fs';
import { join } from 'node:path';
import { FILES, fileContent, type FileContent } from '../../../../layers/sandbox/job.ts';
import type { Work } from '../../../../layers/work/work.ts';
import { MplayerError } from '../../../../store/error.ts';
import { stat } from '../../../../store/files.ts';
import type { ManagerContext } from '../../../contracts/manager.ts';
import { keyringParts } from './keyring-parts.ts';
import { INDEX, OUTPUT, runTools, type PacmanSetup } from './setup.ts';

/** Takes a keyring and a file. As for pacman, a key's expiry is a matter for the web of trust and not for this. */
export const SIGNED_BY = `
signed_by() {
  local status=$(gpgv --status-fd 1 --keyring "$1" "$2.sig" "$2" 2> /tmp/gpgv)
  if grep -qE '^.GNUPG:. (GOODSIG|EXPKEYSIG) ' <<< "$status" && ! grep -q BADSIG <<< "$status"; then return; fi
  cat /tmp/gpgv >&2
  return 1
}`;

/**
 * `vouched PREFIX [TIME]` prints the keys of PREFIX.gpg that count, as \`pacman-key --populate\` would have it at that
 * time; without PREFIX-trusted, all do. Older certifications use SHA-1.
 * Arguments: the keyring's name, whether the tools root's keys count, and the release's time if it has one.
 */
const SCRIPT = `${SIGNED_BY}
vouched() {
  local gpg=(gpg --homedir "$(mktemp -d)" --batch --quiet --no-auto-check-trustdb --allow-weak-key-signatures
    --ignore-time-conflict --ignore-valid-from \${2:+--faked-system-time "$2"}) valid=. key
  "\${gpg[@]}" --import "$1.gpg" 2> /dev/null || :
  if [ -s "$1-trusted" ]; then
    "\${gpg[@]}" --passphrase '' --quick-generate-key mplayer ed25519 cert never
    for key in $(grep -oE '^[0-9A-F]{40}' "$1-trusted"); do "\${gpg[@]}" --quick-lsign-key $key > /dev/null || :; done
    "\${gpg[@]}" --import-ownertrust "$1-trusted"
    "\${gpg[@]}" --check-trustdb
    valid=f
  fi 2> /dev/null
  "\${gpg[@]}" --with-colons --list-keys 2> /dev/null | awk -F: -v valid=$valid '$1 == "pub" { take = $2 ~ valid } $1 == "fpr" && take { print $10; take = 0 }' |
    { grep -vxFf <(cat "$1-revoked" 2> /dev/null) || :; } | xargs -r "\${gpg[@]}" --export-options export-minimal --export 2> /dev/null
}
shopt -s nullglob
cd ${OUTPUT}
for file in ${FILES}/shared*.gpg; do vouched "\${file%.gpg}"; done > anchors.gpg
own=/usr/share/keyrings/$1
if [ "$2" = vendor ]; then published=$(stat -L -c %Y $own.gpg); vouched $own $published > vendor.gpg; else : > vendor.gpg; fi
if [ -e package ]; then
  cat anchors.gpg vendor.gpg > all.gpg
  if ! signed_by ./all.gpg package; then
    [ "$2" = vendor ] && [ -n "$3" ] && [ "$3" -lt $published ] && cp $own.gpg /tmp/all.gpg && vouched /tmp/all > all.gpg &&
      signed_by ./all.gpg package || { : > refused; exit 1; }
    : > retired
  fi
  bsdtar -xf package usr/share/pacman/keyrings
  for file in usr/share/pacman/keyrings/*.gpg; do vouched "\${file%.gpg}" "$3"; done > vendor.gpg
fi
cat anchors.gpg vendor.gpg > shared.gpg
for file in ${FILES}/own-*.gpg; do vouched "\${file%.gpg}" > "\${file##*/}"; done
for signature in ${INDEX}/sync/*.db.sig; do
  name=$(basename "$signature" .db.sig) keys=shared.gpg
  [ ! -e "own-$name.gpg" ] || keys=own-$name.gpg
  signed_by "./$keys" "\${signature%.sig}" || { echo "$name.db" > refused; exit 1; }
done
`;

export function badSignature(what: string): MplayerError {
  return new MplayerError('bad-signature', `No trusted key has signed ${what}, so it is refused`, {
    hint: `Check the mirror. \`mplayer update\` fetches newer keys, and \`keyring: arch FILE\` names others.`,
  });
}

function keyringFiles({ keyrings, extras }: PacmanSetup): Record<string, FileContent> {
  const named = [
    ...keyrings.map((file, number) => [`shared${number}`, file] as const),
    ...extras.flatMap(({ name, keyring }) => (keyring ? [[`own-${name}`, keyring] as const] : [])),
  ];
  return Object.fromEntries(
    named.flatMap(([name, file]) =>
      Object.entries(keyringParts(file)).map(([ending, bytes]) => [name + ending, fileContent(bytes)]),
    ),
  );
}

/** Whether the tools root's keys count. Configured ones replace them, unless they may be there for an extra repository. */
function usesVendorKeys({ triplet, vendor, keyrings, extras }: PacmanSetup): boolean {
  if (vendor.keyring === 'archlinux')
    return keyrings.length === 0 || extras.some(({ server, keyring, unsigned }) => server && !keyring && !unsigned);
  if (keyrings.length > 0) return false;
  throw new MplayerError('no-keyring', `The tools root has no keys for ${triplet.type} on ${triplet.architecture}`, {
    hint: `Get ${vendor.keyring}.gpg from a source that you trust, and name it with \`keyring: ${triplet.type} FILE\`.`,
  });
}

export interface KeySource {
  /** Holds the keyring package as `package` and `package.sig`, if the release has one. */
  folder: string;
  /** That package's file name. */
  name?: string;
  /** The day that the mirror shows. */
  day?: string;
}

/** Fills the index's folder of keys for these repositories, and checks the databases that are signed. */
export async function writeKeys(
  work: Work,
  context: ManagerContext,
  setup: PacmanSetup,
  { folder, name, day }: KeySource,
  index: string,
  repositories: string[],
): Promise<void> {
  const time = day ? String(Date.parse(day.replaceAll('/', '-')) / 1000 + 86_400) : '';
  const args = [setup.vendor.keyring, usesVendorKeys(setup) ? 'vendor' : '', time];
  const job = { script: SCRIPT, args, files: keyringFiles(setup) };
  if (!(await runTools(work, context, job, folder, { binds: [{ host: index, guest: INDEX }] }))) {
    if (!stat(join(folder, 'refused')))
      throw new MplayerError('index-failed', 'Cannot read the keyrings', { hint: 'Read the log.' });
    throw badSignature(fs.readFileSync(join(folder, 'refused'), 'utf8').trim() || name!);
  }
  if (stat(join(folder, 'retired')))
    context.warn(`${name} is accepted although its signer is no longer trusted: the release is older than the keys`);
  fs.mkdirSync(join(index, 'keys'));
  for (const repository of repositories) {
    const own = join(folder, `own-${repository}.gpg`);
    fs.copyFileSync(stat(own) ? own : join(folder, 'shared.gpg'), join(index, `keys/${repository}.gpg`));
  }
}
