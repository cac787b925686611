/** Follows the imports of a package's Python code from its programs, to learn what it needs from outside. */
import { splitPath, type Bytes } from '../../../layers/tree/entry.ts';
import { needsOf, type Need } from '../../contracts/need.ts';
import { COMMAND, IN_ENVIRONMENT, MODULES, foldersTo, type File, type Tree } from '../../package/tree.ts';
import { requiredByPython } from './python-requirements.ts';
import { seenInPython, type Import, type SeenInPython } from './python.ts';
import { captures, codeOf, outweighs, sighted, within, wordSet, type Sighting, type Weight } from './sightings.ts';

/** What every Python 3 has, and what only Windows or Python 2 does. The index of files tells of the rest. */
const STANDARD = wordSet(`
  abc argparse array ast asyncio atexit base64 bdb binascii bisect builtins bz2 cProfile calendar cmath cmd code codecs codeop
  collections colorsys compileall concurrent configparser contextlib contextvars copy copyreg csv ctypes curses dataclasses
  datetime dbm decimal difflib dis doctest email encodings enum errno faulthandler fcntl filecmp fileinput fnmatch fractions
  ftplib functools gc getopt getpass gettext glob grp gzip hashlib heapq hmac html http imaplib importlib inspect io ipaddress
  itertools json keyword linecache locale logging lzma mailbox marshal math mimetypes mmap modulefinder multiprocessing netrc
  ntpath numbers opcode operator optparse os pathlib pdb pickle pickletools pkgutil platform plistlib poplib posix posixpath
  pprint profile pstats pty pwd py_compile pyclbr pydoc pyexpat queue quopri random re readline reprlib resource rlcompleter
  runpy sched secrets select selectors shelve shlex shutil signal site smtplib socket socketserver sqlite3 ssl stat statistics
  string stringprep struct subprocess symtable sys sysconfig syslog tarfile tempfile termios textwrap threading time timeit
  token tokenize trace traceback tracemalloc tty types typing unicodedata unittest urllib uuid warnings wave weakref webbrowser
  wsgiref xml xmlrpc zipapp zipfile zipimport zlib msvcrt winreg winsound nt`);

/** What stands for a part of the standard library that distributions keep apart, or that needs more. */
const APART: [module: RegExp, need: Need][] = [
  [/^(tkinter|turtle)\b/, 'python(tkinter)'],
  [/^(venv|ensurepip)\b/, 'python(ensurepip)'],
  [/^dbm\.gnu\b/, 'python(_gdbm)'],
  [/^distutils\b/, 'python(setuptools)'],
  [/^(ssl|urllib\.request|http\.client|imaplib|smtplib)\b/, 'data(certificates)'],
];

/** No registry has these as a distribution does, so a project cannot be expected to declare them. */
const OF_THE_SYSTEM = /^(gi|cairo|dbus|apt|apt_pkg)$/;

const MODULE_FILE = /(\/__init__)?\.py$|(\.[\w-]+)?\.so$/;
const METADATA = /-packages\/[^/]+\.(dist-info\/METADATA|egg-info(\/PKG-INFO|\/requires\.txt)?)$/;

export type Located = Sighting & { file: File };

class Program {
  readonly found: Located[] = [];
  private readonly byPath = new Map<Bytes, File>();
  /** By each name that an import could give them. A folder without code of its own has no file. */
  private readonly byName = new Map<string, File | undefined>();
  private readonly reached = new Map<File, Weight>();
  private readonly read = new Map<File, SeenInPython>();

  constructor(
    files: readonly File[],
    scripts: File[],
    private readonly python: string,
    private readonly declares: { requirements: boolean; extras: boolean },
  ) {
    const modules = files.filter(({ path }) => MODULE_FILE.test(path));
    const packages = new Set(modules.flatMap(({ path }) => (path.endsWith('/__init__.py') ? splitPath(path)[0] : [])));
    for (const { path } of scripts) packages.delete(splitPath(path)[0]);
    for (const file of modules) {
      const stem = file.path.replace(MODULE_FILE, '');
      this.byPath.set(stem, file);
      const site = MODULES.exec(stem)?.[0].slice(0, -1);
      for (const folder of site ? [site] : foldersTo(stem).filter((one) => !packages.has(one))) {
        const name = stem.slice(folder.length + 1).replaceAll('/', '.');
        if (!this.byName.has(name.split('.')[0]!)) this.byName.set(name.split('.')[0]!, undefined);
        this.byName.set(name, file);
      }
    }
  }

  private isOwn(module: string): boolean {
    const top = module.split('.')[0]!;
    return top === '' || (this.byName.has(top) && !STANDARD.has(top));
  }

  /** The package's files that an import runs. */
  filesFor({ module, names }: Pick<Import, 'module' | 'names'>, from = ''): File[] {
    const dots = /^\.*/.exec(module)![0].length;
    const parts = module.slice(dots).split('.').filter(Boolean);
    const ways = [...parts.map((_, end) => parts.slice(0, end + 1)), ...names.map((name) => [...parts, name])];
    const folder = from.split('/').slice(0, -dots);
    return ways.flatMap(
      (way) => (dots > 0 ? this.byPath.get([...folder, ...way].join('/')) : this.byName.get(way.join('.'))) ?? [],
    );
  }

  /** `isPlugin` is for a module that no import names. */
  private outside({ module, names, fallbacks }: Import, weight: Weight, isPlugin: boolean): Sighting[] {
    const [top = '', second] = module.split('.');
    const isThere = (name: string): boolean =>
      this.isOwn(name) || STANDARD.has(name.split('.')[0]!) || name.startsWith('_');
    const dotted = [module, ...names.map((name) => `${module}.${name}`)];
    const apart = APART.filter(([pattern]) => dotted.some((name) => pattern.test(name)));
    if (apart.length > 0 || isThere(module))
      return apart.map(([, need]) => ({
        need,
        weight: need.startsWith('data') && weight !== 'remote' ? 'certain' : weight,
      }));
    const typelibs = dotted.flatMap((name) => /^gi\.repository\.(\w+)/.exec(name)?.[1] ?? []);
    // A namespace such as ruamel has no file of its own.
    const instead = needsOf('python', [
      ...(second && top !== 'gi' ? [`${top}.${second}`] : []),
      ...fallbacks.filter((name) => !isThere(name)).map((name) => name.split('.')[0]!),
    ]);
    const isExtra = weight === 'possible' && (this.declares.extras || isPlugin) && !OF_THE_SYSTEM.test(top);
    const own = fallbacks.some(isThere) ? 'guarded' : isExtra ? 'remote' : weight;
    const quiet = this.declares.requirements || own !== 'certain';
    return [
      ...sighted('python', [top], own, quiet).map((one) => ({ ...one, instead })),
      ...sighted('typelib', typelibs, fallbacks.length > 0 ? 'guarded' : weight, weight !== 'certain'),
    ];
  }

  /** The modules that no import has reached, beside and below one that loads plugins. */
  plugins(): File[] {
    const loaders = [...this.read].filter(
      ([{ path }, { loadsPlugins }]) => loadsPlugins && this.byPath.has(splitPath(path)[0]),
    );
    const folders = loaders.map(([{ path }]) => `${splitPath(path)[0]}/`);
    return [...this.byPath.values()].filter(
      (file) =>
        !this.reached.has(file) &&
        folders.some((folder) => file.path.startsWith(folder)) &&
        !/\/(conf)?test/.test(file.path),
    );
  }

  /** Reads some files, and all that they import. */
  visit(starts: File[], first: 'certain' | 'possible'): void {
    const ahead = starts.map((file): [File, Weight] => [file, first]);
    for (const [file, outer] of ahead) {
      if (this.reached.has(file) && !outweighs(outer, this.reached.get(file)!)) continue;
      this.reached.set(file, outer);
      if (!this.read.has(file))
        this.read.set(file, seenInPython(file.content.machine ? '' : codeOf(file), this.python));
      const { imports, sightings } = this.read.get(file)!;
      const note = (some: Sighting[]): void => some.forEach((one) => this.found.push({ ...one, file }));
      note(sightings.map((one) => ({ ...one, weight: within(outer, one.weight) })));
      for (const one of imports) {
        if (!this.isOwn(one.module)) {
          note(this.outside(one, within(outer, one.weight), first === 'possible'));
          continue;
        }
        // Many programs import themselves in `main`.
        const inner =
          one.isLazy && !this.declares.extras ? 'certain' : one.weight === 'guarded' ? 'remote' : one.weight;
        for (const next of this.filesFor(one, file.path)) ahead.push([next, within(outer, inner)]);
      }
    }
  }
}

/** `scripts` are the files that start Python, and `python` is its version. */
export function seenInPythonProgram(files: readonly File[], scripts: File[], python: string): Located[] {
  const metadata = files
    .filter(({ path }) => METADATA.test(path))
    .map((file) => ({ file, ...requiredByPython(codeOf(file), file.path.endsWith('.txt'), python) }));
  const required = metadata.flatMap(({ file, sightings }) => sightings.map((one) => ({ ...one, file })));
  const program = new Program(files, scripts, python, {
    requirements: required.some(({ need }) => need.startsWith('python')),
    extras: metadata.some(({ hasExtras }) => hasExtras),
  });
  const entries = files
    .filter(({ path }) => path.endsWith('-info/entry_points.txt'))
    .flatMap((file) => captures(codeOf(file), /^\[(?:console|gui)_scripts\]((?:\n[^[\n].*)*)/gm))
    .flatMap((section) => captures(section, /= *([\w.]+)/g))
    .flatMap((module) => program.filesFor({ module, names: [] }));
  const modules = files.filter(({ path }) => MODULES.test(path));
  const tops = modules.filter(({ path }) => /^\w+(\/__init__)?\.py$/.test(path.replace(MODULES, '')));
  // setuptools' own launchers try several ways to their entry point.
  const starts = [...scripts.filter(({ content }) => !content.start.includes('# EASY-INSTALL-')), ...entries];
  program.visit(starts.length > 0 ? starts : tops, 'certain');
  program.visit(program.plugins(), 'possible');
  const uses = (name: string): Located | undefined => program.found.find(({ need }) => need === `python(${name})`);
  const drawing = uses('gi') && uses('cairo');
  return [
    ...required,
    ...modules.slice(0, 1).map((file): Located => ({ need: 'command(python3)', weight: 'certain', file })),
    ...program.found,
    ...(drawing ? [{ ...drawing, need: 'python(gi._gi_cairo)' as const, instead: [] }] : []),
  ];
}

/** The files that shell scripts and units hand to Python, by their names or with -m. */
export function handedToPython(files: readonly File[], callers: File[]): File[] {
  const lines = callers.flatMap((file) => captures(codeOf(file), /\b(?:python3?|PYTHON)\b([^\n]{1,300})/g));
  const endings = lines.flatMap((line) => [
    ...captures(line, /([\w-]+\.py)\b/g),
    ...captures(line, / -m ([\w.]+)/g).flatMap((name) => [
      `${name.replaceAll('.', '/')}.py`,
      `${name.replaceAll('.', '/')}/__main__.py`,
    ]),
  ]);
  return files.filter(({ path }) => endings.some((ending) => path.endsWith(`/${ending}`)));
}

/** An application with an environment of its own has its modules there, but still needs the system's parts. */
export function seenInEnvironment(tree: Tree, python: string): Located[] {
  const launchers = tree.nodes
    .flatMap(({ path }) => (COMMAND.test(path) && tree.resolve(path)?.node) || [])
    .filter((node): node is File => node.type === 'file' && IN_ENVIRONMENT.test(node.path));
  const tops = launchers.flatMap((file) => captures(codeOf(file), /^from (\w+)/gm));
  const own = tree
    .matching(IN_ENVIRONMENT)
    .filter(({ path }) => tops.includes(/-packages\/(\w+)(\/|\.py$)/.exec(path)?.[1] ?? ''));
  const isSystems = (need: Need): boolean => !need.startsWith('python(') || /\((tkinter|ensurepip|_gdbm)\)/.test(need);
  return seenInPythonProgram(own, launchers, python).filter(({ need }) => isSystems(need));
}
