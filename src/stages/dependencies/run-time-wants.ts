/** What installed files say that they need: interpreters, modules, and other projects' development files. */
import { needsOf, partsOf, type Need, type Want } from '../../contracts/need.ts';
import { BUNDLED, MODULES, shown, type File, type Tree } from '../../package/tree.ts';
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

function neededBy({ path, mode, content }: File): Need[] {
  const text = (): string => content.text ?? content.read(1 << 16).toString('latin1');
  if (/-packages\/[^/]+\.(dist-info\/METADATA|egg-info\/requires\.txt)$/.test(path))
    return needsOf('python', requiredByPython(text(), path.endsWith('.txt')));
  if (MODULES.test(path)) return ['command(python3)'];
  const isScript = mode & 0o111 && content.start.startsWith('#!');
  const needs = isScript && !path.startsWith('usr/share/doc/') ? neededByScript(text()) : [];
  // git runs these as its own commands.
  return path.startsWith('usr/bin/git-') ? [...needs, 'command(git)'] : needs;
}

export function wantsOfTree(tree: Tree): Record<'main' | 'development', Want[]> {
  const files = tree.files.filter(({ path }) => !BUNDLED.test(path));
  const own = new Set(
    tree.nodes.flatMap(({ path }) => [path.replace(/^.*\//, ''), path.replace(/^.*\/|\.(py|pm|pc|(\S+\.)?so)$/g, '')]),
  );
  const isOwn = (need: Need): boolean => {
    const [kind, name] = partsOf(need);
    if (kind === 'command') return tree.resolve(`usr/bin/${name}`)?.own ?? false;
    return kind === 'pkgconfig' ? own.has(`${name}.pc`) : own.has(name.replace(/^.*::/, ''));
  };
  function wantsOf(needsIn: (entry: File) => Need[]): Want[] {
    const wants = new Map<Need, Want>();
    for (const entry of files)
      for (const need of needsIn(entry))
        if (!wants.has(need) && !isOwn(need)) wants.set(need, { need, from: shown(entry.path) });
    return [...wants.values()];
  }
  const modules = (entry: File): string[] =>
    /\/pkgconfig\/[^/]+\.pc$/.test(entry.path)
      ? all(entry.content.text ?? '', /^Requires(?:\.private)?:(.*)/gm).flatMap(modulesIn)
      : [];
  return { main: wantsOf(neededBy), development: wantsOf((entry) => needsOf('pkgconfig', modules(entry))) };
}
