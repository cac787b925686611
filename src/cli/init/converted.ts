/** Writes what a release file says as lines of mplayer.toml. */
import { stringify } from 'smol-toml';
import { RELATIONS } from '../../package/model.ts';
import type { FurtherSettings, ListedFile, Settings } from '../../plan/settings.ts';

/** By the name of their table. The top of the file has the empty name. */
export type Lines = Record<string, string[]>;

type Line = [table: string, text: string];

const valueOf = (value: unknown): string => stringify({ a: value }).trim().slice('a = '.length);
const keyOf = (key: string): string => (/^[\w-]+$/.test(key) ? key : valueOf(key));

/** Several lines stay so. */
function textOf(value: unknown): string {
  const isLong = typeof value === 'string' && value.includes('\n') && !/'''|(?![\n\t])\p{Cc}/u.test(value);
  return isLong ? `'''\n${value}\n'''` : valueOf(value);
}

const isSaid = ([, value]: [string, unknown]): boolean =>
  value !== undefined && !(Array.isArray(value) && value.length === 0);

const linesIn = (table: string, values: object): Line[] =>
  Object.entries(values)
    .filter(isSaid)
    .map(([key, value]) => [table, `${keyOf(key)} = ${textOf(value)}`]);

function inline({ to, mode, owner, group, config, optional }: Partial<ListedFile>): string {
  const pairs = linesIn('', { to, mode: mode?.toString(8).padStart(3, '0'), owner, group, config, optional });
  if (pairs.length === 0) return '{}';
  return to && pairs.length === 1 ? valueOf(to) : `{ ${pairs.map(([, text]) => text).join(', ')} }`;
}

/** A table has each key once, so a file that goes to a second place gets another spelling. */
function copiesIn(table: string, copies: ListedFile[]): Line[] {
  return copies.map((copy, place) => {
    const before = copies.slice(0, place).filter(({ from }) => from === copy.from).length;
    return [table, `${keyOf('./'.repeat(before) + copy.from)} = ${inline(copy)}`];
  });
}

function packageIn(table: string, own: Omit<FurtherSettings, 'name' | 'files'>): Line[] {
  const relations = ['depends' as const, ...RELATIONS].map((kind) => [kind, own[kind]?.map(({ text }) => text)]);
  const scripts = Object.entries(own.scripts ?? {}).map(([name, { text }]) => [name, text]);
  return [
    ...linesIn(table, { summary: own.summary, section: own.section, ...Object.fromEntries(relations) }),
    ...linesIn(table ? `${table}.scripts` : 'scripts', Object.fromEntries(scripts) as object),
  ];
}

/** `installs` says that the build installs files of its own, to which the listed ones then give way. */
function linesOf(settings: Settings, installs: boolean): Line[] {
  const { epoch, skipPasses, buildDepends, options, after, programs, files, links, folders } = settings;
  return [
    ...linesIn('', { epoch, 'skip-passes': skipPasses, 'build-depends': buildDepends.map(({ text }) => text) }),
    ...linesIn('build', { options, after }),
    ...copiesIn('programs', programs),
    ...copiesIn(
      'files',
      files.map((file) => ({ ...file, optional: installs || file.isMade || undefined })),
    ),
    ...linesIn('links', Object.fromEntries(links.map(({ to, target }) => [to, target]))),
    ...folders.map(({ to, ...others }): Line => ['folders', `${keyOf(to)} = ${inline(others)}`]),
    ...packageIn('', settings),
    ...settings.services.flatMap(({ name, ...others }) => linesIn(`services.${keyOf(name)}`, others)),
    ...settings.packages.flatMap(({ name, files: paths, ...others }) => [
      ...linesIn(`packages.${keyOf(name)}`, { files: paths }),
      ...packageIn(`packages.${keyOf(name)}`, others),
    ]),
  ];
}

/** What all the formats have is said once, and the rest in each one's section. */
export function converted(byFormat: Record<string, Settings>, installs: boolean): Lines {
  const all = Object.entries(byFormat).map(([format, settings]) => ({ format, own: linesOf(settings, installs) }));
  const sets = all.map(({ own }) => new Set(own.map(String)));
  const isShared = (line: Line): boolean => sets.every((set) => set.has(String(line)));
  const lines: Lines = { '': ['release-file = false'] };
  for (const [table, text] of all[0]!.own.filter(isShared)) (lines[table] ??= []).push(text);
  for (const { format, own } of all)
    for (const [table, text] of own.filter((line) => !isShared(line)))
      (lines[table ? `${format}.${table}` : format] ??= []).push(text);
  return lines;
}
