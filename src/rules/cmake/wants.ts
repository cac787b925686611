/** What a CMake project requires, whatever its options are. */
import type { Want } from '../../contracts/need.ts';
import type { SourceView } from '../../project/source-view.ts';
import { commandsIn } from '../../project/readers/cmake.ts';
import { wantsOfSources, MOST_FILES, wantsBelow } from '../wants/includes.ts';
import { modulesIn, wantsOf } from '../wants/standard.ts';

const KEYWORD = /^(REQUIRED|QUIET|EXACT|MODULE|CONFIG|NO_\w+|GLOBAL|IMPORTED_TARGET|COMPONENTS|[\d.]+)$/;

export function packagesIn([name = '', ...rest]: string[]): string[] {
  const end = rest.findIndex((word) => /^(OPTIONAL_COMPONENTS|NAMES|PATHS|HINTS)$/.test(word));
  const parts = rest.slice(0, end < 0 ? undefined : end).filter((word) => !KEYWORD.test(word));
  return [name, ...parts.flatMap((part) => [name + part, `${name}_${part}`])];
}

/** Also returns the folders that the file always adds. */
export function wantsInCmake(file: string, text: string): { wants: Want[]; folders: string[] } {
  const [wants, folders]: [Want[], string[]] = [[], []];
  for (const { name, words } of commandsIn(text).filter(({ isCertain }) => isCertain)) {
    if (name === 'add_subdirectory') folders.push(words[0] ?? '');
    if (!words.includes('REQUIRED')) continue;
    const modules = modulesIn(
      words
        .slice(1)
        .filter((word) => !KEYWORD.test(word))
        .join(' '),
    );
    if (name === 'find_package') wants.push(...wantsOf(file, 'cmake', packagesIn(words)));
    if (name === 'pkg_check_modules') wants.push(...wantsOf(file, 'pkgconfig', modules));
    if (name === 'pkg_search_module') wants.push(...wantsOf(file, 'pkgconfig', modules.slice(0, 1)));
  }
  return { wants, folders };
}

export function wants(source: SourceView, top: string): Want[] {
  const found = wantsBelow(source, top, 'CMakeLists.txt', wantsInCmake);
  // Without it, a module that finds a library through pkg-config finds none.
  const asker = source
    .matching(/(CMakeLists\.txt|\.cmake)$/)
    .slice(0, MOST_FILES)
    .find((path) => /PkgConfig|pkg_check_modules/i.test(source.text(path)));
  return [
    ...(asker ? wantsOf(asker, 'command', ['pkg-config']) : []),
    ...(found.length > 0 ? found : wantsOfSources(source, top, 0)),
  ];
}
