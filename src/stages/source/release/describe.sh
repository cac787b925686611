# Puts a git on the search path that answers `describe` with DESCRIBED. Any other question goes to the real one.
# shellcheck disable=SC2016 # The new script expands these.

mkdir -p "$TMP/describing"
printf '#!/bin/bash\ncase " $* " in\n*" describe "*"--long "*) echo %q ;;\n*" describe "*) echo %q ;;\n*) exec %q "$@" ;;\nesac\n' \
  "$DESCRIBED-0-g$DESCRIBED_ID" "$DESCRIBED" "$(type -P git || echo false)" > "$TMP/describing/git"
chmod 755 "$TMP/describing/git"
PATH=$TMP/describing:$PATH
