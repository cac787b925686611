# The formats' scripts test for this variable.
BACK_END=$STOCK/python/back-end

# Arguments: the downloads' folders. One of them is the installer itself.
install_back_end() {
  local folder wheels=()
  for folder; do wheels+=("$STOCK/python/downloads/$folder"/*); done
  PYTHONPATH=$(echo "$STOCK"/python/downloads/installer-*/*.whl) python3 -B - "$BACK_END" "${wheels[@]}" <<'END'
import sys
from installer import install
from installer.destinations import SchemeDictionaryDestination
from installer.sources import WheelFile
top, *wheels = sys.argv[1:]
scheme = dict(purelib=top + '/lib', platlib=top + '/lib', scripts=top + '/bin', headers=top + '/include', data=top)
for wheel in wheels:
    if not wheel.endswith('.whl'):
        sys.exit('mplayer: the registry has no wheel of %s for this system' % wheel.split('/')[-1])
    with WheelFile.open(wheel) as source:
        install(source, SchemeDictionaryDestination(scheme, sys.executable, 'posix'), {})
END
  PYTHONHASHSEED=0 python3 -m compileall -qq --invalidation-mode=unchecked-hash "$BACK_END/lib" || :
}

use_back_end() { export PYTHONPATH=$BACK_END/lib PATH=$BACK_END/bin:$PATH; }
