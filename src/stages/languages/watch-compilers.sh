# Notes in NATIVE_MARK that a compiler was asked for this processor, which a quiet build script shows in no log. Each
# compiler keeps its path, and the layer gets nothing of this.

for compiler in /usr/bin/{,*-}{cc,c++,gcc,g++,gfortran,clang,clang++}{,-[0-9]*}; do
  [ -f "$compiler" ] || continue
  compiler=$(realpath "$compiler")
  [ ! -e "$compiler.watched" ] || continue
  mv "$compiler" "$compiler.watched"
  # shellcheck disable=SC2016 # The wrapper expands it.
  printf '#!/bin/bash\n[[ ! $* =~ -m(arch|cpu|tune)=native ]] || echo > %q\nexec -a "$0" %q "$@"\n' "$NATIVE_MARK" "$compiler.watched" > "$compiler"
  chmod 755 "$compiler"
done
