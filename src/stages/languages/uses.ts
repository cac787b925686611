/** Finds the languages' projects that a build concerns, and reads their manifests. */
import { MplayerError } from '../../../store/error.ts';
import type { BuildAction } from '../../contracts/format.ts';
import type { Language, Reading, Texts, Tree, Use } from '../../contracts/language.ts';
import type { SourceView } from '../../project/source-view.ts';
import { LANGUAGES } from '../../rules/languages/index.ts';
import { folderOf } from '../../project/manifests.ts';
import type { Run } from '../run.ts';

/** Of one language, in one source. */
const MOST_PROJECTS = 8;

export interface Used {
  language: Language;
  use: Use;
  /** Or why it cannot be read, where the build may do without it. */
  reading: Reading | MplayerError;
}

/** Whether a fault of its steps fails the build at once. */
export const isBinding = ({ language, use }: Omit<Used, 'reading'>): boolean => use.own && !language.optional;

export const idOf = ({ language, top }: Use): string => [language, top].filter(Boolean).join(' ');

export function treeOf(source: SourceView, more: Texts = {}): Tree {
  const shown = (path: string): string => source.project.path(path);
  return {
    paths: [...new Set([...source.paths, ...Object.keys(more)])],
    has: (path) => Object.hasOwn(more, path) || source.has(path),
    shown,
    head: (path) => source.head(path),
    text: (path) => (Object.hasOwn(more, path) ? more[path]! : source.project.text(path, true)),
  };
}

/** `more` are files that the project is taken to have. */
export function readUse(run: Run, language: Language, use: Use, more: Texts = {}): Promise<Reading> {
  const { architecture } = run.empty.platform.triplet;
  const name = `${idOf(use)} ${run.steps.name} ${Object.keys(more).join(' ')}`;
  const read = (source: SourceView): Promise<Reading> => language.read(treeOf(source, more), use, architecture);
  return run.reader.study(name, [use, more], read, run.plan.bare ?? false);
}

/** The folders of a language's projects: those with a lock file, and the outermost of the others. */
export async function topsIn(source: SourceView, { marks }: Language, lockedOnly = false): Promise<string[]> {
  const { ASIDE } = await import('../../project/source-view.ts');
  const paths = source
    .matching(marks!)
    .filter((path) => !ASIDE.test(path) && !/(^|\/)(testdata|fixtures)\//.test(path));
  const locked = paths.filter((path) => /(lock|shrinkwrap|\.sum$)[^/]*$/.test(path)).map(folderOf);
  const tops = [...new Set(paths.filter((path) => !/(lock|shrinkwrap|\.sum$)[^/]*$/.test(path)).map(folderOf))];
  const isOutermost = (top: string): boolean => !tops.some((other) => other !== top && top.startsWith(other));
  return tops.filter((top) => locked.includes(top) || (!lockedOnly && isOutermost(top))).slice(0, MOST_PROJECTS);
}

function topsOf(run: Run, language: Language): Promise<string[]> {
  return run.reader.study(
    `projects of ${language.name}`,
    [],
    (source) => topsIn(source, language),
    run.plan.bare ?? false,
  );
}

/** The languages whose clients a build's own commands may call. One that has the network fetches for itself. */
export async function calledLanguages(run: Run, { language }: BuildAction): Promise<Language[]> {
  if (run.options.network || (language && !LANGUAGES[language.language]!.optional)) return [];
  return (await run.scan()).calls.map((name) => LANGUAGES[name]!);
}

export async function usesOf(run: Run, build: BuildAction): Promise<Used[]> {
  const uses: Use[] = build.language ? [build.language] : [];
  for (const language of await calledLanguages(run, build))
    for (const top of await topsOf(run, language)) uses.push({ language: language.name, top, own: false, options: [] });
  const all: Used[] = [];
  for (const use of uses) {
    const language = LANGUAGES[use.language]!;
    const reading = await readUse(run, language, use).catch((error: unknown) => {
      if (error instanceof MplayerError && !isBinding({ language, use })) return error;
      throw error;
    });
    all.push({ language, use, reading });
  }
  return all;
}
