# Arguments: the packages to remove, each with a minus after its name.

# Prints the paths in the packages that can replace installed files: new versions and, when there are any or something
# is removed, those that declare Replaces. Arguments: the packages to remove.
incoming_paths() {
  local deb name chosen=() new=()
  for deb in "$PACKAGES"/*.deb; do
    name=${deb##*/} && name=/var/lib/dpkg/info/${name%%_*}
    if [ -e "$name.list" ] || compgen -G "$name:*.list" > /dev/null; then chosen+=("$deb"); else new+=("$deb"); fi
  done
  [ ${#chosen[@]} != 0 ] || [ $# != 0 ] || return 0
  for deb in "${new[@]}"; do [ -z "$(dpkg-deb --field "$deb" Replaces)" ] || chosen+=("$deb"); done
  for deb in "${chosen[@]}"; do
    dpkg-deb --fsys-tarfile "$deb" | tar --list --ignore-zeros --quoting-style=literal | sed -E 's,^\.?/?,/,'
  done
}

# TeX's formats take their date from SOURCE_DATE_EPOCH only with this.
export FORCE_SOURCE_DATE=1
# No layer keeps this key, but the install scripts of servers expect it.
if command -v make-ssl-cert > /dev/null; then make-ssl-cert generate-default-snakeoil; fi
forbid_daemons
# The index of manual pages is slow to build, and differs from run to run.
if compgen -G "$PACKAGES/man-db_*.deb" > /dev/null && command -v debconf-set-selections > /dev/null; then
  echo 'man-db man-db/auto-update boolean false' | debconf-set-selections
fi
shopt -s nullglob
incoming_paths "$@" | make_movable
apt_get_offline --reinstall --no-install-recommends --allow-downgrades --purge \
  -o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache= -o Dpkg::Options::=--force-confnew -o APT::Sandbox::User=root \
  install -- "$PACKAGES"/*.deb "$@"
settle ''
if [ -d /etc/ssl/certs ]; then find /etc/ssl/certs -lname '*ssl-cert-snakeoil.pem' -delete; fi
# update-info-dir takes the manuals in the filesystem's order.
if written /usr/share/info/dir && [ -x /usr/sbin/update-info-dir ]; then
  sh -c 'find() { command find "$@" | sort; }; . /usr/sbin/update-info-dir'
fi

# Java's keystore dates each certificate by the clock. This sorts the entries and gives them the epoch. The file ends
# in a SHA-1 of the password, a fixed phrase and the rest. A keystore of any other shape is left as it is.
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
fi
