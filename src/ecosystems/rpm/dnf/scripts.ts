/** The scripts that install RPMs, and what is taken out afterwards so that two runs give the same bytes. */
import { PACKAGES } from '../../../contracts/manager.ts';
import { OUTPUT } from './setup.ts';

export const VOLATILE = [
  'var/log/.*\\.log',
  'var/log/(lastlog|tallylog|journal)',
  'var/cache/(ldconfig/aux-cache|(dnf|libdnf5|fontconfig|man|swcatalog|app-info)/.+)',
  'usr/share/(.+/)?fonts/(.+/)?\\.uuid',
  'var/lib/texmf/.*\\.log',
  'usr/lib/fontconfig/cache/.+',
  'var/lib/(dbus/machine-id|systemd/random-seed|systemd/catalog/database|authselect/backups/.+)',
  // Locks and shared memory of SQLite and of Berkeley DB.
  '(usr/lib/sysimage|var/lib)/rpm/(rpmdb\\.sqlite-(wal|shm)|__db\\.\\d+|\\.(rpm|dbenv|keyring)\\.lock)',
  // The backups that shadow's tools keep.
  'etc/(passwd|group|shadow|gshadow|subuid|subgid)-',
];

/**
 * Signatures were checked in the tools root, so no key is imported and none shows in a digest. The plugins would
 * apply the host's SELinux and IMA policies. The kernel's folders are mounted, and cannot be unpacked over.
 */
const RPM_OPTIONS =
  "--upgrade --verbose --noplugins --ignorearch --ignoresize --nosignature --define '_pkgverify_level digest' --define '_netsharedpath /proc:/sys:/dev'";

/** Scriptlets in Perl and Python write files in the order of their hash tables. */
const FIXED_SEEDS = 'export PERL_HASH_SEED=0 PERL_PERTURB_KEYS=0 PYTHONHASHSEED=0';

/**
 * Takes the root as its argument. A database in write-ahead mode cannot be read without its two side files, one of
 * which is random. Once the log is empty, bytes 18 and 19 of the header are all that tells the two modes apart.
 */
const SETTLE = `
settle() {
  for database in "$1"/{usr/lib/sysimage,var/lib}/rpm/rpmdb.sqlite; do
    [ -f "$database" ] && [ ! -L "\${database%/*}" ] || continue
    if [ -s "$database-wal" ]; then echo "rpm left changes in $database-wal" >&2; return 1; fi
    printf '\\1\\1' | dd of="$database" bs=1 seek=18 conv=notrunc status=none
  done
  local days="s/^([^:]*:[^:]*):[0-9]+:/\\\\1:$((SOURCE_DATE_EPOCH / 86400)):/"
  if [ -s "$1/etc/shadow" ] && [ "$(sed -E "$days" "$1/etc/shadow")" != "$(< "$1/etc/shadow")" ]; then sed -i -E "$days" "$1/etc/shadow"; fi
  if [ -s "$1/etc/machine-id" ]; then : > "$1/etc/machine-id"; fi
}`;

/**
 * The place and the format of the database change between releases. So the tools root's rpm keeps its own aside, and
 * the new root's rpm makes the real one from the exported headers. Fedora creates users with systemd-sysusers.
 */
export const BOOTSTRAP = `${SETTLE}
${FIXED_SEEDS}
root=${OUTPUT}/root
mkdir -p $root/{dev,proc,sys}
mount --rbind /dev $root/dev
mount --rbind /proc $root/proc
aside=(--root $root --dbpath /.bootstrap)
RPM_FORCE_DEBIAN=1 rpm "\${aside[@]}" ${RPM_OPTIONS} --define '__systemd_sysusers /usr/bin/systemd-sysusers' ${PACKAGES}/*.rpm
rpmdb "\${aside[@]}" --exportdb > /tmp/headers
rm -r $root/.bootstrap
chroot $root rpmdb --importdb < /tmp/headers
[ -e $root/etc/machine-id ] || : > $root/etc/machine-id
settle $root
`;

/** Arguments: the packages to remove. They go last, because a replacement may be needed by the scripts in between. */
export const INSTALL = `${SETTLE}
${FIXED_SEEDS}
shopt -s nullglob
packages=(${PACKAGES}/*.rpm)
if [ \${#packages[@]} -gt 0 ]; then rpm ${RPM_OPTIONS} --oldpackage --replacepkgs \${1:+--nodeps --replacefiles} "\${packages[@]}"; fi
left=()
for name; do if rpm --query --quiet -- "$name"; then left+=("$name"); fi; done
if [ \${#left[@]} -gt 0 ]; then rpm --erase --verbose --noplugins --nodeps --allmatches -- "\${left[@]}"; fi
settle ''
`;
