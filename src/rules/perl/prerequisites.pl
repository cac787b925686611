# Compares the installed modules with what the configured project requires, and with Carton's snapshot.
use strict;
use warnings;
use CPAN::Meta;
use Module::Metadata;

my ($from) = @ARGV;
my ($described) = grep { -f } qw(MYMETA.json MYMETA.yml META.json META.yml) or exit;
my $prerequisites = CPAN::Meta->load_file($described)->effective_prereqs;

sub installed { Module::Metadata->new_from_module($_[0], inc => [grep { m{^/} } @INC]) }
sub is_own { Module::Metadata->find_module_by_name($_[0], ['lib']) }
# Old metadata has one list for the tests and for run time.
sub is_for_tests { $_[0] =~ /^Test2?(::|$)/ }

sub modules_in {
    my ($relation) = @_;
    my @all = $prerequisites->requirements_for('runtime', $relation)->required_modules;
    return sort grep { $_ ne 'perl' && !is_own($_) && !is_for_tests($_) } @all;
}

my @required = modules_in('requires');
my $wanted = $prerequisites->merged_requirements([$ENV{TESTS} ? qw(build test) : (), 'runtime'], ['requires']);
die 'error: the project requires Perl ', $wanted->requirements_for_module('perl'), ", and this is $]\n"
    unless $wanted->accepts_module(perl => $]);

my @lacking;
for my $name ($ENV{TESTS} ? sort grep { $_ ne 'perl' && !is_own($_) } $wanted->required_modules : @required) {
    my $module = installed($name);
    my ($range, $version) = ($wanted->requirements_for_module($name), $module && $module->version);
    if (!$module) { push @lacking, "perl($name)" }
    elsif (defined $version && !$wanted->accepts_module($name, $version)) { push @lacking, "perl($name) $range (it has $version)" }
}
die 'error: the build lacks ', join(', ', @lacking), "\n" if @lacking;

open my $needs, '>', $ENV{NEEDS} or die $!;
print $needs "$from\tperl($_)\n" for @required;
print $needs "$from\tperl($_)\toptional\n" for modules_in('recommends');
close $needs or die $!;

open my $snapshot, '<', 'cpanfile.snapshot' or exit;
my $text = do { local $/; <$snapshot> } =~ s/\r//gr;
die "error: cpanfile.snapshot is no snapshot of Carton's\n" if $text !~ /^DISTRIBUTIONS$/m || $text =~ /^<<<<<<< /m;
my (%locked, %requires);
for my $distribution (split /^  (?=\S)/m, $text) {
    my ($provides, $requirements) = map { +{ ($distribution =~ /^    $_:\n((?:      .*\n?)*)/m, '')[0] =~ /(\S+) (.*)/g } } qw(provides requirements);
    %locked = (%locked, %$provides);
    $requires{$_} = [sort keys %$requirements] for keys %$provides;
}

# The snapshot does not tell what only builds a module from what it loads.
open my $unlocked, '>', $ENV{UNLOCKED} or die $!;
my %seen;
while (my $name = shift @required) {
    next if $seen{$name}++ || !$locked{$name} || is_for_tests($name) || $name =~ /^(ExtUtils|Module::Build|CPAN)\b/;
    my $module = installed($name) or next;
    my $version = $module->version // next;
    print $unlocked "$name $locked{$name} (it has $version)\n" if $locked{$name} ne 'undef' && $version != $locked{$name};
    push @required, @{ $requires{$name} };
}
close $unlocked or die $!;
