/** Joins a project's maintainer script with generated code. */
import type { Bytes } from '../../../../layers/tree/entry.ts';
import { PIECES } from '../../../package/pieces.ts';

/** Each part is shell that gets the script's arguments, and runs in a subshell. Its failure ends the script. */
export interface Generated {
  /** Runs before anything of the project's. */
  first?: Bytes;
  /** Runs where #DEBHELPER# stands, and else after the project's script. */
  marked?: Bytes;
  /** Runs after the project's script. */
  last?: Bytes;
  /** Functions for the project's script. */
  definitions?: Bytes;
}

const TOKEN = /^[ \t]*#DEBHELPER#[ \t]*$/gm;
const SHELL = /^#![ \t]*(\/usr)?\/bin\/(env[ \t]+)?(ba|da)?sh\b.*\n/;

/** It finds a payload by counting its own lines or bytes. */
const READS_ITSELF = /\b(tail|head|dd|sed|awk)\b.{0,200}(?<!print)[ <=]"?\$(0|\{0\})"?[\s)|]|\0/;

export const hasToken = (own: Bytes): boolean => own.search(TOKEN) >= 0;

const define = (name: string, body?: Bytes): Bytes => (body ? `mplayer_${name}() (\n${body})\n` : '');
const call = (name: string, body?: Bytes): Bytes => (body ? `mplayer_${name} "$@" || exit\n` : '');

/**
 * Returns the control archive's files for one script. A script that cannot take more lines becomes NAME-own, which
 * dpkg keeps beside NAME.
 */
export function joinScript(name: string, own: Bytes | undefined, generated: Generated): Record<string, Bytes> {
  const { first, marked, definitions = '' } = generated;
  const editable = own === undefined || (!READS_ITSELF.test(own) && (SHELL.test(own) || !own.startsWith('#!')));
  if (!first && !marked && !generated.last)
    return own === undefined ? {} : { [name]: editable ? own.replace(TOKEN, '') : own };

  const inPlace = own !== undefined && editable && hasToken(own) ? marked : undefined;
  const last = [inPlace ? undefined : marked, generated.last]
    .flatMap((body) => (body ? `(\n${body}) || exit\n` : []))
    .join('');
  const functions = define('first', first) + define('marked', inPlace) + define('last', last);
  if (own === undefined || !editable) {
    const middle = own === undefined ? '' : '"$0-own" "$@" || exit\n';
    const script = `#!/bin/sh\nset -e\n${functions}${call('first', first)}${middle}${call('last', last)}`;
    return { [name]: script, ...(own === undefined ? {} : { [`${name}-own`]: own }) };
  }
  const shebang = SHELL.exec(own)?.[0];
  const body = own.slice(shebang?.length).replace(TOKEN, () => call('marked', inPlace).trimEnd());
  const parent = last && `mplayer_self() { "$0" "$@"; }\n${PIECES.ownFirst}`;
  return { [name]: `${shebang ?? '#!/bin/sh\n'}${functions}${parent}${call('first', first)}${definitions}${body}` };
}
