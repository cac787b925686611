# The formats' scripts test for this variable.
BACK_END=$STOCK/python/back-end

# Arguments: the downloads' folders.
install_back_end() {
  local folder wheels=()
  for folder; do wheels+=("$STOCK/python/downloads/$folder"/*); done
  python3 -I "$FILES/unpack.py" "$BACK_END" "${wheels[@]}"
  compile_all "$BACK_END/lib"
}

use_back_end() { export PYTHONPATH=$BACK_END/lib PATH=$BACK_END/bin:$PATH; }
