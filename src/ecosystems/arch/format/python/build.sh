# setup.py installs by itself: a wheel would put data files with absolute paths among the modules. A script runs
# first, and what it installs, or the packages that it leaves in dist, are the result.
# Arguments: the script or nothing, and whether to write the variables.

use_decoded
cd /project
export_flags
shopt -s nullglob
if [ -n "$1" ]; then
  rm -f dist/*.pkg.tar*
  run_own_script "$1"
  finished=(dist/*.pkg.tar.{xz,zst,gz}*)
  if [ ${#finished[@]} != 0 ]; then install -D -m 644 -t "$NOTES/finished" "${finished[@]}"; exit; fi
fi
[ -z "$2" ] || python -B "$FILES/metadata.py" /tmp/metadata.json
if [ -n "$(ls -A /install_root)" ]; then :
elif [ -f setup.py ]; then
  remove_leftovers
  python -c 'import setuptools, runpy, sys; sys.argv[0] = "setup.py"; runpy.run_path("setup.py", run_name="__main__")' \
    install --prefix=/usr --root=/install_root --optimize=1
else
  remove_leftovers
  python -m build --wheel --no-isolation --skip-dependency-check --outdir /tmp/wheel
  python -m installer --destdir=/install_root /tmp/wheel/*.whl
fi
settle_folders setup.py setup.cfg "$1"
if [ -n "$2" ] && [ -n "$(ls -A /install_root)" ]; then
  mkdir "$NOTES"
  python -I "$FILES/variables.py" /tmp/metadata.json > "$NOTES/variables"
fi
