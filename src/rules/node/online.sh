# Comes first in each job that has the network.

export NODE_OPTIONS=--require=$FILES/no-programs.cjs npm_config_ignore_scripts=true

# The project's .npmrc asks for these tokens. Only npm knows the usual registry, which is the one that may have them.
if [ -s ~/.npmrc.offered ]; then
  usual=$(env -i -C / "PATH=$PATH" npm config get registry --userconfig=/dev/null)
  while IFS= read -r line; do [[ $line != "${usual#*:}:"* ]] || echo "$line"; done < ~/.npmrc.offered >> ~/.npmrc
fi
