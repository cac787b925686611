/** CMake's trace has each search with its variables expanded, and its cache has what came of them. */
import type { Feature, Looker, Sought } from '../../contracts/feature.ts';
import type { NeedKind } from '../../contracts/need.ts';
import { commandsIn } from '../../project/readers/cmake.ts';
import type { SourceView } from '../../project/source-view.ts';
import { soughtAs } from '../features/asked.ts';
import { liesAside, purposeOf } from '../features/policy.ts';
import { MOST_FILES } from '../wants/includes.ts';
import { modulesIn, otherNeeds } from '../wants/standard.ts';
import { packagesIn } from './wants.ts';

const filesOf = (source: SourceView): string[] =>
  source.matching(/(CMakeLists\.txt|\.cmake)$/).slice(0, 10 * MOST_FILES);

const KINDS: Record<string, NeedKind> = { library: 'library', program: 'command', path: 'header', file: 'header' };

/** The names in the arguments of find_library and its kin, after the variable. */
function namesIn(words: string[]): string[] {
  if (!words.includes('NAMES')) return words.filter((word) => word !== 'NAME').slice(0, 1);
  const rest = words.slice(words.indexOf('NAMES') + 1);
  const end = rest.findIndex((word) =>
    /^(HINTS|PATHS|PATH_SUFFIXES|DOC|REQUIRED|NO_\w+|NAMES_PER_DIR|ENV)$/.test(word),
  );
  return rest.slice(0, end < 0 ? undefined : end);
}

interface Results {
  /** By the cache's variable. */
  missed(variable: string): boolean | undefined;
  /** Whether the project has its own module for a package, whose searches are in the trace. */
  hasModule(name: string): boolean;
}

function soughtBy(command: string, words: string[], { missed, hasModule }: Results): Sought[] {
  const [first = '', ...rest] = words;
  const required = words.includes('REQUIRED');
  if (command === 'find_package') {
    if (hasModule(first) || first === 'PkgConfig') return [];
    return soughtAs('cmake', packagesIn(words), { required, against: `-DCMAKE_DISABLE_FIND_PACKAGE_${first}=ON` });
  }
  if (command === 'pkg_check_modules')
    return required
      ? soughtAs('pkgconfig', modulesIn(rest.filter((word) => !/^[A-Z_]{5,}$/.test(word)).join(' ')), { required })
      : [];
  // These leave 1 or nothing in their variable.
  if (command.startsWith('check_include_file'))
    return soughtAs('header', [first], { missed: missed(rest[0] ?? ''), against: `-D${rest[0]}=` });
  if (command === 'check_library_exists')
    return soughtAs('library', [first], { missed: missed(words.at(-1)!), against: `-D${words.at(-1)}=` });
  const kind = KINDS[command.replace('find_', '')];
  const needs = kind ? otherNeeds(kind, namesIn(rest)) : [];
  return needs.length > 0 ? [{ needs, required, missed: missed(first), against: `-D${first}:FILEPATH=` }] : [];
}

export const looker: Looker = {
  seeks: (source) =>
    filesOf(source).some((file) => /\b(find_|pkg_|check_include|check_library)\w+\s*\(/i.test(source.text(file))),

  settings: (source, top) =>
    filesOf(source)
      .filter((file) => file.startsWith(top) && /^((cmake|docs?|man)\/)?[^/]+$/i.test(file.slice(top.length)))
      .flatMap((file) => commandsIn(source.text(file)))
      .flatMap(({ name: command, words: [name = '', description, value = 'OFF'] }): Feature | [] => {
        if (!/^(cmake_dependent_)?option$/.test(command) || !/^\w+$/.test(name)) return [];
        const [need, purpose] = [`option(${name})`, purposeOf(name, description)] as const;
        const isOff = /^(OFF|NO|FALSE|0)$/i.test(value);
        if (purpose === 'shipped') return isOff ? { need, for: [`-D${name}=ON`] } : [];
        return purpose === 'aside' && !isOff ? { need, off: 'unwanted', against: [`-D${name}=OFF`] } : [];
      }),

  read({ log, built }) {
    const cache = new Map(
      [...built('CMakeCache.txt').matchAll(/^([\w.+-]+):\w+=(.*)/gm)].map(([, name, value]) => [name, value!]),
    );
    const searches = built('.searches');
    const modules = [...searches.matchAll(/\/Find([^/(\s]+)\.cmake\(\d+\): /g)].map(([, name]) => name);
    const results: Results = {
      missed: (variable) => (cache.has(variable) ? /^$|NOTFOUND$/.test(cache.get(variable)!) : undefined),
      hasModule: (name) => modules.includes(name),
    };
    const traced = [...searches.matchAll(/^\/project\/(.+?)\(\d+\): +(\w+)\((.*?) ?\)$/gm)].flatMap(
      ([, file, command, inside]) =>
        soughtBy(command!.toLowerCase(), inside!.split(/[ ;]+/), results).map((one) => ({
          ...one,
          aside: liesAside(file!),
        })),
    );
    // Before 3.16 there is no trace.
    const failed = [...log.matchAll(/^-- Could NOT find (\w+)/gm)]
      .map(([, name]) => name!)
      .filter((name) => !modules.includes(name));
    return [...traced, ...soughtAs('cmake', failed, { missed: true })];
  },
};
