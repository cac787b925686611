/** Finds the languages' projects that a build concerns, reads their manifests, and says where their steps run. */
import fs from 'node:fs';
import { join, dirname } from 'node:path';
import type { Job } from '../../../layers/sandbox/job.ts';
import { readManifest } from '../../../layers/tree/manifest.ts';
import { digestOf, type Digest } from '../../../store/digest.ts';
import { MplayerError } from '../../../store/error.ts';
import type { BuildAction, Description, Format } from '../../contracts/format.ts';
import type { Language, Reading, Texts, Use } from '../../contracts/language.ts';
import type { Compiler } from '../../contracts/compilers.ts';
import { script } from '../../contracts/script.ts';
import { made, type Planned } from '../../engine/planned.ts';
import type { LanguageRole } from '../../engine/refs.ts';
import { folderOf } from '../../project/manifests.ts';
import { Project } from '../../project/project.ts';
import { SourceView, treeOf, ASIDE } from '../../project/source-view.ts';
import type { Root } from '../../roots/root.ts';
import { LANGUAGES } from '../../rules/index.ts';
import { formatTask } from '../format-step.ts';
import type { Run } from '../run.ts';
import type { Source } from '../source/source.ts';
import unpack from './unpack.sh';

/** Of one language, in one source. */
const MOST_PROJECTS = 8;

export interface Used {
  language: Language;
  use: Use;
  /** The triplet's packages for its toolchain. */
  compiler?: Compiler;
  reading?: Reading;
  /** Why it cannot be read, where the build may do without it. */
  unread?: MplayerError;
}

export interface Stage {
  run: Run;
  root: Root;
  source: Source;
  description: Description;
}

/** Whether a fault of its steps fails the build at once. */
export const isBinding = ({ language, use }: Used): boolean => (use.own || !!use.isPart) && !language.optional;

export const idOf = ({ language, top }: Use): string => [language, top].filter(Boolean).join(' ');

/** `more` are files that the project is taken to have. */
export function readUse(run: Run, language: Language, use: Use, more: Texts = {}): Promise<Reading> {
  const { architecture } = run.platform.triplet;
  const name = `${idOf(use)} ${run.steps.name} ${Object.keys(more).join(' ')}`;
  const read = (source: SourceView): Promise<Reading> => language.read(treeOf(source, more), use, architecture);
  return run.reader.study(name, [use, more], read, run.plan.bare ?? false);
}

/** The folders of a language's projects: those with a lock file, and the outermost of the others. */
function topsIn(source: SourceView, { marks }: Language, lockedOnly = false): string[] {
  const paths = source
    .matching(marks!)
    .filter((path) => !ASIDE.test(path) && !/(^|\/)(testdata|fixtures)\//.test(path));
  const isLock = (path: string): boolean => /(lock|shrinkwrap|\.sum$)[^/]*$/.test(path);
  const locked = paths.filter(isLock).map(folderOf);
  const tops = [...new Set(paths.filter((path) => !isLock(path)).map(folderOf))];
  const isOutermost = (top: string): boolean => !tops.some((other) => other !== top && top.startsWith(other));
  return tops.filter((top) => locked.includes(top) || (!lockedOnly && isOutermost(top))).slice(0, MOST_PROJECTS);
}

/** The languages whose clients a build's own commands may call. One that has the network fetches for itself. */
export async function calledLanguages(run: Run, { language }: BuildAction): Promise<Language[]> {
  if (run.options.network || (language && !LANGUAGES[language.language]!.optional)) return [];
  return (await run.scan()).calls.map((name) => LANGUAGES[name]!).filter(({ marks }) => marks);
}

export const compilerOf = async (format: Format, { compiler }: Language): Promise<Compiler | undefined> =>
  compiler && (await format.compilers())[compiler];

async function usedOf(format: Format, use: Use, read: (language: Language) => Promise<Reading>): Promise<Used> {
  const language = LANGUAGES[use.language]!;
  const used = { language, use, compiler: await compilerOf(format, language) };
  try {
    return { ...used, reading: await read(language) };
  } catch (error) {
    if (!(error instanceof MplayerError) || isBinding(used)) throw error;
    return { ...used, unread: error };
  }
}

export async function usesOf(run: Run, build: BuildAction): Promise<Used[]> {
  const uses: Use[] = build.language ? [build.language, ...(build.parts ?? [])] : [];
  for (const language of await calledLanguages(run, build)) {
    const find = async (source: SourceView): Promise<string[]> => topsIn(source, language);
    const tops = await run.reader.study(`projects of ${language.name}`, [], find, run.plan.bare ?? false);
    for (const top of tops)
      uses.push({ language: language.name, top, own: false, options: [], release: build.release });
  }
  const all: Used[] = [];
  for (const use of uses) all.push(await usedOf(run.format, use, (language) => readUse(run, language, use)));
  return all;
}

const FOLDER = 'unpacked';

/**
 * The projects in the sources that a recipe fetches, which are unpacked in a container. `languages` are those whose
 * clients the build calls, and that have no project in its own folder.
 */
export async function usesUpstream({ run, root, source, description }: Stage, languages: Language[]): Promise<Used[]> {
  const { upstream = [] } = description;
  const { steps, reader } = run;
  const sources = made((await source.upstream(root, upstream))!.layer);
  const failure = new MplayerError('build-failed', 'The sources cannot be unpacked', { hint: 'Read the log.' });
  const args = upstream.flatMap(({ name, address }) => [
    name,
    /#(?:branch|tag|commit)=([^?]+)/.exec(address)?.[1] ?? 'HEAD',
  ]);
  const job = { script: script(unpack), args };
  const step = { name: 'deps', what: 'the sources', job, output: FOLDER, failure, offline: failure };
  const layer = made(await steps.aside().step(formatTask(steps, root, [sources], step)));

  async function view(): Promise<SourceView> {
    await steps.bring([layer]);
    const entries = readManifest(steps.store, layer)!.filter(({ type }) => type === 'file' || type === 'link');
    const files = entries.map(({ path, mode }) => ({
      path: path.slice(FOLDER.length + 1),
      type: 'file' as const,
      mode,
    }));
    return new SourceView(new Project(join(layer.path, FOLDER)), files);
  }
  const { architecture } = root.platform.triplet;
  const all: Used[] = [];
  for (const language of languages) {
    const name = `upstream ${language.name} ${steps.name}`;
    for (const top of await reader.remember(name, layer.digest, async () => topsIn(await view(), language, true))) {
      const use = { language: language.name, top, own: false, options: [], upstream: true };
      const read = async (): ReturnType<Language['read']> =>
        language.read({ ...treeOf(await view()), shown: (path) => path }, use, architecture);
      all.push(await usedOf(run.format, use, () => reader.remember(`${name} ${top}`, layer.digest, read)));
    }
  }
  return all;
}

/** Where one language's steps run. */
export interface Site extends Pick<Run, 'steps' | 'project' | 'options' | 'format'> {
  readonly lock: Root['lock'];
  readonly language: Language;
  readonly use: Use;
  /** With the toolchain and the project's packages. */
  readonly root: Root;
  /** The language's own layers so far. */
  readonly layers: readonly Planned[];
  /** Puts the toolchain on the search path. */
  readonly path: string;
}

export const roleOf = ({ use }: Site, name: string): LanguageRole => `deps ${idOf(use)} ${name}`;

/** The job, set to start in the folder of the language's project. */
export function onSite({ use, path }: Site, job: Job, before = ''): Job {
  const start = script({ TOP: use.top }, path, 'SOURCE=$PROJECT\nmkdir -p "$SOURCE/$TOP" && cd "$SOURCE/$TOP"');
  return { ...job, script: [before, start, job.script].join('\n') };
}

/** For a recipe. */
export const digestsOf = (files: Texts = {}): Record<string, Digest> =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [path, digestOf(text)]));

/** Writes files into a folder that nothing else has written to. */
export function layOut(folder: string, files: Texts = {}): void {
  for (const [path, text] of Object.entries(files)) {
    if (path.split('/').includes('..')) throw new Error(`${path} leads out of its folder`);
    fs.mkdirSync(dirname(join(folder, path)), { recursive: true });
    fs.writeFileSync(join(folder, path), text);
  }
}
