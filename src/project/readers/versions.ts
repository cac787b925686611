/** The places where a project without a manifest keeps its version. A number counts only where it is said to be that. */
import { basename } from 'node:path';
import { isOlder } from '../../text/version.ts';
import { ASIDE } from '../source-view.ts';
import { expanded, type Context, type FileReader } from './fields.ts';

/** What such files say of themselves is near their start. */
const HEAD = 40_000;
const MAX_LINE = 200;

const lettersOf = (text: string): string => text.toLowerCase().replace(/^lib|[^a-z0-9]/g, '');

/** Whether what precedes VERSION in a constant's name means the project, and no library, format or protocol. */
function isOwn(prefix: string, name: string): boolean {
  const letters = lettersOf(prefix);
  return /^(|prog(ram)?|app|package|pkg|project|script|self|current)$/.test(letters) || letters === lettersOf(name);
}

export const makefile: FileReader = {
  files: /^((GNUm|[Mm])akefile|config\.mk|version\.mk)$/,
  read(path, { source }) {
    const values = new Map<string, string>();
    for (const [, name, value] of source
      .text(path)
      .slice(0, HEAD)
      .matchAll(/^(\w+)[ \t]*[:?]?=[ \t]*([^\s#]+)/gm))
      if (!values.has(name!)) values.set(name!, value!);
    // As in Linux's.
    const parts = ['VERSION', 'PATCHLEVEL', 'SUBLEVEL'].map((name) => values.get(name) ?? '');
    const written = /^\d+\.\d+\.\d*$/.test(parts.join('.')) ? parts.filter(Boolean).join('.') : parts[0]!;
    return { version: expanded(written, /\$[({](\w+)[)}]/g, (name) => values.get(name)) ?? written };
  },
};

export const versionFile: FileReader = {
  files: /^(\.tarball-version|(VERSION|version)(\.txt)?)$/,
  read: (path, { source }) => ({ version: /^\S+/.exec(source.text(path))?.[0] }),
};

/** An assignment at a line's start, or a definition. One that is indented may be a function's, or a text's. */
const CONSTANT =
  /^(?:#[ \t]*define[ \t]+(\w+)[ \t]+|(?:(?:my|our|readonly|declare -r|export|static|const|char|var) [ $*]{0,3}){0,4}(\w+)(?:\[\]| string|: ?str)?[ \t]*=[ \t]*|set ?\( ?(\w+)[ \t]+)["']?v?(\d[\w.+-]*)["']?[ \t]*(?:$|[;)#/])/gim;

function versionAmong(text: string, name: string): string | undefined {
  const constants = [...text.matchAll(CONSTANT)].map(([, defined, assigned, set, value]) => ({
    key: defined ?? assigned ?? set!,
    value: value!,
  }));
  const valueOf = (pattern: RegExp, form: RegExp): string | undefined =>
    constants.find(({ key, value }) => pattern.test(key) && isOwn(key.replace(pattern, ''), name) && form.test(value))
      ?.value;
  const part = (words: string): string | undefined =>
    valueOf(new RegExp(`version_?(${words})$|(${words})_?version$`, 'i'), /^\d+$/);
  const [major, minor, patch] = [part('major'), part('minor'), part('patch|micro')];
  return (
    valueOf(/version(_?str(ing)?)?_*$/i, /^\d+\./) ??
    (major && minor && [major, minor, patch].filter(Boolean).join('.'))
  );
}

/** With the constants of Go's blocks at their lines' starts. A package `version` may call its one constant anything. */
function flattened(text: string): string {
  const flat = text.replace(/^(const|var) \($[^]*?(^\)|(?![^]))/gm, (block) => block.replace(/^\t/gm, ''));
  return /^package version$/m.test(text) ? flat.replace(/^(const |var )?(Value|Number|Current)\b/m, 'version') : flat;
}

export const versionInCode: FileReader = {
  files({ source, name }) {
    const own = [name, 'version', '-version', '--version--', '--init--', '--about--', 'main'];
    const stemOf = (path: string): string =>
      basename(path)
        .replace(/\.(c|h|cpp|hpp|py|sh|pl|go)$/, '')
        .toLowerCase()
        .replaceAll('_', '-');
    const near = source.matching(/^([^/]+\/){0,2}[^/]+$/).filter((path) => !ASIDE.test(path));
    // Any other folder may hold a copy of someone else's library.
    const isOwnFolder = (folder: string): boolean =>
      /^(src|source|bin|lib|inc(lude)?|cmd|cli|app|internal|pkg|version|core|common)$/i.test(folder) ||
      lettersOf(folder).includes(lettersOf(name)) ||
      lettersOf(name).includes(lettersOf(folder));
    const fits = (path: string): boolean =>
      stemOf(path) === name ||
      ((own.includes(stemOf(path)) || /^(cli|root|app)\.go$/.test(basename(path))) &&
        (path.split('/').slice(0, -1).every(isOwnFolder) || /^(src\/)?[^/]+\/_+\w+\.py$/.test(path)));
    return [...source.matching(/^CMakeLists\.txt$/), ...near.filter(fits)].slice(0, 20);
  },
  read(path, { source, name }) {
    const text = source.text(path).slice(0, HEAD);
    return { version: versionAmong(path.endsWith('.go') ? flattened(text) : text, name) };
  },
};

/** What stands before the version in a changelog's heading, besides the project's name. */
const HEADING_WORD =
  /^(v|ver|version|rel|released?|stable|tag|changes|changelog|news|notes|summary|overview|noteworthy|major|what|s|is|new|in|for|of|to|gnu)$/;
const DATE = /\b((19|20)\d\d[-./]\d\d?[-./]\d\d?|\d\d?[-./]\d\d?[-./](19|20)\d\d)\b/g;

function versionInHeading(written: string, name: string): string | undefined {
  const line = written.replace(/\bfrom \S+ to\b/i, 'to').replace(/<[^<>]*>|\]\([^()]*\)/g, ' ');
  // Some projects number their releases by the day, and then say so.
  const undated = line.replace(DATE, (date, ...[, , , at]: unknown[]) =>
    /(\bv|version |release )$/i.test(line.slice(0, at as number)) && date.includes('.') ? date : ' ',
  );
  const [, before, version, after] =
    /^(.*?)(?<![\w.])v?(\d+(?:\.\d+)+(?:-?(?:alpha|beta|rc)\.?\d*|[a-z])?)(?![\w%]|\.\w)(.*)/i.exec(undated) ?? [];
  if (!version || /unreleased|upcoming|planned|\btbd\b/i.test(line)) return undefined;
  const words = before!.toLowerCase().match(/[a-z\d]+/g) ?? [];
  const isNamed = (word: string): boolean =>
    name.split(/[^a-z\d]/).includes(word) || lettersOf(word) === lettersOf(name);
  const isMarked = /^[#=]/.test(line) && undated !== line && words.length <= 2;
  const goesOn = /^\s+(?!release|and |is |was |on |from )[a-z]/.test(after!) && !isNamed(/\w+/.exec(after!)![0]);
  return (isMarked || words.every((word) => HEADING_WORD.test(word) || isNamed(word))) && !goesOn ? version : undefined;
}

/** The latest release stands within so many lines. What lies further down is history. */
const FIRST_LINES = 150;

function latestIn(path: string, { source, name }: Context): string | undefined {
  const lines = source.text(path).slice(0, HEAD).split('\n');
  const found = lines.map((line) => versionInHeading(line.slice(0, MAX_LINE), name));
  const versions = found.slice(0, FIRST_LINES).some(Boolean) ? found.filter((one) => one !== undefined) : [];
  const isOldestFirst = versions.slice(1).every((one, place) => !isOlder(one, versions[place]!));
  return versions.at(isOldestFirst && isOlder(versions[0] ?? '', versions.at(-1) ?? '') ? -1 : 0);
}

export const changelog: FileReader = {
  /** Many projects keep an older one that nobody writes to, so the one with the latest version comes first. */
  files(context) {
    const paths = context.source.matching(/^(NEWS|CHANGE(S|LOG)|HISTORY)(\.(md|markdown|txt|rst|adoc|org))?$/i);
    const latest = new Map(paths.map((path) => [path, latestIn(path, context) ?? '']));
    const isBehind = (one: string, other: string): number => Number(isOlder(latest.get(one)!, latest.get(other)!));
    return paths.sort((a, b) => isBehind(a, b) - isBehind(b, a));
  },
  read: (path, context) => ({ version: latestIn(path, context) }),
};
