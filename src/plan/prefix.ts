/** A folder of scripts that is laid out as a prefix is, with lib, share and man beside bin. */
import { basename } from 'node:path';
import type { SourceView } from '../project/source-view.ts';

/** Other programs look in these, so they go to the system's wherever the rest does. */
const FOR_OTHERS =
  /^(share\/(man|doc|info|applications|icons|pixmaps|metainfo|mime|locale|fonts|perl5|vim|bash-completion|zsh|fish|dbus-1|polkit-1)|lib\/(systemd|udev|sysusers\.d|tmpfiles\.d))$/;

const PAGE = /^man\/(?:([a-z]{2}(?:_[A-Z]{2})?\/)(?=man\d\/))?(?:man\d\/)?[^/]+\.([1-8])[a-z]{0,2}(?:\.gz)?$/;

/** The variable by which each interpreter finds the modules that have its ending. */
const SEARCH_PATHS = { perl: ['PERL5LIB', '.pm'], ruby: ['RUBYLIB', '.rb'], python: ['PYTHONPATH', '.py'] };

export interface Prefix {
  /** Files and folders of the project, each with its path in the package. */
  placed: [from: string, to: string][];
  /** The top folders that must keep their place beside the programs, in a folder of the project's own. */
  kept: string[];
  /** It must lead to lib, whose modules the programs count on finding by their names. */
  variable?: string;
}

/** `used` are the top files and folders that the programs are seen to look for beside them. */
export function prefixOf(source: SourceView, name: string, programs: string[], used: string[]): Prefix {
  if (!programs.some((path) => /^s?bin\//.test(path))) return { placed: [], kept: used };
  const code = programs.map((path) => source.text(path)).join('\n');
  const names = [name, ...programs.map((path) => basename(path))];
  const entries = [
    ...new Set(source.paths.flatMap((path) => /^(lib|libexec|share|etc)\/[^/.][^/]*/.exec(path)?.[0] ?? [])),
  ];
  const isNamesake = (entry: string): boolean => names.includes(basename(entry).toLowerCase());
  const isSpelled = (entry: string): boolean => code.includes(`/usr/${entry}`) || code.includes(`/usr/local/${entry}`);

  const settings = entries.filter((entry) => entry.startsWith('etc/'));
  const shared = entries.filter((entry) => FOR_OTHERS.test(entry));
  const own = entries.filter((entry) => !settings.includes(entry) && !shared.includes(entry));
  const [, [variable] = []] =
    Object.entries(SEARCH_PATHS).find(
      ([interpreter, [, ending]]) =>
        !used.includes('lib') &&
        new RegExp(`^#!.*${interpreter}`, 'm').test(code) &&
        source.paths.some((path) => path.startsWith('lib/') && path.endsWith(ending!)),
    ) ?? [];
  // A name such as lib/util.sh belongs to no one project in /usr.
  const fitsUsr =
    !variable &&
    own.every((entry) => isNamesake(entry) || isSpelled(entry)) &&
    used.every((top) => /^(lib|libexec|share)$/.test(top));
  const inUsr = [...shared, ...own.filter((entry) => fitsUsr || isSpelled(entry))];
  const pages = source.paths.flatMap((path): Prefix['placed'] => {
    const [, language = '', section] = PAGE.exec(path) ?? [];
    return section ? [[path, `/usr/share/man/${language}man${section}/${basename(path)}`]] : [];
  });
  return {
    placed: [
      // A pass moves what is in /usr/local, and corrects the programs that name it.
      ...inUsr.map((entry): [string, string] => [
        entry,
        `${code.includes(`/usr/local/${entry}`) ? '/usr/local' : '/usr'}/${entry}`,
      ]),
      ...settings
        .filter((entry) => !used.includes('etc') && (isNamesake(entry) || code.includes(`/${entry}`)))
        .map((entry): [string, string] => [entry, `/${entry}`]),
      ...pages,
    ],
    variable,
    kept: fitsUsr ? [] : [...new Set([...used, ...own.map((entry) => entry.split('/')[0]!)])],
  };
}
