# Makes the package that carries the request, and has the solver install it. Argument: the architecture.

echo '%_dbpath /db' > ~/.rpmmacros
rpmbuild -bb --quiet --nodeps --define '_topdir /tmp/top' --define '_rpmdir /tmp' --define '_rpmfilename request.rpm' \
  "$FILES/request.spec" 2> "$OUTPUT/refused" || exit 0
python3 -W ignore "$FILES/solve.py" "$@"
