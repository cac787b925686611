/** Which Qt a project is for, and the modules and plugins that it names. */
import { needsOf, type Need, type Want } from '../../contracts/need.ts';
import { ASIDE, type SourceView } from '../../project/source-view.ts';
import { captures, type RunWant } from '../run-time/sightings.ts';
import { wantsOfSources } from '../wants/includes.ts';
import { modulesIn, wantsOf } from '../wants/standard.ts';
import { projectFiles, type ProjectFile } from './project-file.ts';

type Given = [source: SourceView, top: string, file: string, env: Record<string, string>];

const MOST_READ = 1000;

const GONE_FROM_6 = /^(script(tools)?|webkit(widgets)?|xmlpatterns|x11extras|webengine|gamepad)$/;
const KNOWS_6 =
  /QT_MAJOR_VERSION, *6|greaterThan\( *QT_MAJOR_VERSION, *5|QT_VERSION(_CHECK\(|, *"?)6|QT_VERSION *[<>]=? *0x06|\b(qmake6|qmake-qt6|qt6-(qt)?base|core5compat|(svg|opengl)widgets)\b|^import QtQuick[\w.]*$/m;

const textsOf = (source: SourceView, pattern: RegExp): [path: string, text: string][] =>
  source
    .matching(pattern)
    .filter((path) => !ASIDE.test(path) || path.startsWith('.github/'))
    .slice(0, MOST_READ)
    .map((path) => [path, source.text(path)]);

const valuesOf = ({ variables }: ProjectFile, name: string): string[] => variables.get(name) ?? [];

/** A project that shows no sign of Qt 6 was written for Qt 5. */
function qtOf(...[source, top, file, env]: Given): { kind: 'qt5' | 'qt6'; parts: ProjectFile[] } {
  const suits6 = (): boolean =>
    textsOf(source, /\.(pr[oi]|cpp|h|qml|ya?ml)$|^(README|INSTALL|BUILD|Makefile)[^/]*$/).some(([, text]) =>
      KNOWS_6.test(text),
    ) &&
    !projectFiles(source, top + file, 6).some((part) => valuesOf(part, 'QT').some((name) => GONE_FROM_6.test(name)));
  const is6 = env.QT_SELECT ? env.QT_SELECT.endsWith('6') : suits6();
  return { kind: is6 ? 'qt6' : 'qt5', parts: projectFiles(source, top + file, is6 ? 6 : 5) };
}

export function wants(...given: Given): Want[] {
  const [[source, top, file], { kind, parts }] = [given, qtOf(...given)];
  const translates = textsOf(source, /\.ts$/).some(([, text]) => /<TS[ >]/.test(text));
  const named = parts.flatMap((part) => {
    const modules = modulesIn(valuesOf(part, 'PKGCONFIG').join(' '));
    return [
      ...wantsOf(
        part.path,
        kind,
        valuesOf(part, 'QT').map((name) => name.replace('-', '_')),
      ),
      ...wantsOf(part.path, 'pkgconfig', modules),
      ...wantsOf(part.path, 'command', modules.length > 0 ? ['pkg-config'] : []),
      // One of the project's own has the name of another part.
      ...wantsOf(part.path, 'library', captures(valuesOf(part, 'LIBS').join(' '), /(?:^| )-l([\w.+-]+)/g)).filter(
        ({ need }) =>
          !parts.some((one) =>
            [...valuesOf(one, 'TARGET'), one.path.replace(/^.*\/|\.pro$/g, '')].some(
              (name) => need === `library(${name})`,
            ),
          ),
      ),
    ];
  });
  return [
    ...wantsOf(top + file, kind, ['core', ...(translates ? ['lrelease'] : [])]),
    ...named,
    ...wantsOfSources(source, top, 0).filter(({ need }) => !/^header\([Qq]/.test(need)),
  ];
}

/** The plugin of each driver that QSqlDatabase has a name for. */
const DRIVERS = {
  QSQLITE: 'qsqlite',
  QPSQL: 'qsqlpsql',
  QMYSQL: 'qsqlmysql',
  QMARIADB: 'qsqlmysql',
  QODBC: 'qsqlodbc',
};

/** QML's modules import these in turn, and some distributions leave that to the application's package. */
const IMPLIED = new Map([
  ['QtQuick', ['QtQml/WorkerScript']],
  ['QtQuick/Controls', ['QtQuick/Templates', 'QtQuick/Window']],
]);

function importsIn(kind: 'qt5' | 'qt6', from: string, text: string): RunWant[] {
  return [...text.matchAll(/^import +([A-Za-z][\w.]{0,100})(?: +(\d+))?/gm)].flatMap(([, dotted, major]) => {
    const name = dotted!.replaceAll('.', '/');
    return [name, ...(IMPLIED.get(name) ?? [])].flatMap((one) => {
      // In Qt 5 a module's folder may have its version. The program itself registers those that no package has.
      const [need, ...instead] = needsOf(kind, kind === 'qt5' && major ? [`${one}.${major}`, one] : [one]) as [Need];
      return { need, from, instead, quiet: one !== name || !name.startsWith('Qt') };
    });
  });
}

export function runs(...given: Given): RunWant[] {
  const [[source], { kind, parts }] = [given, qtOf(...given)];
  const uses = (module: string): boolean => parts.some((part) => valuesOf(part, 'QT').includes(module));
  const plugins = (from: string, names: string[]): RunWant[] => wantsOf(from, kind, names);
  const drivers = (uses('sql') ? textsOf(source, /\.(cpp|cc|cxx|h)$/) : []).flatMap(([path, text]) =>
    plugins(
      path,
      Object.entries(DRIVERS).flatMap(([name, plugin]) => (text.includes(`"${name}"`) ? plugin : [])),
    ),
  );
  const drawings = textsOf(source, /\.qrc$/).filter(([, text]) => /\.svgz?</.test(text));
  const isChoice = new Set(drivers.map(({ need }) => need)).size > 1;
  return [
    ...parts.flatMap((part) => plugins(part.path, valuesOf(part, 'QTPLUGIN'))),
    ...drivers.map((one) => ({ ...one, optional: isChoice && !one.need.includes('qsqlite') })),
    ...drawings.flatMap(([path]) => plugins(path, uses('gui') ? ['qsvg', 'qsvgicon'] : [])),
    // Some releases have it apart from the library.
    ...plugins(
      parts[0]!.path,
      kind === 'qt6' && parts.some((part) => valuesOf(part, 'QT').some((name) => /^(widgets|quick)$/.test(name)))
        ? ['qxcb']
        : [],
    ),
    ...textsOf(source, /\.qml$/).flatMap(([path, text]) => importsIn(kind, path, text)),
  ];
}
