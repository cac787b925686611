# The questions that mplayer asks dnf and rpm. A request is a spec among the job's files.

ask_dnf() { python3 -W ignore "$FILES/solver.py" "$@"; }

# Makes the package that carries the request, and has the solver install it. Argument: the architecture.
solve() {
  echo '%_dbpath /db' > ~/.rpmmacros
  rpmbuild -bb --quiet --nodeps --define '_topdir /tmp/top' --define '_rpmdir /tmp' --define '_rpmfilename request.rpm' \
    "$FILES/request.spec" 2> "$OUTPUT/said"
  ask_dnf "$1" solve
}

# Lists the requirements that no installed package meets. Only as a spec's BuildRequires does rpm compare their
# versions, and some releases only from the stage -bc on.
list_unmet() {
  rpmbuild -bc --define '_topdir /tmp/top' "$FILES/request.spec" 2>&1 | tee /tmp/said || grep -q '^error: Failed build dependencies' /tmp/said
  sed -n 's/^\t\(.*\) is needed by .*/\1/p' /tmp/said > "$ANSWER"
}
