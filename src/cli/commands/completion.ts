import { basename } from 'node:path';
import { expectedError, usageError } from '../../../store/error.ts';
import type { Context, Result } from '../syntax/command.ts';
import { complete } from '../syntax/complete.ts';
import { loadConfig } from '../../config/parse.ts';
import { VOCABULARY } from '../../ecosystems/index.ts';
import { suggest } from '../../text/suggest.ts';
import type { Triplet } from '../../triplet.ts';

/** Each asks `NAME completion words -- WORDS…`, whose first line says which paths to offer, and the rest which words. */
const SCRIPTS: Record<string, (name: string) => string> = {
  bash: (name) => `\
_${name}_packager() {
  local word answer words=() current=\${COMP_WORDS[COMP_CWORD]}
  # bash splits --output=DIR at the sign.
  [ "$current" != = ] || current=
  for word in "\${COMP_WORDS[@]:1:COMP_CWORD-1}"; do [ "$word" = = ] || words+=("$word"); done
  mapfile -t answer < <(${name} completion words -- "\${words[@]}" "$current" 2> /dev/null)
  COMPREPLY=("\${answer[@]:1}")
  case \${answer[0]-} in
    files) compopt -o default ;;
    folders) compopt -o plusdirs ;;
  esac
  if [[ \${COMPREPLY[0]-} = */ ]]; then compopt -o nospace; fi
}
complete -F _${name}_packager ${name}`,
  zsh: (name) => `\
#compdef ${name}
_${name}() {
  local -a answer
  compset -P '--[a-z-]##=' && words[CURRENT]=("\${IPREFIX%=}" "$PREFIX") && (( CURRENT++ ))
  answer=("\${(@f)$(${name} completion words -- "\${(@Q)words[2,CURRENT]}" 2> /dev/null)}")
  compadd -- \${\${answer[2,-1]}:#*/}
  compadd -S '' -- \${(M)\${answer[2,-1]}:#*/}
  case $answer[1] in
    files) _files ;;
    folders) _files -/ ;;
  esac
}
if [[ $funcstack[1] = _${name} ]]; then _${name} "$@"; else compdef _${name} ${name}; fi`,
  fish: (name) => `\
function __${name}_packager
  set -l current (commandline -ct)
  set -l answer (${name} completion words -- (commandline -opc)[2..-1] "$current" 2> /dev/null)
  string join \\n -- $answer[2..-1]
  switch "$answer[1]"
    case files; __fish_complete_path "$current"
    case folders; __fish_complete_directories "$current"
  end
end
complete -c ${name} -f -a '(__${name}_packager)'`,
};

function configuredTriplets(): Triplet[] {
  try {
    const { distros, pythonDistros } = loadConfig(undefined, VOCABULARY, () => {});
    return [...distros, ...pythonDistros];
  } catch (error) {
    if (expectedError(error)) return [];
    throw error;
  }
}

export async function run({ args }: Context): Promise<Result> {
  const [shell = '', ...line] = args.words;
  if (shell === 'words') {
    const completion = complete(line, configuredTriplets());
    return { json: completion, text: [completion.paths, ...completion.words] };
  }
  if (!Object.hasOwn(SCRIPTS, shell) || line.length > 0)
    throw usageError(`There is no completion for "${args.words.join(' ')}"`, suggest(shell, Object.keys(SCRIPTS)));
  // Only for the name that was typed: the other may be the media player's.
  const script = SCRIPTS[shell]!(basename(process.argv[1]!) === 'multipackager' ? 'multipackager' : 'mplayer');
  return { json: { script }, text: [script] };
}
