/** What to try of some installed files, and what counts as broken. */
import { splitPath, toText, type Bytes } from '../../../layers/tree/entry.ts';
import { BUNDLED, COMMAND, foldersTo, type File, type Tree } from '../../package/tree.ts';

export interface Probe {
  /** The function of probe.sh that runs it. */
  kind: 'start' | 'load' | 'seek' | 'own';
  words: Bytes[];
  /** For a message. */
  title: string;
  /** It may crash for want of a display, without a word. */
  isGraphical?: boolean;
}

export interface Outcome {
  status: number;
  said: string;
}

/** Each gives the module's name or path, and has the command that loads that. An interpreter that is not there loads none. */
const MODULES: [shape: RegExp, interpreter: string, ...words: string[]][] = [
  [
    /^usr\/lib(?:64)?\/python3[^/]*\/(?:site|dist)-packages\/(?!tests?\/)((?:\w+\/)*?\w+)(?:\/__init__\.py|\.py|(?:\.[\w-]+)?\.so)$/,
    ...(['python3', '-c', 'import importlib, sys; importlib.import_module(sys.argv.pop().replace("/", "."))'] as const),
  ],
  [
    /^usr\/(?:share|lib[^/]*(?:\/[^/]+)?)\/perl5\/(?:5\.[\d.]+\/)?(?:vendor_perl\/)?([A-Z][\w/]*)\.pm$/,
    'perl',
    '-e',
    'require "$ARGV[0].pm"',
  ],
  [/^usr\/(?:lib|share)\/ruby\/vendor_ruby\/(\w+)\.rb$/, 'ruby', '-e', 'require ARGV.pop'],
  [
    /^usr\/share\/(?:rubygems-integration\/[^/]+|gems)\/gems\/([\w-]+)-\d[^/]*\/lib\/\1\.rb$/,
    'ruby',
    '-e',
    'require ARGV.pop',
  ],
];

const depthOf = (name: Bytes): number => name.split('/').length;

/** The outermost ones. What lies within may be for a dependency that a user can do without. */
function modulesOf(tree: Tree): Probe[] {
  return MODULES.flatMap(([shape, interpreter, ...words]) => {
    if (interpreter !== 'python3' && !tree.resolve(`usr/bin/${interpreter}`)) return [];
    const names = [...new Set(tree.files.flatMap(({ path }) => shape.exec(path)?.[1] ?? []))];
    const least = new Map<Bytes, number>();
    for (const name of names)
      least.set(name.split('/')[0]!, Math.min(depthOf(name), least.get(name.split('/')[0]!) ?? 99));
    const outermost = names.filter((name) => depthOf(name) === least.get(name.split('/')[0]!));
    // Perl's modules that stand side by side are most often a choice of back ends.
    return (interpreter === 'perl' ? outermost.toSorted((a, b) => a.length - b.length).slice(0, 1) : outermost).map(
      (name): Probe => ({ kind: 'load', words: [interpreter, ...words, name], title: `The module ${name}` }),
    );
  });
}

function programsOf(tree: Tree): Bytes[] {
  const isOnPath = (path: Bytes): boolean => COMMAND.test(path) || /^opt\/[^/]+\/s?bin\/[^/]+$/.test(path);
  return tree.nodes
    .filter(({ path, type }) => type !== 'directory' && isOnPath(path) && tree.resolve(path)?.node.type !== 'directory')
    .map(({ path }) => path);
}

/** Those that the loader links for this processor. An application's own dependencies may bring some for other systems. */
export function objectsOf(tree: Tree): File[] {
  const { machine } = tree;
  return tree.files.filter(
    ({ path, content }) =>
      !BUNDLED.test(path) &&
      !/^usr\/(lib\/debug|share\/doc)\//.test(path) &&
      content.elf?.needed.length &&
      content.machine === machine,
  );
}

const MENU_ENTRY = /^usr\/(local\/)?share\/applications\/.+\.desktop$/;

/** A package without commands may have the entries of a program that depends on it. */
function menuEntriesOf(tree: Tree): Probe[] {
  return tree.matching(MENU_ENTRY).flatMap(({ path, content }): Probe | [] => {
    const [text, title] = [content.text ?? '', `The menu entry ${splitPath(path)[1]}`];
    const [, quoted, program = quoted] = /^Exec ?= ?(?:"(\/[^"\\\n]+)"|(\/[^\s\\]+)(?!\S))/m.exec(text) ?? [];
    return program && !/^(TryExec|Hidden ?= ?true)/m.test(text) ? { kind: 'seek', words: [program], title } : [];
  });
}

/** What only root may read, if that is most of the package, as after a umask of 077. A few such files may be meant. */
export function closedIn(tree: Tree): Bytes[] {
  const isClosed = (path: Bytes): boolean => {
    const node = tree.system.at(tree.landing(path));
    return !!node && node.uid === 0 && node.gid === 0 && !(node.mode & 0o6004);
  };
  const paths = tree.files.map(({ path }) => path).filter((path) => /^(opt|usr)\/(?!sbin\/|libexec\/)/.test(path));
  const closed = paths.filter((path) => [...foldersTo(path), path].some(isClosed));
  return closed.length > paths.length / 2 ? closed : [];
}

/** A menu entry starts it outside a terminal, or it is linked to a toolkit. */
function isGraphical(tree: Tree, path: Bytes): boolean {
  const libraries = tree.resolve(path)?.node.content?.elf?.needed ?? [];
  const startsIt = (text = ''): boolean =>
    /^Exec ?= ?"?(?:\S*\/)?([^\s"]+)/m.exec(text)?.[1] === splitPath(path)[1] && !/^Terminal ?= ?true/m.test(text);
  return (
    libraries.some(({ text }) => /^lib(gtk|Qt\d?Gui|X11\.|SDL|wx_gtk|fltk|glut|glfw)/.test(text)) ||
    tree.matching(MENU_ENTRY).some(({ content }) => startsIt(content.text))
  );
}

export function probesOf(tree: Tree): Probe[] {
  const programs = programsOf(tree).map((path): Probe => ({
    kind: 'start',
    words: [`/${path}`],
    title: splitPath(path)[1],
    isGraphical: isGraphical(tree, path),
  }));
  const entries = programs.length > 0 || tree.at('opt') ? menuEntriesOf(tree) : [];
  return [...programs, ...modulesOf(tree), ...entries];
}

/** A program cannot go on after any of these, whatever it was asked. */
const BROKEN = new RegExp(
  [
    'error while loading shared libraries|symbol lookup error|version .[\\w.]+. not found',
    'bad interpreter|Exec format error|required file not found|^(\\S*env:|timeout: failed to run command) (?!.?--).*: (No such file|Permission denied)',
    '^(\\S+\\.)?(ModuleNotFound|Import|Syntax|Indentation|Tab|PackageNotFound)Error\\b|DistributionNotFound|Namespace \\S+ not available',
    "^Can't locate \\S+ in @INC|cannot load such file|Cannot find (module|package) '(?!--)|ERR_REQUIRE_ESM",
    'ClassNotFoundException|NoClassDefFoundError|UnsupportedClassVersionError|Unable to access jarfile',
    'Settings schema .* is not installed',
  ].join('|'),
  'm',
);

/** A shell says this, and its script may then go on to end well. */
const NO_COMMAND =
  /^\S+: (line )?\d+: (exec: )?(?!--)\S+: (command )?not found$|^\S+: (line )?\d+: (\.: )?(cannot open |Can't open )?\/usr\/\S+: No such file.*/m;

const NO_FILE =
  /^(?=.*(no such file|not found|cannot (open|find|read)|could not (open|find|read)|missing)).*?(?<![\w.])\/(usr\/(?!local\/)[\w.+/-]*\w)/gim;

/** Illegal instruction, abort, bus error, arithmetic and segmentation fault. */
const CRASHES = [132, 134, 135, 136, 139];

const NO_DISPLAY = /display|xcb|wayland|terminal|tty/i;

const BROKEN_PERL =
  /Can't (locate|load)|syntax error|requires explicit package|return a true value|required--this is only/;

/** Perl keeps programs' plugins among its modules, and those may die without their program. */
const isRefusal = ([interpreter]: Bytes[], { status, said }: Outcome): boolean =>
  interpreter === 'perl' && !CRASHES.includes(status) && !BROKEN_PERL.test(said);

/** Why the kernel would not start a command. */
export function obstacleTo(system: Tree, path: Bytes): string | undefined {
  const node = system.resolve(path)?.node;
  const target = system.system.at(system.landing(path))?.target;
  if (!node) return target && `it is a link to ${toText(target)}, which is not there`;
  if (!(node.mode & 0o111)) return `it has the mode ${node.mode.toString(8)}, and so is not executable`;
  const interpreter = /^#![ \t]*([^ \t\n]+)/.exec(node.content?.start ?? '')?.[1];
  if (interpreter && !system.resolve(interpreter))
    return `its interpreter ${JSON.stringify(toText(interpreter))} is not there`;
  return undefined;
}

/** The line that shows a probe to be broken. A program may refuse both options, or wait for input. */
export function faultOf(
  { kind, words, isGraphical: mayCrash }: Probe,
  outcomes: Outcome[],
  exists: (path: Bytes) => boolean,
): string | undefined {
  const [first] = outcomes as [Outcome];
  const lineWith = (pattern: RegExp, { said }: Outcome): string | undefined =>
    said.split('\n').findLast((line) => pattern.test(line));
  const last = `${first.said.trimEnd().split('\n').at(-1)} (status ${first.status})`.trim();
  if (kind === 'own' || kind === 'seek') return first.status === 0 ? undefined : last;
  if (kind === 'load')
    return first.status === 0 || NO_DISPLAY.test(last) || isRefusal(words, first)
      ? undefined
      : (lineWith(BROKEN, first) ?? last);
  const shown = lineWith(NO_COMMAND, first) ?? (first.status === 0 ? undefined : lineWith(BROKEN, first));
  if (shown || outcomes.length < 2 || outcomes.some(({ status }) => status === 0)) return shown;
  if (!mayCrash && outcomes.every(({ status, said }) => CRASHES.includes(status) && !NO_DISPLAY.test(said)))
    return `it crashes: ${last}`;
  return (
    [...first.said.matchAll(NO_FILE)].find((match) => !exists(match.at(-1)!)) &&
    lineWith(new RegExp(NO_FILE.source, 'i'), first)
  );
}
