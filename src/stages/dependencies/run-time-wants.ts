/** What installed files show that they need: interpreters, modules, commands, data, and other projects' development files. */
import { splitPath } from '../../../layers/tree/entry.ts';
import { needsOf, partsOf, type Need } from '../../contracts/need.ts';
import { BUNDLED, FOR_USERS, shown, type File, type Tree } from '../../package/tree.ts';
import { startedIn, unlessMany } from '../../rules/run-time/commands.ts';
import { seenInGjs, seenInPerl, seenInProgram, seenInUnit } from '../../rules/run-time/others.ts';
import {
  handedToPython,
  seenInEnvironment,
  seenInPythonProgram,
  type Located,
} from '../../rules/run-time/python-program.ts';
import { seenInRuby } from '../../rules/run-time/ruby.ts';
import { seenInShell } from '../../rules/run-time/shell.ts';
import {
  OTHER_SYSTEM,
  captures,
  codeOf,
  sighted,
  wantsFrom,
  within,
  type RunWant,
  type Sighting,
} from '../../rules/run-time/sightings.ts';
import { modulesIn } from '../../rules/wants/standard.ts';

/** For a root that has no Python. */
const LATEST_PYTHON = '3.13';

/** A package that may use more than this offers a choice. */
const MOST_POSSIBLE = 8;

/** Other programs load these, and bring what they need. */
const FOR_OTHERS = /^(etc|usr\/share)\/(bash.completion[.\w]*|zsh|fish|gnome-shell)\//;

function interpreterOf({ path, mode, content }: File): string | undefined {
  const line = mode & 0o111 && !path.startsWith('usr/share/doc/') && /^#![ \t]*(.*)/.exec(content.start)?.[1];
  if (!line) return undefined;
  const [program = '', ...words] = line.trim().split(/[ \t]+/);
  return splitPath(program.endsWith('/env') ? (words.find((word) => !/^-|=/.test(word)) ?? '') : program)[1];
}

/** All but Python, whose files are read together. The names of a shell script's functions join `functions`. */
function seenIn(file: File, functions: Set<string>): Sighting[] {
  const { path, content } = file;
  const interpreter = interpreterOf(file);
  const is = (program: RegExp, ending: RegExp): boolean =>
    interpreter ? program.test(interpreter) : ending.test(path);
  /** A file that is no program may never be loaded. */
  const loaded = (some: Sighting[]): Sighting[] =>
    interpreter ? some : some.map((one) => ({ ...one, weight: within('possible', one.weight), quiet: true }));
  if (is(/^(ba|da|k|z)?sh$/, /\.(ba)?sh$/)) {
    const seen = seenInShell(codeOf(file));
    for (const name of seen.functions) functions.add(name);
    return loaded(seen.sightings);
  }
  // A module for another system is never loaded here.
  if (path.endsWith('.pm') && OTHER_SYSTEM.test(path.replace(/^.*\/perl5?\//, ''))) return [];
  if (is(/^perl/, /\.pm$/)) return [...sighted('command', ['perl'], 'certain'), ...seenInPerl(codeOf(file))];
  // A gem's specification tells what it needs.
  if (is(/^ruby/, /^(?!.*\/gems\/).*\.rb$/)) return loaded(seenInRuby(codeOf(file)));
  if (is(/^(gjs|node)/, /\.[cm]?js$/)) return [...seenInGjs(codeOf(file)), ...unlessMany(startedIn(codeOf(file)))];
  if (path.endsWith('.gresource')) return seenInGjs(content.read(1 << 24).toString('latin1'));
  if (/\/systemd\/(system|user)\/[^/]+\.service$/.test(path)) return seenInUnit(codeOf(file));
  if (/^usr\/share\/glib-2\.0\/schemas\/.*\.xml$/.test(path)) return sighted('data', ['gsettings-backend'], 'certain');
  return !/\.[ao]$/.test(path) && content.machine ? seenInProgram(file) : [];
}

/** An import names no version of its typelib. Another line does, and Gdk's is Gtk's. */
function withVersions(all: Located[]): Located[] {
  const versioned = all.filter(({ need }) => /^typelib\(.*-/.test(need));
  return all.flatMap((one) => {
    const [, name] = /^typelib\((\w+)\)$/.exec(one.need) ?? [];
    const like = (other: string): Located | undefined =>
      versioned.find(({ need }) => need.startsWith(`typelib(${other}-`));
    if (!name) return one;
    if (like(name)) return [];
    const version = /^G[ds]k(X11|Wayland)?$/.test(name) && like('Gtk')?.need.split('-')[1];
    return version ? { ...one, need: `typelib(${name}-${version}` as Need } : one;
  });
}

/** Tells whether the package meets a need itself. */
function ownNeeds(tree: Tree, functions: Set<string>): (need: Need) => boolean {
  const names = new Set(tree.nodes.filter(({ type }) => type !== 'directory').map(({ path }) => splitPath(path)[1]));
  const programs = new Set(
    tree.nodes.filter(({ type, mode }) => type !== 'directory' && mode & 0o111).map(({ path }) => splitPath(path)[1]),
  );
  const schemas = tree.matching(/\.gschema\.xml$/).map(({ content }) => content.text);
  const spelled = (name: string): string => name.toLowerCase().replace(/[-_.]+/g, '_');
  const projects = tree.nodes
    .flatMap(({ path }) => /\/([^/-]+)-[^/]+\.dist-info$/.exec(BUNDLED.test(path) ? '' : path)?.[1] ?? [])
    .map(spelled);
  return (need) => {
    const [kind, name] = partsOf(need);
    if (need === 'command(node)') return tree.matching(/^usr\/lib\/[^/]+\/node_modules\/node\/bin\/node$/).length > 0;
    if (kind === 'command') return functions.has(name) || (programs.has(name) && !/^(python3|perl)$/.test(name));
    if (kind === 'python') return projects.includes(spelled(name));
    if (kind === 'schema') return schemas.some((text) => text?.includes(name));
    if (kind === 'pkgconfig') return names.has(`${name}.pc`);
    if (kind === 'perl') return tree.files.some(({ path }) => path.endsWith(`/${name.replaceAll('::', '/')}.pm`));
    if (kind === 'gem')
      return tree.files.some(({ path }) => path.endsWith(`/${name}.rb`) || path.includes(`/lib/${name}/`));
    if (kind === 'typelib')
      return [...names].some((one) => one.startsWith(`${name.split('-')[0]}-`) && one.endsWith('.typelib'));
    return kind === 'soname' && [...names].some((one) => one.startsWith(name));
  };
}

/** `declared` are the needs that the build has noted. */
export function wantsOfTree(tree: Tree, declared: RunWant[] = []): Record<'main' | 'development', RunWant[]> {
  const files = tree.files.filter(({ path }) => !BUNDLED.test(path));
  const code = files.filter(({ path }) => !FOR_USERS.test(path) && !FOR_OTHERS.test(path));
  const functions = new Set<string>();
  const inEach = (some: readonly File[], see: (file: File) => Sighting[]): Located[] =>
    some.flatMap((file) => see(file).map((one) => ({ ...one, file })));
  const starters = (file: File): string[] => [
    interpreterOf(file) ?? '',
    // git runs these as its own commands.
    file.path.startsWith('usr/bin/git-') ? 'git' : '',
  ];
  const python = /python(3\.\d+)$/.exec(tree.resolve('usr/bin/python3')?.path ?? '')?.[1] ?? LATEST_PYTHON;
  const scripts = code.filter((file) => interpreterOf(file)?.startsWith('python'));
  const callers = code.filter((file) => interpreterOf(file)?.endsWith('sh') || /\.(service|desktop)$/.test(file.path));
  const seen = withVersions([
    ...inEach(files, (file) => sighted('command', starters(file), 'certain')),
    ...seenInPythonProgram(files, [...scripts, ...handedToPython(code, callers)], python),
    ...seenInEnvironment(tree, python),
    ...inEach(code, (file) => seenIn(file, functions)),
  ]);
  // GStreamer can do nothing by itself.
  const players = seen.filter(({ need }) => /^typelib\(Gst[-)]/.test(need));
  const main = [...seen, ...players.map((one): Located => ({ ...one, need: 'data(gstreamer-plugins)', instead: [] }))];
  const development = inEach(tree.matching(/\/pkgconfig\/[^/]+\.pc$/), ({ path, content }) => {
    const required = captures(BUNDLED.test(path) ? '' : (content.text ?? ''), /^Requires(?:\.private)?:(.*)/gm);
    return needsOf('pkgconfig', required.flatMap(modulesIn)).map((need) => ({ need, weight: 'certain' }));
  });
  const isOwn = ownNeeds(tree, functions);
  const wantsOf = (all: Located[]): RunWant[] => {
    const own = new Set([...new Set(all.map(({ need }) => need))].filter(isOwn));
    const others = all.filter(({ need }) => !own.has(need));
    return wantsFrom(
      others.map(({ file, ...one }) => ({ ...one, from: shown(file.path) })),
      MOST_POSSIBLE,
    );
  };
  // The project knows best what it can do without.
  const undeclared = main.filter(({ need }) => !declared.some((one) => one.need === need));
  return {
    main: [...declared.filter(({ need }) => !need.startsWith('perl(') || !isOwn(need)), ...wantsOf(undeclared)],
    development: wantsOf(development),
  };
}
