# Installs the programs that are its arguments, each with the manual pages of its name.
install_programs() {
  local program
  [ $# != 0 ] || return 0
  for program; do
    place 755 "$program" "$BINDIR/${program##*/}"
    install_manuals "${program##*/}"
  done
}
