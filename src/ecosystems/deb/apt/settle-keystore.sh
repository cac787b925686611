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
