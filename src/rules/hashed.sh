# Enterprise Linux 9 writes the source's time into byte code when RPM_BUILD_ROOT is set, and rpm then changes that time.
hash_byte_code() {
  [[ -n ${RPM_BUILD_ROOT-} && -x /usr/bin/python3 ]] || return 0
  python3 -Bc 'import importlib.util, os, py_compile, re, sys
top = sys.argv[1]
for folder, _, names in os.walk(top) if sys.version_info >= (3, 7) else []:
    for name in names:
        found = re.fullmatch(r"(.+)\.cpython-\d+(?:\.opt-(\d))?\.pyc", name)
        source, path = found and os.path.join(os.path.dirname(folder), found.group(1) + ".py"), os.path.join(folder, name)
        if found and os.path.isfile(source) and open(path, "rb").read(8) == importlib.util.MAGIC_NUMBER + bytes(4):
            py_compile.compile(source, path, source[len(top):], True, int(found.group(2) or 0), py_compile.PycInvalidationMode.CHECKED_HASH)' "$INSTALLED"
}
