import { basename } from 'node:path';
import { expectedError, usageError } from '../../../store/error.ts';
import { loadConfig } from '../../config/parse.ts';
import { usualTriplets, VOCABULARY } from '../../ecosystems/index.ts';
import { suggest } from '../../text/suggest.ts';
import type { Triplet } from '../../triplet.ts';
import type { Context, Result } from '../syntax/command.ts';
import { complete } from '../syntax/complete.ts';
import fish from './completion.fish';
import bash from './completion.sh';
import zsh from './completion.zsh';

/** Each asks `mplayer completion words -- WORDS…`, whose first line says which paths to offer, and the rest which words. */
const SCRIPTS: Record<string, string> = { bash, zsh, fish };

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
    const completion = complete(line, [...configuredTriplets(), ...(await usualTriplets())]);
    return { json: completion, text: [completion.paths, ...completion.words] };
  }
  if (!Object.hasOwn(SCRIPTS, shell) || line.length > 0)
    throw usageError(`There is no completion for "${args.words.join(' ')}"`, suggest(shell, Object.keys(SCRIPTS)));
  // Only for the name that was typed: the other may be the media player's.
  const name = basename(process.argv[1]!) === 'multipackager' ? 'multipackager' : 'mplayer';
  const script = SCRIPTS[shell]!.trimEnd().replaceAll('mplayer', name);
  return { json: { script }, text: [script] };
}
