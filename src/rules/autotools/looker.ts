/** configure prints each check with its result. A makefile that it leaves to hand is read as any other. */
import type { Feature, Looker, Sought } from '../../contracts/feature.ts';
import { macrosIn } from '../../project/readers/autoconf.ts';
import { soughtAs } from '../features/asked.ts';
import { purposeOf } from '../features/policy.ts';
import { looker as make } from '../make/looker.ts';

/** Autoconf takes the answer of a check from this variable. */
const refusal = (...parts: string[]): string => `ac_cv_${parts.join('_').replace(/\W/g, '_')}=no`;

function inCheck(line: string): Sought[] {
  const [, subject = '', result = ''] = /^checking for (.*?)\.\.\. (?:\(cached\) )?(.*)$/i.exec(line) ?? [];
  const missed = /^(no|not found|false|:)$/.test(result);
  const [, symbol, library] = /^(\w+) in -l(\S+)$/.exec(subject) ?? [];
  if (library) return soughtAs('library', [library], { missed, against: refusal('lib', library, symbol!) });
  if (/^\S+\.h(pp)?$/.test(subject))
    return soughtAs('header', [subject], { missed, against: refusal('header', subject) });
  return soughtAs('command', [subject], { missed });
}

export const looker: Looker = {
  seeks(source, top) {
    const text = ['configure', 'configure.ac', 'configure.in'].map((name) => source.text(top + name)).join('');
    // A generated script may be too long to be read.
    const checks =
      /AC_(CHECK_(LIB|HEADER|PROG)|SEARCH_LIBS|PATH_)|\b(A[MX]_(?!INIT|PROG_CC)|PKG_)|pkg-?conf|\s-l\w|command -v|#\s*include|^[ \t]*\. /m;
    return text === '' || checks.test(text) || make.seeks(source, top);
  },

  settings(source, top) {
    const own = macrosIn(source.text(`${top}configure.ac`)).flatMap(
      ({ name, given: [option = '', help = ''] }): Feature | [] => {
        if (name !== 'AC_ARG_ENABLE' || !/^[\w-]+$/.test(option) || purposeOf(option, help) !== 'shipped') return [];
        // Its help names what is not the default.
        const isOff = help.includes('--enable-') && !/default\W{1,12}(is )?(yes|auto|enabled|on|check)/i.test(help);
        return isOff ? { need: `option(${option})`, for: [`--enable-${option}`] } : [];
      },
    );
    return [...own, ...(source.has(`${top}Makefile.am`) ? [] : make.settings(source, top))];
  },

  read: (seen, source, top) => [...seen.log.split('\n').flatMap(inCheck), ...make.read(seen, source, top)],
};
