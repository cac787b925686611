/** What a configure.ac cannot do without. */
import type { Want } from '../../contracts/need.ts';
import type { SourceView } from '../../project/source-view.ts';
import { macrosIn } from '../../project/readers/autoconf.ts';
import { balance } from '../../text/calls.ts';
import { wantsOfSources } from '../wants/includes.ts';
import { modulesIn, wantsOf } from '../wants/standard.ts';

const isFatal = (action = ''): boolean => /^(AC_MSG_ERROR|AC_MSG_FAILURE|AC_ERROR)\b/.test(action);

export function wantsInAutoconf(file: string, text: string): Want[] {
  let depth = 0;
  return macrosIn(text).flatMap(({ name, given, before }) => {
    depth = Math.max(0, depth + balance(before, /^[ \t]*(if|case)\b/gm, /(^[ \t]*|; *)(fi|esac)\b/gm));
    if (depth > 0) return [];
    const [first = '', second = '', third, fourth] = given;
    if (name === 'PKG_CHECK_MODULES' && (!fourth || isFatal(fourth)))
      return wantsOf(file, 'pkgconfig', modulesIn(second));
    if (name === 'AC_CHECK_LIB' && isFatal(fourth)) return wantsOf(file, 'library', [first]);
    if (name === 'AC_SEARCH_LIBS' && isFatal(fourth)) return wantsOf(file, 'library', second.split(/\s/, 1));
    if (/^AC_CHECK_HEADERS?$/.test(name) && isFatal(third)) return wantsOf(file, 'header', first.split(/\s+/));
    if (name === 'AM_PROG_VALAC') return wantsOf(file, 'command', ['valac']);
    return name === 'AM_PATH_PYTHON' && !third ? wantsOf(file, 'command', ['python3']) : [];
  });
}

/** The programs that some macros need in order to make `configure`. */
const FOR_MAKING: [macro: RegExp, command: string][] = [
  [/^[ \t]*AM_(GNU_GETTEXT|ICONV)/m, 'msgfmt'],
  [/^[ \t]*AM_GNU_GETTEXT_(REQUIRE_)?VERSION/m, 'autopoint'],
  [/^[ \t]*(IT|AC)_PROG_INTLTOOL/m, 'intltoolize'],
  [/^[ \t]*GTK_DOC_CHECK/m, 'gtkdocize'],
];

export function wants(source: SourceView, top: string): Want[] {
  const file = ['configure.ac', 'configure.in'].map((name) => top + name).find((path) => source.has(path));
  const [text, script] = [source.text(file ?? ''), source.text(`${top}configure`)];
  const ownMacros =
    source
      .matching(/\.m4$/)
      .map((path) => source.text(path))
      .join('') + text;
  const archived = (text.match(/^[ \t]*AX_\w+/gm) ?? []).map((macro) => macro.trim());
  const undefinedMacros = archived.filter(
    (macro) => !new RegExp(`(DEFUN\\w*|define)\\(\\s*\\[?${macro}\\b`).test(ownMacros),
  );
  return [
    ...(/PKG_CHECK_|pkg[-_]config/.test(text + script)
      ? wantsOf(file ?? `${top}configure`, 'command', ['pkg-config'])
      : []),
    ...(file ? wantsInAutoconf(file, text) : []),
    ...(file && !source.has(`${top}configure`)
      ? [
          ...wantsOf(
            file,
            'command',
            FOR_MAKING.filter(([macro]) => macro.test(text)).map(([, command]) => command),
          ),
          ...wantsOf(file, 'm4', undefinedMacros),
        ]
      : []),
    ...wantsOfSources(source, top, 0),
  ];
}
