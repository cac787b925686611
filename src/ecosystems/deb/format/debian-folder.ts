/** The reader of the files beside a control file, under their plain names and under debhelper's. */
import { fileContent, type FileContent } from '../../../../layers/sandbox/job.ts';
import { hasCode } from '../../../../store/error.ts';
import { lstat } from '../../../../store/files.ts';
import type { Listed } from '../../../package/model.ts';
import type { Project } from '../../../project/project.ts';
import { badInput, isSavedOnWindows, notText, withUnixLines } from '../../../text/read.ts';
import { foldersNamedIn, someOf } from '../../../text/words.ts';
import type { Triplet } from '../../../triplet.ts';
import { withheldBy } from '../../withheld.ts';
import type { Own } from './fields.ts';

export const SCRIPTS = ['preinst', 'postinst', 'prerm', 'postrm', 'config'];
export const CONTROL_FILES = [...SCRIPTS, 'conffiles', 'triggers', 'templates', 'shlibs', 'symbols', 'clilibs'];

const UNIT_KINDS = ['service', 'socket', 'timer', 'target', 'path', 'mount'];

/** Where each goes, with % for the name. */
const PLACES = new Map<string, [path: string, mode?: number]>([
  ...UNIT_KINDS.map((kind): [string, [string]] => [kind, [`lib/systemd/system/%.${kind}`]]),
  ...['hourly', 'daily', 'weekly', 'monthly', 'yearly'].map((when): [string, [string, number]] => [
    `cron.${when}`,
    [`etc/cron.${when}/%`, 0o755],
  ]),
  ...['up', 'down', 'pre-up', 'post-down'].map((when): [string, [string, number]] => [
    `if-${when}`,
    [`etc/network/if-${when}.d/%`, 0o755],
  ]),
  ['tmpfiles', ['usr/lib/tmpfiles.d/%.conf']],
  ['tmpfile', ['usr/lib/tmpfiles.d/%.conf']],
  ['sysusers', ['usr/lib/sysusers.d/%.conf']],
  ['init', ['etc/init.d/%', 0o755]],
  ['default', ['etc/default/%']],
  ['cron.d', ['etc/cron.d/%']],
  ['logrotate', ['etc/logrotate.d/%']],
  ['pam', ['etc/pam.d/%']],
  ['modprobe', ['etc/modprobe.d/%.conf']],
  ['udev', ['lib/udev/rules.d/60-%.rules']],
  ['mime', ['usr/lib/mime/packages/%']],
  ['sharedmimeinfo', ['usr/share/mime/packages/%.xml']],
  ['lintian-overrides', ['usr/share/lintian/overrides/%']],
  ['copyright', ['usr/share/doc/%/copyright']],
  ['README.Debian', ['usr/share/doc/%/README.Debian']],
  ['changelog', ['usr/share/doc/%/changelog.Debian']],
  ['NEWS', ['usr/share/doc/%/NEWS.Debian']],
]);

/** What the names of an architecture's compilers start with. */
export const GNU_TYPES: Record<string, string> = {
  amd64: 'x86_64-linux-gnu',
  i386: 'i686-linux-gnu',
  arm64: 'aarch64-linux-gnu',
  armhf: 'arm-linux-gnueabihf',
  armel: 'arm-linux-gnueabi',
  ppc64el: 'powerpc64le-linux-gnu',
  riscv64: 'riscv64-linux-gnu',
  s390x: 's390x-linux-gnu',
  mips64el: 'mips64el-linux-gnuabi64',
  mipsel: 'mipsel-linux-gnu',
  loong64: 'loongarch64-linux-gnu',
};

export const multiarchOf = ({ architecture }: Triplet): string => GNU_TYPES[architecture]!.replace('i686', 'i386');

/**
 * A script that was saved on Windows would not start. It is not decoded: it may name files in its own code page, and
 * one that is a program, or has a payload, is left as it is.
 */
export function controlContent(bytes: Buffer, file: string): FileContent {
  const text = bytes.toString('latin1');
  const isProgram = /^(#!|.ELF)/s.test(text);
  if (text.includes('\0') && !isProgram) throw notText(bytes, file);
  if (text.includes('\0') || (isProgram && !isSavedOnWindows(text) && /[\x80-\xff]/.test(text)))
    return fileContent(bytes);
  const lines = withUnixLines(bytes).toString('latin1');
  const ended = lines.includes('\n') ? lines : lines.replaceAll('\r', '\n');
  return fileContent(Buffer.from(ended.replace(/(?<=[^\n])$/, '\n'), 'latin1'));
}

type Item = Listed extends infer One ? (One extends Listed ? Omit<One, 'by'> : never) : never;

const into = (folder: string, patterns: string[]): Item[] =>
  patterns.map((pattern) => ({ kind: 'matches', pattern: pattern.replace(/(?<=.)\/+$/, ''), to: `${folder}/` }));

/** What the words of a line ask for, in each kind of list. Links come last, since they may name the others. */
const LISTS: Record<string, (words: string[]) => Item[]> = {
  install: (words) =>
    words.length > 1 ? into(words.at(-1)!, words.slice(0, -1)) : [{ kind: 'matches', pattern: words[0]! }],
  dirs: (words) => words.map((to) => ({ kind: 'folder', to })),
  docs: (words) => into('usr/share/doc/${name}', words),
  examples: (words) => into('usr/share/doc/${name}/examples', words),
  info: (words) => into('usr/share/info', words),
  manpages: (words) => words.map((pattern) => ({ kind: 'manuals', pattern })),
  links: (words) =>
    words.flatMap((to, place): Item[] => (place % 2 ? [{ kind: 'link', to, target: words[place - 1]! }] : [])),
};

function listedIn(text: string, kind: string, by: string, triplet: Triplet, warn: (text: string) => void): Listed[] {
  const host = {
    ARCH: triplet.architecture,
    MULTIARCH: multiarchOf(triplet),
    GNU_TYPE: GNU_TYPES[triplet.architecture]!,
  };
  const expanded = (word: string, line: number): string =>
    word.replace(/\$\{(Space|DEB_(?:HOST|TARGET|BUILD)_(\w+))\}/g, (whole, _, name?: keyof typeof host) => {
      if (name && !Object.hasOwn(host, name))
        throw badInput(by, line, `mplayer does not know ${whole}`, 'Spell its value out.');
      return name ? host[name] : ' ';
    });
  return text.split('\n').flatMap((line, place) => {
    const words = /^\s*#/.test(line) ? [] : (line.match(/\S+/g) ?? []).map((word) => expanded(word, place + 1));
    if (kind === 'links' && words.length % 2) warn(`${by} names ${words.at(-1)} without a link to it`);
    return words.length > 0 ? LISTS[kind]!(words).map((item) => ({ ...item, by, yields: true })) : [];
  });
}

function filesUnder(project: Project, folder: string, depth = 2): string[] {
  return project
    .list(folder)
    .sort()
    .flatMap((name) => {
      const path = `${folder}/${name}`;
      if (!lstat(project.path(path))?.isDirectory()) return path;
      return depth > 0 ? filesUnder(project, path, depth - 1) : `${path}/`;
    });
}

export async function readDebianFolder(
  project: Project,
  folder: string,
  name: string,
  triplet: Triplet,
  warn: (text: string) => void,
): Promise<Pick<Own, 'members' | 'moreConffiles' | 'placed'> & { listed: Listed[]; named: string[] }> {
  const isWithheld = await withheldBy(project, `${folder}/control`);
  const present = new Set(project.list(folder));
  const used = new Set([`${folder}/control`, `${folder}/changelog`]);

  /** The first of some files that can be read. One that only debhelper's users need does not stop a build. */
  function read(
    names: string[],
    isUsable: (content: FileContent) => boolean = () => true,
  ): { file: string; content: FileContent } | undefined {
    for (const candidate of names) {
      const file = `${folder}/${candidate}`;
      if (!present.has(candidate) || !project.has(file) || isWithheld(file)) continue;
      try {
        const content = controlContent(project.bytes(file), project.path(file));
        if (!isUsable(content)) continue;
        used.add(file);
        return { file, content };
      } catch (error) {
        if (!hasCode(error, 'bad-input') || CONTROL_FILES.includes(candidate)) throw error;
        warn((error as Error).message);
      }
    }
    return undefined;
  }
  const namesOf = (kind: string): string[] => [`${name}.${kind}.${triplet.architecture}`, `${name}.${kind}`, kind];

  const given = { members: {} as Own['members'], moreConffiles: false, placed: [] as string[], listed: [] as Listed[] };
  for (const kind of [...CONTROL_FILES, 'maintscript']) {
    const found = read(namesOf(kind));
    if (found) given.members[kind] = found.content;
    if (found && kind === 'conffiles') given.moreConffiles = found.file !== `${folder}/conffiles`;
  }
  const place = (names: string[], kind: string, as: string): void => {
    const [[path, mode], found] = [PLACES.get(kind)!, read(names)];
    if (!found || found.content === '') return;
    // cron passes over a name with a dot.
    const to = path.replace('%', kind.startsWith('cron.') ? as.replace(/[.+]/g, '_') : as);
    given.placed.push(to);
    given.listed.push({ kind: 'text', by: found.file, yields: true, to, mode, content: found.content });
  };
  for (const kind of PLACES.keys()) place(namesOf(kind), kind, name);
  // A template, or a unit of another name.
  const unit = new RegExp(`^(?:@|\\.(?!user\\.)([\\w-]+@?))\\.(${UNIT_KINDS.join('|')})$`);
  for (const file of [...present].sort().filter((other) => other.startsWith(name))) {
    const [, as = `${name}@`, kind] = unit.exec(file.slice(name.length)) ?? [];
    if (kind) place([file], kind, as);
  }
  for (const kind of Object.keys(LISTS)) {
    // debhelper would run a list that is a program.
    const found = read(namesOf(kind), (content) => typeof content === 'string' && !content.startsWith('#!'));
    if (found) given.listed.push(...listedIn(found.content as string, kind, found.file, triplet, warn));
  }

  const folders = folder === 'debian' || project.has('debian/control') ? [folder] : [folder, 'debian'];
  const unused = folders.flatMap((one) => filesUnder(project, one)).filter((file) => !used.has(file));
  if (unused.length > 0)
    warn(`mplayer does not use these files, so only the build rule can put them in the package: ${someOf(unused, 50)}`);
  const texts = Object.values(given.members).filter((content) => typeof content === 'string');
  return { ...given, named: foldersNamedIn(texts.join('\n')) };
}
