/** Finds a Go project's programs, and what they import from outside it. */
import { posix } from 'node:path';
import type { Tree } from '../../contracts/language.ts';
import { sortedSet } from '../../text/words.ts';
import { folderOf } from '../../project/manifests.ts';

const SYSTEMS =
  'aix|android|darwin|dragonfly|freebsd|hurd|illumos|ios|js|linux|netbsd|openbsd|plan9|solaris|wasip1|windows|zos';
const PROCESSORS = '386|amd64|arm|arm64|loong64|mips|mips64|mips64le|mipsle|ppc64|ppc64le|riscv64|s390x|wasm';
const SUFFIXES = new RegExp(`(?:_(${SYSTEMS}))?(?:_(${PROCESSORS}))?\\.go$`);

/** No constraint can name it. */
export const TESTS = '(tests)';

export interface Module {
  path: string;
  folder: string;
}

export interface Package {
  folder: string;
  isMain: boolean;
  imports: string[];
  files: string[];
  /** What its //go:generate lines run: import paths, and folders. */
  generates: string[];
}

/** Works out a //go:build line. */
export function holds(constraint: string, tags: string[]): boolean {
  let text = constraint
    .replace(/[\w.]+/g, (tag) => (tags.includes(tag) || tag.startsWith('go1.') ? '1' : '0'))
    .replace(/\s/g, '');
  for (let before = ''; text !== before && text.length < 1000;) {
    before = text;
    const steps: [RegExp, (a: string, b: string) => boolean][] = [
      [/\((\d)\)()/, (a) => a === '1'],
      [/!(\d)()/, (a) => a === '0'],
      [/(\d)&&(\d)/, (a, b) => a + b === '11'],
      [/(?<![&!])(\d)\|\|(\d)(?!&)/, (a, b) => a + b !== '00'],
    ];
    const step = steps.find(([pattern]) => pattern.test(text));
    if (step) text = text.replace(step[0], (_, a: string, b: string) => String(Number(step[1](a, b))));
  }
  return text !== '0';
}

/** Nothing for a file that this build leaves out. */
function headOf(text: string, tags: string[]): { name: string; imports: string[] } | undefined {
  const before = text.slice(0, Math.max(text.search(/^package\s/m), 0));
  const old = /^\/\/ \+build (.*)/m.exec(before)?.[1]?.trim().replace(/\s+/g, '||').replaceAll(',', '&&');
  const constraint = /^\/\/go:build (.*)/m.exec(before)?.[1] ?? old;
  if (constraint && !holds(constraint, tags)) return undefined;
  const code = text.replace(/"[^"\n]*"|\/\/.*|\/\*[^]*?(\*\/|$(?![^]))/g, (part) => (part.startsWith('"') ? part : ''));
  const [, name, rest = ''] = /^\s*package\s+(\w+)([^]*?)(?:\n(?:func|type|var|const)\b|$)/.exec(code) ?? [];
  return name ? { name, imports: [...rest.matchAll(/["`](\w[\w.~/+-]*)["`]/g)].map(([, path]) => path!) } : undefined;
}

function generatorsIn(text: string, folder: string): string[] {
  return [...text.matchAll(/^\/\/go:generate go run (?:-\S+ )*(\S+)/gm)].map(([, what]) =>
    what!.startsWith('.') ? posix.join(folder, what!.replace(/[^/]+\.go$/, ''), '/') : what!,
  );
}

/** By import path. `processor` is as Go names it. With the tag TESTS, the tests count too. */
export function packagesIn(tree: Tree, modules: Module[], processor: string, more: string[]): Map<string, Package> {
  const tags = ['linux', 'unix', 'gc', processor, ...more];
  const isMeant = (path: string): boolean =>
    path.endsWith('.go') && (!path.endsWith('_test.go') || more.includes(TESTS));
  const nested = tree.paths
    .filter((path) => /(^|\/)go\.mod$/.test(path))
    .map(folderOf)
    .sort((a, b) => b.length - a.length);
  const packages = new Map<string, Package>();
  for (const path of tree.paths.filter(isMeant)) {
    const [folder, home] = [folderOf(path), nested.find((one) => path.startsWith(one))];
    const module = modules.find((one) => one.folder === home);
    const [, system = 'linux', suffix = processor] = SUFFIXES.exec(path)!;
    if (!module || system !== 'linux' || suffix !== processor) continue;
    if (/(^|\/)([._]|(testdata|vendor)\/)/.test(path.slice(home!.length))) continue;
    const text = tree.head(path);
    const head = headOf(text, tags);
    if (!head) continue;
    const name = `${module.path}/${folder.slice(home!.length)}`.slice(0, -1);
    const known = packages.get(name) ?? { folder, isMain: false, imports: [], files: [], generates: [] };
    packages.set(name, {
      folder,
      isMain: known.isMain || head.name === 'main',
      imports: [...known.imports, ...head.imports],
      files: [...known.files, path],
      generates: [...known.generates, ...generatorsIn(text, folder)],
    });
  }
  return packages;
}

/** Some packages, and all that they lead to. */
export function reachedFrom(packages: Map<string, Package>, starts: string[]): string[] {
  const reached = new Set(starts);
  for (const name of reached) for (const other of packages.get(name)?.imports ?? []) reached.add(other);
  return [...reached];
}

/** Those from outside the project. */
export function importsOf(packages: Map<string, Package>, starts: string[]): string[] {
  return sortedSet(reachedFrom(packages, starts).filter((name) => !packages.has(name) && name !== 'C'));
}
