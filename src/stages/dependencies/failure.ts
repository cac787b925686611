/** Learns from a failed attempt which package the build lacks. */
import fs from 'node:fs';
import { basename } from 'node:path';
import { expectedError, type MplayerError } from '../../../store/error.ts';
import type { Description } from '../../contracts/format.ts';
import { needsOf, partsOf, type Need, type Providers } from '../../contracts/need.ts';
import { loadSigns } from '../../ecosystems/index.ts';
import type { Steps } from '../../engine/steps.ts';
import { otherSystem } from '../../inferred/method.ts';
import type { Finding } from '../../roots/lock-file.ts';
import { installedBy, type Root } from '../../roots/root.ts';
import { hasCrashed } from '../compile/retry.ts';
import type { Run } from '../run.ts';
import { namedInSource } from './findings.ts';
import { lacksIn, type Lacks } from './lacks.ts';
import { installable, isInRoot, openIndex, requirementFor, tell } from './wants.ts';

const MOST_ATTEMPTS = 16;
/** For one and the same error. */
const MOST_GUESSES = 3;

/** A failed attempt: its error's line, and what was added because of it. */
export interface Lesson {
  line: string;
  added: Finding[];
  guessed: boolean;
}

const logOf = ({ log }: MplayerError): Buffer => (log ? fs.readFileSync(log) : Buffer.alloc(0));

const lacksOf = async (error: MplayerError): Promise<Lacks> => lacksIn(logOf(error), await loadSigns());

/** The packages for those needs that one which is not yet installed would meet. */
async function candidatesFor(
  steps: Steps,
  root: Root,
  needs: Need[],
  providers: Providers,
  loosely: boolean,
): Promise<Finding[]> {
  const installed = installedBy(root).map(({ name }) => name);
  const found: Finding[] = [];
  for (const need of needs.filter((one) => !isInRoot(root, one))) {
    const name = providers[need] ? providers[need][0] : (await openIndex(steps, root))(need, loosely)?.package;
    if (name && !installed.includes(name) && !found.some((one) => one.package === name))
      found.push({ need, package: name });
  }
  return found;
}

/** A search that fails must not hide why the build did. */
async function unlessUnavailable(
  steps: Steps,
  failure: MplayerError,
  search: () => Promise<Finding[]>,
): Promise<Finding[]> {
  try {
    return await search();
  } catch (error) {
    steps.session.signal.throwIfAborted();
    if (!expectedError(error)) throw error;
    steps.notice(`cannot look for the package that the build lacks: ${(error as Error).message}`);
    throw failure;
  }
}

/** For a project that gets nothing undeclared: the error names the package, and where to declare it. */
async function nameThePackage(
  steps: Steps,
  root: Root,
  { declareIn }: Description,
  error: MplayerError,
): Promise<void> {
  const { named } = await lacksOf(error);
  const found = await unlessUnavailable(steps, error, () => candidatesFor(steps, root, named, {}, true));
  if (found.length === 0) return;
  const names = found.map((one) => one.package!);
  const what = error.hint?.match(/^The .*? is missing\./)?.[0] ?? `The build lacks ${found[0]!.need}.`;
  error.hint = `${what} Add ${names.join(', ')} to ${declareIn ?? "the build's dependencies"}, or try it with ${names.map((name) => `--with ${name}`).join(' ')}.`;
}

/**
 * Returns what to add for the next attempt. With nothing to add, it throws the error, with a better hint if it has one.
 * It calls `keep` when all that this attempt had is known to be needed.
 */
export async function learnFrom(
  run: Run,
  root: Root,
  description: Description,
  error: MplayerError,
  earlier: Lesson[],
  keep: () => Promise<void>,
): Promise<Lesson> {
  const { steps } = run;
  const { search, declareIn } = description;
  if (hasCrashed(logOf(error).toString('latin1'))) throw error;
  if (!search || run.empty.lock?.strict) {
    if (search)
      error.hint = `${error.hint} Without --locked, mplayer looks for what is missing, and \`mplayer lock\` records it.`;
    else await nameThePackage(steps, root, description, error);
    throw error;
  }
  const { line, named, guesses: inLog } = await lacksOf(error);
  if (earlier.every((one) => !one.guessed && one.line !== line)) await keep();
  const hollow = search.emptySubmodules?.filter((path) => error.logTail?.includes(basename(path))) ?? [];
  // Many projects take the system's library when there is one.
  const guesses = [
    ...inLog,
    ...needsOf(
      'pkgconfig',
      hollow.flatMap((path) => [basename(path), `lib${basename(path)}`]),
    ),
  ];
  const tried = earlier.flatMap(({ added }) => added.map((one) => one.package));
  async function pick(needs: Need[], loosely: boolean): Promise<Finding[]> {
    const found = (await candidatesFor(steps, root, needs, search!.providers, loosely)).filter(
      (one) => !tried.includes(one.package),
    );
    const chosen = loosely ? found : found.slice(0, 1);
    const textOf = (one: Finding): string => requirementFor(search!, one);
    const fitting = await installable(steps, root, [], chosen.map(textOf));
    return chosen.filter((one) => fitting.includes(textOf(one)));
  }
  const mayGuess = earlier.filter((one) => one.guessed && one.line === line).length < MOST_GUESSES;
  const sure =
    earlier.length + 1 < MOST_ATTEMPTS ? await unlessUnavailable(steps, error, () => pick(named, true)) : undefined;
  const found =
    sure?.length === 0 && mayGuess ? await unlessUnavailable(steps, error, () => pick(guesses, false)) : (sure ?? []);
  if (found.length === 0) {
    const lack =
      named[0] &&
      `mplayer found no package of ${steps.name} that supplies ${named[0]}. Name one under ${declareIn}, or add a repository: line that has it.`;
    const other = description.inferred
      ? 'If the project needs other options or commands, give them under [build] in mplayer.toml. '
      : '';
    const usual = error.hint
      ?.replace('as a build dependency', `under ${declareIn}`)
      .replace(/^(?=Read the log)/, other);
    const advice =
      hollow[0] && `The submodule ${hollow[0]} is empty. \`git submodule update --init --recursive\` fills it.`;
    error.hint = advice ?? lack ?? [usual, otherSystem(run.project, description.build.facts?.rule)].join(' ').trim();
    throw error;
  }
  const inSource = await namedInSource(run, found);
  for (const one of found) tell(steps, one, `which the build ${sure?.length ? 'lacked' : 'may have lacked'}`);
  const added = found.map((one): Finding => ({
    ...one,
    learned: inSource.includes(partsOf(one.need)[1]) ? 'named' : 'unnamed',
  }));
  return { line, added, guessed: !sure?.length };
}

/** The findings for the next attempt. What left the error as it was goes again. */
export function afterLessons(known: readonly Finding[], lessons: Lesson[]): Finding[] {
  const [before, last] = [lessons.at(-2), lessons.at(-1)!];
  const gone = [...(before?.line === last.line ? before.added : []), ...last.added].map(({ need }) => need);
  return [...known.filter(({ need }) => !gone.includes(need)), ...last.added];
}
