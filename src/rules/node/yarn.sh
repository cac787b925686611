#!/bin/sh
# Another client has installed the modules. A project's scripts call yarn only to run each other, or a module's command.

if [ "${1-}" = workspace ]; then
  folder=$(npm exec --offline --workspace="$2" --call pwd) && cd "$folder" || exit
  shift 2
fi
case ${1-install} in
  install) exit 0 ;;
  run | exec) shift ;;
esac
while [ "$1" = -s ] || [ "$1" = --silent ]; do shift; done
name=$1
shift
node -e 'process.exit(require("./package.json").scripts?.[process.argv[1]] ? 0 : 1)' -- "$name" || exec npm exec --offline -- "$name" "$@"
exec npm run "$name" -- "$@"
