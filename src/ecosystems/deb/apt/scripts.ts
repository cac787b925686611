/** The scripts that install Debian packages, and what is taken out afterwards so that two runs give the same bytes. */
import { PACKAGES } from '../../../contracts/manager.ts';
import { OUTPUT } from './setup.ts';

export const VOLATILE = [
  'var/log/.*\\.(log|xz)',
  'var/log/(faillog|lastlog|journal)',
  'var/lib/texmf/.*\\.log',
  // Caches that their programs make again, or do without.
  'var/cache/(apt/.*\\.bin|apt/archives/[^/]*\\.deb|ldconfig/aux-cache|(fontconfig|man|swcatalog|app-info)/.+)',
  '(usr/(local/)?share|var/lib)/(.+/)?fonts/(.+/)?\\.uuid',
  'usr/lib/jvm/[^/]+/(jre/)?lib/([^/]+/)?(server|client)/classes[^/]*\\.jsa',
  'var/lib/apt/(lists/[^/]*(Packages|Release)[^/]*|extended_states)',
  'var/lib/systemd/(random-seed|catalog/database)',
  // Backups.
  'var/(lib/dpkg|cache/debconf)/[^/]*-old',
  'etc/(passwd|group|shadow|gshadow|subuid|subgid)-',
  'etc/xml/.*\\.old',
  'usr/share/info/dir\\.old',
  // What makes one machine a server: private keys, which belong in no layer, and empty databases with random ids.
  'etc/ssh/ssh_host_[^/]+_key(\\.pub)?',
  'etc/ssl/(private/ssl-cert-snakeoil\\.key|certs/ssl-cert-snakeoil\\.pem)',
  '(etc|var/lib)/postgresql/[\\d.]+/main',
  'var/lib/(mysql|mariadb)/.+',
  'usr/sbin/policy-rc\\.d',
];

/** Perl and Python seed their hash tables at random, and install scripts write files in the tables' order. */
const FIXED_SEEDS = 'export PERL_HASH_SEED=0 PERL_PERTURB_KEYS=0 PYTHONHASHSEED=0';

/** Takes the root as its argument. The day of a password's last change becomes the epoch's. */
const SETTLE = String.raw`
written() { [ -f "$1" ] && [ "$(stat -c %Y "$1")" -gt "$SOURCE_DATE_EPOCH" ]; }
settle() {
  if written "$1/etc/shadow"; then
    sed -i -E "s/^([^:]*:[^:]*):[1-9][0-9]*:/\1:$((SOURCE_DATE_EPOCH / 86400)):/" "$1/etc/shadow"
  fi
  if [ -s "$1/etc/machine-id" ]; then : > "$1/etc/machine-id"; fi
  # D-Bus needs some id, so it gets a fixed one.
  if [ -e "$1/var/lib/dbus/machine-id" ] || [ -L "$1/var/lib/dbus/machine-id" ]; then
    rm "$1/var/lib/dbus/machine-id"
    printf mplayer | md5sum | cut -c-32 > "$1/var/lib/dbus/machine-id"
  fi
}`;

/**
 * Java's keystore dates each certificate by the clock. This sorts the entries and gives them the epoch. The file ends
 * in a SHA-1 of the password, a fixed phrase and the rest. A keystore of any other shape is left as it is.
 */
const SETTLE_KEYSTORE = String.raw`
if written /etc/ssl/certs/java/cacerts; then perl - /etc/ssl/certs/java/cacerts <<'PERL'
open my $file, '+<:raw', $ARGV[0] or die $!;
my $bytes = do { local $/; <$file> };
my ($magic, $version, $count, $rest) = unpack 'N N N a*', $bytes;
exit unless $magic == 0xfeedfeed && $version == 2;
my $ms = $ENV{SOURCE_DATE_EPOCH} * 1000;
my %entries;
for (1 .. $count) {
  (my ($tag, $alias, $type, $certificate), $rest) = unpack 'N n/a x8 n/a N/a a*', $rest;
  exit unless $tag == 2;
  $entries{$alias} = pack 'N n/a N N n/a N/a', $tag, $alias, $ms / 2**32, $ms % 2**32, $type, $certificate;
}
sub seal {
  open my $input, '>:raw', '/run/keystore' or die $!;
  print $input pack('n*', unpack 'C*', 'changeit'), 'Mighty Aphrodite', @_;
  close $input;
  pack 'H40', qx(sha1sum /run/keystore);
}
exit unless seal(substr $bytes, 0, -20) eq $rest;
my $body = join '', substr($bytes, 0, 12), @entries{sort keys %entries};
seek $file, 0, 0;
print $file $body, seal($body);
close $file or die $!;
PERL
fi`;

/**
 * mmdebstrap reads a repository of exactly the resolved files. They were checked against the signed index when they
 * were downloaded. Arguments: the architecture, and the packages' names with commas.
 */
export const BOOTSTRAP = `${SETTLE}
${FIXED_SEEDS}
root=${OUTPUT}/root
cd ${PACKAGES}
for deb in *.deb; do
  dpkg-deb --field "$deb"
  printf 'Filename: ./%s\\nSize: %s\\nSHA256: %s\\n\\n' "$deb" "$(stat -c %s "$deb")" "$(sha256sum < "$deb" | cut -c-64)"
done > Packages
cd /
hostname mplayer 2> /dev/null || :
TMPDIR=${OUTPUT} mmdebstrap --verbose --mode=root --format=directory --variant=apt --skip=check/qemu --architectures="$1" --include="$2" \\
  --dpkgopt=force-unsafe-io --aptopt='APT::Sandbox::User "root"' '' $root 'deb [trusted=yes] copy:${PACKAGES} ./'
rm -f $root/etc/apt/apt.conf.d/99mmdebstrap $root/etc/dpkg/dpkg.cfg.d/99mmdebstrap $root/etc/apt/sources.list.d/0000*
rm -f $root/etc/{apt/sources.list,hostname,machine-id}
: > $root/etc/machine-id
settle $root
`;

/** Arguments: the packages to remove, each with a minus after its name. */
export const INSTALL = `${SETTLE}
${FIXED_SEEDS}
# TeX's formats take their date from SOURCE_DATE_EPOCH only with this.
export FORCE_SOURCE_DATE=1
# No layer keeps this key, but the install scripts of servers expect it.
if command -v make-ssl-cert > /dev/null; then make-ssl-cert generate-default-snakeoil; fi
# No install script may start a daemon.
printf '#!/bin/sh\\nexit 101\\n' > /usr/sbin/policy-rc.d
chmod 755 /usr/sbin/policy-rc.d
# The index of manual pages is slow to build, and differs from run to run.
if [ -e ${PACKAGES}/man-db_*.deb ] && command -v debconf-set-selections > /dev/null; then
  echo 'man-db man-db/auto-update boolean false' | debconf-set-selections
fi
shopt -s nullglob
apt-get -q --yes --reinstall --no-install-recommends --allow-downgrades --purge \\
  -o Dir::Etc::sourcelist=/dev/null -o Dir::Etc::sourceparts=/dev/null -o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache= \\
  -o Dpkg::Use-Pty=false -o Dpkg::Options::=--force-unsafe-io -o Dpkg::Options::=--force-confnew -o APT::Sandbox::User=root \\
  install -- ${PACKAGES}/*.deb "$@"
settle ''
if [ -d /etc/ssl/certs ]; then find /etc/ssl/certs -lname '*ssl-cert-snakeoil.pem' -delete; fi
# update-info-dir takes the manuals in the filesystem's order.
if written /usr/share/info/dir && [ -x /usr/sbin/update-info-dir ]; then
  sh -c 'find() { command find "$@" | sort; }; . /usr/sbin/update-info-dir'
fi
${SETTLE_KEYSTORE}
`;
