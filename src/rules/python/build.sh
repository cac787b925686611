# Installs a Python project. A script of its own may do that, or leave finished packages for the ecosystem's
# `take_finished`.

export PYTHONHASHSEED=0 "${PYTHON_ENV[@]}"
shopt -s nullglob
# Python's tools would misread these as the user saved them.
for file in setup.cfg pyproject.toml; do [ ! -e "$FILES/$file" ] || cp --remove-destination "$FILES/$file" "$PROJECT"; done
[ -z "${MPLAYER_PATCH-}" ] || patch --batch "-p${MPLAYER_PATCH%% *}" -i "${MPLAYER_PATCH#* }"

# setuptools supplies distutils, and patches it. An old one respells the name in the metadata, so that is noted too.
run_setup() {
  mkdir -p "$NOTES"
  python3 -c 'import atexit, os, runpy, setuptools, sys, distutils.core as core
def note_name(path):
    if core._setup_distribution: open(path, "w").write(core._setup_distribution.metadata.name or "")
atexit.register(note_name, sys.argv.pop(1))
sys.argv[0] = "setup.py"
runpy.run_path("setup.py", run_name="__main__") if os.path.exists("setup.py") else setuptools.setup()' "$NOTES/name" "$@"
}

# Enterprise Linux has pip in place of build and installer.
install_wheel() {
  local site pip=(python3 -m pip --disable-pip-version-check --no-cache-dir)
  if [ ${#OPTIONS[@]} != 0 ] || python3 -c 'import build.__main__' 2> /dev/null; then
    python3 -m build --wheel --no-isolation --skip-dependency-check --outdir "$TMP/wheel" "${OPTIONS[@]}"
  else "${pip[@]}" wheel --verbose --no-build-isolation --no-deps --wheel-dir "$TMP/wheel" .; fi
  if python3 -c 'import installer' 2> /dev/null; then python3 -m installer --no-compile-bytecode --destdir "$INSTALLED" "$TMP/wheel/"*.whl
  else "${pip[@]}" install --no-deps --no-index --no-compile --ignore-installed --no-warn-script-location --root "$INSTALLED" --prefix /usr "$TMP/wheel/"*.whl; fi
  # Without these, pip leaves the files to the package manager.
  rm -f "$INSTALLED/usr/lib"*/python3*/*-packages/*.dist-info/{RECORD,REQUESTED,INSTALLER,direct_url.json}
  for site in "$INSTALLED/usr/lib"*/python3*/site-packages; do python3 -m compileall -q -d "${site#"$INSTALLED"}" "$site" || [ $? = 1 ]; done
}

# A requirement that lies in a folder of its name is a part of the project, and not the distribution's to supply. Among the notes
# stays the metadata that describes the package.
install_members() {
  local metadata=("$INSTALLED/usr/lib"*/python3*/*-packages/*.dist-info/METADATA) name folder
  [ ${#metadata[@]} = 1 ] || return 0
  sed -nE '/^$/q; /;/d; s/^Requires-Dist: *([A-Za-z0-9][A-Za-z0-9_.-]*).*/\1/p' "${metadata[0]}" > "$TMP/required"
  while read -r -u 3 name; do
    for folder in {.,packages,libs}/{"${name//_/-}","${name//-/_}"}; do
      [ -f "$folder/pyproject.toml" ] || continue
      [ -e "$NOTES/main.dist-info" ] || install -D -m 644 "${metadata[0]}" "$NOTES/main.dist-info/METADATA"
      warn "the project requires $name, which lies in ${folder#./}, so the package has that too"
      rm -r "$TMP/wheel"
      (cd "$folder"; install_wheel)
      break
    done
  done 3< "$TMP/required"
}

if [[ $1 = *.sh ]]; then
  rm -f {deb_dist,dist}/*.{deb,rpm,pkg.tar*}
  (shopt -u nullglob; run_own_script "$1")
  take_finished
fi
if [ -n "$(ls -A "$INSTALLED")" ]; then
  metadata=("$INSTALLED/usr/lib"*/python3*/*-packages/*.{dist,egg}-info)
  # Finished packages and a packaging file can do without.
  [ ${#metadata[@]} != 0 ] || run_setup egg_info --egg-base "$NOTES" || [ $? = 1 ]
else
  # What an earlier build left in the folder would be installed as if it were new.
  rm -rf build/{lib,lib.*,temp.*,scripts-*,bdist.*}
  # A wheel would put data files with absolute paths among the modules.
  if [[ -e setup.py && ${#OPTIONS[@]} = 0 && -z ${BACK_END-} ]]; then run_setup install --prefix=/usr --root="$INSTALLED" "${PYTHON_OPTIONS[@]}"
  else install_wheel; install_members; fi
fi
hash_byte_code
