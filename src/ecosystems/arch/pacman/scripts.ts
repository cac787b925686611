/** The scripts that install Arch packages, and what is taken out afterwards so that two runs give the same bytes. */
import { FILES } from '../../../../layers/sandbox/job.ts';
import { PACKAGES } from '../../../contracts/manager.ts';
import { EXTENSION, OUTPUT } from './setup.ts';

export const VOLATILE = [
  // It holds a fresh private key.
  'etc/pacman\\.d/gnupg',
  'var/lib/pacman/(sync/.+|db\\.lck)',
  'var/log/(.*\\.log|faillog|lastlog|journal/.+)',
  'var/cache/(pacman/pkg/.+|ldconfig/aux-cache|fontconfig/.+|man/.+)',
  'var/lib/(dbus/machine-id|systemd/random-seed|systemd/catalog/database)',
  // The backups that shadow's tools and systemd-sysusers keep.
  'etc/(passwd|group|shadow|gshadow|subuid|subgid)-',
];

/**
 * Takes the root, and what to remove from it first. Only files that must change are rewritten, because that copies
 * them into the layer. --ask=4 answers yes when a package would displace one that it conflicts with.
 */
const INSTALL_INTO = `
# Hooks write files in the order of Perl's and Python's hash tables.
export PERL_HASH_SEED=0 PERL_PERTURB_KEYS=0 PYTHONHASHSEED=0
install_into() {
  local root=$1 name version day=$((SOURCE_DATE_EPOCH / 86400))
  local pacman=(pacman --config ${FILES}/pacman.conf --root "$root/" --dbpath "$root/var/lib/pacman")
  shift
  [ $# = 0 ] || "\${pacman[@]}" --noconfirm --remove --nodeps --nodeps -- "$@"
  "\${pacman[@]}" --noconfirm --noprogressbar --ask=4 --hookdir "$root/etc/pacman.d/hooks" --upgrade ${PACKAGES}/*${EXTENSION}
  "\${pacman[@]}" --query --file ${PACKAGES}/*${EXTENSION} | while read -r name version; do
    sed -i "/^%INSTALLDATE%$/{n;s/.*/$SOURCE_DATE_EPOCH/}" "$root/var/lib/pacman/local/$name-$version/desc"
  done
  if [ "$root/etc/shadow" -nt ${FILES}/pacman.conf ]; then sed -i -E "s/^([^:]*:[^:]*):[0-9]+:/\\\\1:$day:/" "$root/etc/shadow"; fi
  if [ -s "$root/etc/machine-id" ]; then : > "$root/etc/machine-id"; fi
}`;

/** Install scripts and hooks run in the new root, so it gets the mounts that pacstrap would give it. */
export const BOOTSTRAP = `${INSTALL_INTO}
root=${OUTPUT}/root
mkdir -p $root/{dev,run,var/lib/pacman}
mkdir -m 555 $root/{proc,sys}
mkdir -m 1777 $root/tmp
for folder in dev proc sys; do mount --rbind /$folder $root/$folder; done
mount -t tmpfs -o mode=755 tmpfs $root/run
install_into $root
`;

/** Arguments: the packages to remove. */
export const INSTALL = `${INSTALL_INTO}
install_into '' "$@"
`;
