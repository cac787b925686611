/** Reads configure.ac, and the script that Autoconf makes of it. */
import { argumentsOf, callsIn, type Call } from '../../text/calls.ts';
import type { FileReader } from './fields.ts';
import { variablesIn } from './shell.ts';

/** A generated script names its package near its start. */
const HEAD = 40_000;
const MAX_VALUE = 500;

/** The outermost calls, each with its arguments less their quotes. */
export function macrosIn(text: string): (Call & { given: string[] })[] {
  const unquoted = (one: string): string =>
    one
      .replace(/^[\s[]+/, '')
      .trimEnd()
      .replace(/\]{1,3}$/, '')
      .trim();
  return callsIn(text.replace(/(^|[ \t])(#|dnl\b).*/gm, ''), '(?!)', '').map((call) => ({
    ...call,
    given: argumentsOf(call.inside).map(unquoted),
  }));
}

export const configureAc: FileReader = {
  files: /^configure\.(ac|in)$/,
  read(path, { source }) {
    const defined = new Map<string, string>();
    const expand = (text = ''): string =>
      text
        .slice(0, MAX_VALUE)
        .replace(/\w+/g, (word) => defined.get(word) ?? word)
        .slice(0, MAX_VALUE);
    for (const { name, given, inside } of macrosIn(source.project.text(path, true))) {
      if (/^(m4_)?define$/.test(name)) defined.set(given[0]!, expand(given[1]));
      // With one argument, it names a source file.
      if (name !== 'AC_INIT' || given.length < 2) continue;
      const [title, version, , tarName] = given.map(expand);
      const isMacro = /^\s*[A-Z]+_[A-Z_]+\s*,/.test(inside) && title === given[0];
      return {
        name: [isMacro ? '' : title, tarName].map((text = '') => /^(?:GNU )?([\w.+ -]+)$/.exec(text)?.[1]),
        // A word with an underscore is a macro from another file.
        version: /^[\w.+~-]+$/.test(version!) && !/\.[a-z]+_/i.test(version!) ? version : undefined,
        homepage: defined.get(given[4]!) ?? given[4],
      };
    }
    return {};
  },
};

export const configureScript: FileReader = {
  files: /^configure$/,
  read(path, { source }) {
    const variables = variablesIn(source.text(path).slice(0, HEAD));
    const value = (name: string): string | undefined => variables.get(`PACKAGE_${name}`)?.[0];
    return { name: value('TARNAME'), version: value('VERSION'), homepage: value('URL') };
  },
};
