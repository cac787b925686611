# What `check` and `diff` do with .rpm files.

ask_file() { rpm --query --package --nosignature --queryformat "$2" "$1"; }

facts_of() {
  local kind tag
  ask_file "$1" 'name %{NAME}\nversion %{EVR}\narchitecture %{ARCH}\nsource %{SOURCERPM}\n' | sed -E '/^source /s/(-[^-]+){2}$//'
  for kind in require:depends recommend:recommends suggest:suggests enhance:enhances provide:provides conflict:conflicts obsolete:replaces; do
    tag=${kind%:*}
    # An old rpm knows no weak relations.
    rpm --querytags | grep -x "${tag^^}NEVRS" > /dev/null || continue
    ask_file "$1" "[relation ${kind#*:} %{${tag^^}NEVRS}\\n]" | sed '/ rpmlib(/d'
  done
  ask_file "$1" '[%{FILEFLAGS:fflags} %{FILENAMES}\n]' | sed -n '/^[a-z]*g[a-z]* /d; s/^[a-z]*c[a-z]* /conffile /p'
  for tag in pretrans prein postin preun postun posttrans; do
    kind=$(ask_file "$1" "%|$tag?{%{$tag}\\n}|" | base64 -w0)
    [ -z "$kind" ] || echo "script $tag $kind"
  done
}

unsigned() { rpm --verbose --noplugins --ignorearch --ignoresize --nosignature --define '_pkgverify_level digest' --define '_netsharedpath /proc:/sys:/dev' "$@"; }

# dnf rehearses first, without any script, and some upgrades fail only then.
put() {
  unsigned --upgrade --oldpackage --replacepkgs --test "$@" > /dev/null || return
  unsigned --upgrade --oldpackage --replacepkgs "$@"
}

purge() { rpm --erase --verbose --noplugins -- "$@"; }

force() { unsigned --install --nodeps --test "$1"; }

# Before rpm 4.16, the function takes the parts one by one.
is_newer() {
  [ "$(A=$1 B=$2 rpm --eval '%{lua:
    local function parts(name)
      local text = os.getenv(name)
      local epoch, rest = text:match("^(%d+):(.*)")
      local version, release = (rest or text):match("^(.*)-(.*)")
      return { epoch or "0", version, release }
    end
    local a, b, order = parts("A"), parts("B"), 0
    for place = 1, 3 do if order == 0 then order = rpm.vercmp(a[place], b[place]) end end
    print(order)}')" = 1 ]
}
