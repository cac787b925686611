/** What installed files say that they need: interpreters, modules, and other projects' development files. */
import { toText, type Entry } from '../../../layers/tree/entry.ts';
import { readStart } from '../../../store/files.ts';
import type { RuntimePackages } from '../../contracts/format.ts';
import { needsOf, partsOf, type Need, type Want } from '../../contracts/need.ts';
import { BUNDLED } from '../../package/bundled.ts';
import { InstalledTree } from '../../package/tree.ts';
import { modulesIn } from '../../rules/wants/standard.ts';

/** These are compiled into Python, so no file has them. */
const IN_PYTHON =
  /^(_.*|sys|time|itertools|builtins|errno|posix|pwd|grp|gc|atexit|marshal|math|cmath|select|zlib|binascii|array|fcntl|unicodedata|syslog|faulthandler|pyexpat)$/;

const all = (text: string, pattern: RegExp): string[] => [...text.matchAll(pattern)].map(([, name]) => name!);

function neededByScript(text: string): Need[] {
  const [program = '', ...words] = /^#![ \t]*(.*)/.exec(text)![1]!.split(/[ \t]+/);
  const interpreter = (program.endsWith('/env') ? (words.find((word) => !/^-|=/.test(word)) ?? '') : program).replace(
    /^.*\//,
    '',
  );
  // What is indented may be optional, and what is in a long string is no code.
  const code = text.replace(/("""|''').*?\1|^=[a-z].*?(^=cut|$(?![^]))|^__(END|DATA)__.*/gms, '');
  const imported = /^python/.test(interpreter) ? all(code, /^(?:import|from) (\w+)/gm) : [];
  const used = /^perl/.test(interpreter) ? all(code, /^use ([A-Z][\w:]*)/gm) : [];
  return [
    ...needsOf('command', [interpreter]),
    ...needsOf(
      'python',
      imported.filter((name) => !IN_PYTHON.test(name)),
    ),
    ...needsOf('perl', used),
  ];
}

/** A requirement with a marker is for an extra, an older Python or another system, unless it says otherwise. */
export function requiredByPython(metadata: string, isList: boolean): string[] {
  const lines = isList
    ? metadata.split(/^\[/m)[0]!.split('\n')
    : all(metadata.split('\n\n')[0]!, /^Requires-Dist: *(.*)/gm);
  const applies = (marker = ''): boolean =>
    marker === '' ||
    (!/extra|version\s*(<|==)|==\s*.(?!linux|posix|cpython)/i.test(marker) &&
      !/!=\s*.(linux|posix|cpython)/i.test(marker));
  return lines.filter((line) => applies(line.split(';')[1])).flatMap((line) => /^[\w.-]+/.exec(line)?.[0] ?? []);
}

function neededBy(tree: InstalledTree, entry: Entry): Need[] {
  const text = (): string => tree.textOf(entry) ?? readStart(tree.fileOf(entry), 1 << 16).toString('latin1');
  if (/-packages\/[^/]+\.(dist-info\/METADATA|egg-info\/requires\.txt)$/.test(entry.path))
    return needsOf('python', requiredByPython(text(), entry.path.endsWith('.txt')));
  if (/^usr\/lib(64)?\/python3[^/]*\/[^/]+-packages\//.test(entry.path)) return ['command(python3)'];
  const isScript = entry.mode & 0o111 && readStart(tree.fileOf(entry), 2).toString() === '#!';
  const needs = isScript && !entry.path.startsWith('usr/share/doc/') ? neededByScript(text()) : [];
  // git runs these as its own commands.
  return entry.path.startsWith('usr/bin/git-') ? [...needs, 'command(git)'] : needs;
}

/** `built` is a tree with install_root in it. */
export function wantsOfTree(built: string): Record<keyof RuntimePackages, Want[]> {
  const tree = new InstalledTree([], built);
  const files = tree.entries.filter(({ type, path }) => type === 'file' && !BUNDLED.test(path));
  const own = new Set(
    tree.entries.flatMap(({ path }) => [
      path.replace(/^.*\//, ''),
      path.replace(/^.*\/|\.(py|pm|pc|(\S+\.)?so)$/g, ''),
    ]),
  );
  const isOwn = (need: Need): boolean => {
    const [kind, name] = partsOf(need);
    if (kind === 'command') return tree.resolve(`usr/bin/${name}`) !== undefined;
    return kind === 'pkgconfig' ? own.has(`${name}.pc`) : own.has(name.replace(/^.*::/, ''));
  };
  function wantsOf(needsIn: (entry: Entry) => Need[]): Want[] {
    const wants = new Map<Need, Want>();
    for (const entry of files)
      for (const need of needsIn(entry))
        if (!wants.has(need) && !isOwn(need)) wants.set(need, { need, from: `/${toText(entry.path)}` });
    return [...wants.values()];
  }
  const modules = (entry: Entry): string[] =>
    /\/pkgconfig\/[^/]+\.pc$/.test(entry.path)
      ? all(tree.textOf(entry) ?? '', /^Requires(?:\.private)?:(.*)/gm).flatMap(modulesIn)
      : [];
  return {
    main: wantsOf((entry) => neededBy(tree, entry)),
    development: wantsOf((entry) => needsOf('pkgconfig', modules(entry))),
  };
}
