# Fedora's folders and flags, from rpm's macros. Releases before 28 have only the older names of the flags.
# shellcheck disable=SC2034

macros() { rpm --target "$RPM_TARGET" --eval "$1"; }
rpm_folders=$(macros '%_sbindir %_libdir %_libexecdir %_mandir %_infodir')
read -r SBINDIR LIBDIR LIBEXECDIR MANDIR INFODIR <<< "$rpm_folders"
distribution_flags() {
  local name macro text=
  for name in CFLAGS CXXFLAGS FFLAGS FCFLAGS; do
    macro=build_${name,,} && macro=${macro/fcflags/fflags}
    text+="@$name=%{?$macro}%{!?$macro:%{optflags}} "
  done
  macros "$text@LDFLAGS=%{?build_ldflags}%{!?build_ldflags:%{?__global_ldflags}}" | tr '\n@' ' \n' && echo
}
PYTHON_ENV=("RPM_BUILD_ROOT=$INSTALLED")

take_finished() {
  local file
  for file in dist/*.rpm; do [[ $file = *src.rpm ]] || install -D -m 644 -t "$NOTES/finished" "$file"; done
}
