# Makes the package that carries the request, and has the solver install it. Argument: the architecture.

echo '%_dbpath /db' > ~/.rpmmacros
rpmbuild -bb --quiet --nodeps --define '_topdir /tmp/top' --define '_rpmdir /tmp' --define '_rpmfilename request.rpm' \
  "$FILES/request.spec" 2> "$OUTPUT/refused" || {
  # rpm names the line of a requirement that it cannot read. Any other failure says nothing of the request.
  [ $? = 1 ] && grep -q '^error: line [0-9]*: ' "$OUTPUT/refused" && exit
  cat "$OUTPUT/refused"
  exit 1
}
python3 -W ignore "$FILES/solve.py" "$@"
