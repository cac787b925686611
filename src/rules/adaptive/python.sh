# Installs a Python project from its wheel. Debian's Python and Fedora's each need a variable to install below /usr.

export DEB_PYTHON_INSTALL_LAYOUT=deb RPM_BUILD_ROOT=/install_root PYTHONDONTWRITEBYTECODE=1
rm -rf build/{lib,lib.*,temp.*,scripts-*,bdist.*}
python3 -m build --wheel --no-isolation --skip-dependency-check --outdir /tmp/wheel "${OPTIONS[@]}"
python3 -m installer --no-compile-bytecode --destdir /install_root /tmp/wheel/*.whl
rm -f /install_root/usr/lib*/python3*/*-packages/*.dist-info/RECORD
