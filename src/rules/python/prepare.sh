# For every format's build of a Python project.

# Puts the settings in place as mplayer decoded them.
use_decoded() {
  for file in setup.cfg pyproject.toml; do
    [ ! -e "$FILES/$file" ] || cp --remove-destination "$FILES/$file" /project
  done
}

# What an earlier build left in the folder would be installed as if it were new.
remove_leftovers() { rm -rf build/{lib,lib.*,temp.*,scripts-*,bdist.*}; }
