# Lets the commands after an install run what it has installed, by name, with its libraries and its Python modules.
use_installed() {
  local folder
  # What Python's tests need besides.
  [ -z "${FOR_TESTS-}" ] || export PYTHONPATH=${PYTHONPATH:+$PYTHONPATH:}$FOR_TESTS/lib PATH=$PATH:$FOR_TESTS/bin
  PATH=$INSTALLED$BINDIR:$INSTALLED$SBINDIR:$INSTALLED/usr/games:$PATH
  export LD_LIBRARY_PATH=$INSTALLED$LIBDIR:$INSTALLED/usr/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH} PYTHONDONTWRITEBYTECODE=1
  for folder in "$INSTALLED"/usr/lib*/{.,*/*/lib}/python3*/*-packages; do
    [ ! -d "$folder" ] || export PYTHONPATH=$folder${PYTHONPATH:+:$PYTHONPATH}
  done
}
