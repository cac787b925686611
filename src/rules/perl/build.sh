# Builds a distribution of CPAN's kind into Perl's folders for vendors, but for its programs, which Arch would have off the path.

export PERL_MM_USE_DEFAULT=1 NONINTERACTIVE_TESTING=1 PERL_AUTOINSTALL=--skipdeps PERL_HASH_SEED=0 PERL_USE_UNSAFE_INC=1
perl() { noted perl "$@"; }
linker="$(command perl -MConfig -e 'print $Config{ld}') ${LDFLAGS-}"
rm -f MYMETA.{json,yml}

if [ "$1" = Build.PL ]; then
  rm -f Build
  perl Build.PL --installdirs=vendor --destdir="$INSTALLED" --create_packlist=0 --install_path="script=$BINDIR" --install_path="bin=$BINDIR" \
    ${CFLAGS:+"--config=optimize=$CFLAGS"} "--config=ld=$linker" "${OPTIONS[@]}"
  made=Build build=(perl ./Build) install=(install)
else
  rm -f GNUmakefile [Mm]akefile
  perl "$1" INSTALLDIRS=vendor NO_PACKLIST=1 NO_PERLLOCAL=1 INSTALLVENDORSCRIPT="$BINDIR" INSTALLVENDORBIN="$BINDIR" \
    ${CFLAGS:+"OPTIMIZE=$CFLAGS"} "LD=$linker" "${OPTIONS[@]}"
  made=Makefile build=(make -j"$JOBS") install=(install -j1 DESTDIR="$INSTALLED")
fi
# CPAN's custom is to succeed without that file where something is missing.
[ -e $made ] || { echo "error: $1 wrote no $made"; exit 1; }
TESTS=$TESTS command perl "$TMP/prerequisites.pl" "$SUBFOLDER$1"

perl_tests() { "${build[@]}" test; }
"${build[@]}"
"${build[@]}" "${install[@]}"
find "$INSTALLED" -type f \( -name .packlist -o -name perllocal.pod -o -name '*.bs' -empty \) -delete
find "$INSTALLED" -mindepth 1 -path '*/perl*' -type d -empty -delete
chmod -R u+w "$INSTALLED"
refuse_cross
judge_lock cpanfile.snapshot
