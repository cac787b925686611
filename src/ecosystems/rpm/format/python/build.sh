# Installs a Python project, and leaves its metadata and documents in NOTES. Arguments: the rule's file, then documents.

cd /project
shopt -s nullglob
# Fedora's Python installs under /usr/local unless RPM_BUILD_ROOT is set.
export RPM_BUILD_ROOT=/install_root PYTHONHASHSEED=0
use_decoded
export_flags
case $1 in
  setup.py)
    remove_leftovers
    python3 setup.py build
    python3 setup.py install --skip-build --optimize=1 --root=/install_root --prefix=/usr
    ;;
  pyproject.toml)
    remove_leftovers
    pip=(python3 -m pip --disable-pip-version-check --no-cache-dir)
    "${pip[@]}" wheel --verbose --no-build-isolation --no-deps --wheel-dir /tmp/wheels .
    "${pip[@]}" install --no-deps --no-index --no-compile --ignore-installed --no-warn-script-location \
      --root /install_root --prefix /usr /tmp/wheels/*.whl
    for site in /install_root/usr/lib*/python3*/site-packages; do
      # Without these, pip leaves the files to rpm.
      rm -f "$site"/*.dist-info/{RECORD,REQUESTED,direct_url.json}
      for folder in "$site"/*.dist-info; do echo rpm > "$folder/INSTALLER"; done
      python3 -m compileall -q -d "${site#/install_root}" "$site" || [ $? = 1 ]
    done
    ;;
  *)
    rm -f dist/*.rpm
    run_own_script "$1"
    for file in dist/*.rpm; do [[ $file = *src.rpm ]] || install -D -t "$NOTES/finished" "$file"; done
    ;;
esac
settle_folders setup.cfg "$1"
shift
mkdir -p "$NOTES/doc"
IFS=
for pattern; do for file in $pattern; do cp -RL -- "$file" "$NOTES/doc"; done; done
metadata=(/install_root/usr/lib*/python3*/site-packages/*.{dist-info/METADATA,egg-info/PKG-INFO,egg-info})
if [ ${#metadata[@]} != 0 ] && [ -f "${metadata[0]}" ]; then cp "${metadata[0]}" "$NOTES/metadata"
elif [ ! -d "$NOTES/finished" ]; then
  mkdir /tmp/egg
  python3 -c 'import setuptools, runpy; runpy.run_path("setup.py", run_name="__main__")' egg_info --egg-base /tmp/egg
  cp /tmp/egg/*/PKG-INFO "$NOTES/metadata"
fi
