/** Learns from a failed attempt which package the build lacks. */
import fs from 'node:fs';
import { basename } from 'node:path';
import { expectedError, type MplayerError } from '../../../store/error.ts';
import type { Feature } from '../../contracts/feature.ts';
import type { Description } from '../../contracts/format.ts';
import { needsOf, partsOf, type Need, type Providers } from '../../contracts/need.ts';
import { loadSigns } from '../../ecosystems/index.ts';
import type { Steps } from '../../engine/steps.ts';
import { problemOf } from '../../failure/problems.ts';
import { otherSystem } from '../../plan/classify.ts';
import type { Finding } from '../../roots/lock-file.ts';
import { installedBy, type Root } from '../../roots/root.ts';
import { someOf } from '../../text/words.ts';
import { hasCrashed } from '../compile/retry.ts';
import type { Run } from '../run.ts';
import { asLearned } from './findings.ts';
import { lacksIn, type Lacks } from './lacks.ts';
import { installable, isInRoot, lookUp, requirementFor, tell } from './wants.ts';

const MOST_ATTEMPTS = 16;
/** For one and the same error. */
const MOST_GUESSES = 3;

/** A failed attempt: its error's line, and what was added because of it. */
export interface Lesson {
  line: string;
  added: Finding[];
  guessed: boolean;
}

/** A failed attempt, and the root that it had. */
interface Failure {
  steps: Steps;
  root: Root;
  error: MplayerError;
}

/** The packages for those needs that one which is not yet installed would meet. */
async function candidatesFor(
  { steps, root }: Failure,
  needs: Need[],
  known: Providers,
  loosely: boolean,
): Promise<Finding[]> {
  const installed = installedBy(root).map(({ name }) => name);
  const found: Finding[] = [];
  for (const need of needs.filter((one) => !isInRoot(root, one))) {
    const name = known[need] ? known[need][0]?.split(' ')[0] : (await lookUp(steps, root, need, loosely))?.package;
    if (name && !installed.includes(name) && !found.some((one) => one.package === name))
      found.push({ need, package: name });
  }
  return found;
}

/** A search that fails must not hide why the build did. */
function unlessUnavailable({ steps, error }: Failure, search: Promise<Finding[]>): Promise<Finding[]> {
  return search.catch((thrown: unknown) => {
    steps.session.signal.throwIfAborted();
    if (!expectedError(thrown)) throw thrown;
    steps.notice(`cannot look for the package that the build lacks: ${(thrown as Error).message}`);
    throw error;
  });
}

/** For a project that gets nothing undeclared: the error names the package, and where to declare it. */
async function nameThePackage(failure: Failure, { named, problem }: Lacks, declareIn?: string): Promise<void> {
  const found = await unlessUnavailable(failure, candidatesFor(failure, named, {}, true));
  if (found.length === 0) return;
  const names = found.map((one) => one.package!);
  const what = problem?.lack ?? `The build lacks ${found[0]!.need}.`;
  failure.error.hint = `${what} Add ${names.join(', ')} to ${declareIn ?? "the build's dependencies"}, or try it with ${names.map((name) => `--with ${name}`).join(' ')}.`;
}

/** The error's own hint, in the terms of the project's files. */
function usualHint({ hint = '' }: MplayerError, { problem }: Lacks, { declareIn, inferred }: Description): string {
  // What follows the problem's own advice stays.
  if (problem?.hint)
    return hint.replace(problem.hint, () => problemOf(problem.kind, problem.subject, `under ${declareIn}`).hint!);
  return inferred
    ? `If the project needs other options or commands, give them under [build] in mplayer.toml. ${hint}`
    : hint;
}

/**
 * Returns what to add for the next attempt. With nothing to add, it throws the error, with a better hint if it has one.
 * It calls `keep` when all that this attempt had is known to be needed. The `hidden` features must stay off.
 */
export async function learnFrom(
  run: Run,
  root: Root,
  description: Description,
  error: MplayerError,
  earlier: Lesson[],
  keep: () => Promise<void>,
  hidden: Feature[],
): Promise<Lesson> {
  const { steps } = run;
  const { search, declareIn } = description;
  const log = error.log ? fs.readFileSync(error.log) : Buffer.alloc(0);
  if (hasCrashed(log.toString('latin1'))) throw error;
  const [failure, lacks] = [{ steps, root, error }, lacksIn(log, await loadSigns())];
  const isConfiguring = lacks.named.length > 0 || lacks.problem?.kind === 'configure-failed';
  const missed = (isConfiguring ? hidden : []).find(({ need }) => {
    const name = need.slice(need.indexOf('(') + 1, -1);
    const words = lacks.named.length > 0 ? lacks.named.map((one) => partsOf(one)[1]) : lacks.line.split(/[^\w.+-]+/);
    return words.some((word) => word === name || word === `without-${name}`);
  });
  if (missed) {
    if (missed.by)
      error.hint = `The build cannot do without ${missed.need}. Take ${missed.by} out of build.without in mplayer.toml, or turn its use off in build.options.`;
    throw error;
  }
  if (!search?.guesses || run.empty.lock?.strict) {
    if (search?.guesses)
      error.hint = `${error.hint} Without --locked, mplayer looks for what is missing, and \`mplayer lock\` records it.`;
    else await nameThePackage(failure, lacks, declareIn);
    throw error;
  }
  const { line, named } = lacks;
  if (earlier.every((one) => !one.guessed && one.line !== line)) await keep();
  const hollow = search.emptySubmodules?.filter((path) => error.logTail?.includes(basename(path))) ?? [];
  // Many projects take the system's library when there is one.
  const modules = hollow.flatMap((path) => [basename(path), `lib${basename(path)}`]);
  const guesses = [...lacks.guesses, ...needsOf('pkgconfig', modules)];
  const tried = [
    ...earlier.flatMap(({ added }) => added.map((one) => one.package)),
    ...hidden.map(({ packages }) => packages?.[0]),
  ];
  async function pick(needs: Need[], loosely: boolean): Promise<Finding[]> {
    const candidates = await candidatesFor(failure, needs, search!.providers, loosely);
    const found = candidates.filter((one) => !tried.includes(one.package));
    const chosen = loosely ? found : found.slice(0, 1);
    const textOf = (one: Finding): string => requirementFor(search!, one);
    const fitting = await installable(steps, root, [], chosen.map(textOf));
    return chosen.filter((one) => fitting.includes(textOf(one)));
  }
  const mayGuess = earlier.filter((one) => one.guessed && one.line === line).length < MOST_GUESSES;
  const sure = earlier.length + 1 < MOST_ATTEMPTS ? await unlessUnavailable(failure, pick(named, true)) : undefined;
  const found = sure?.length === 0 && mayGuess ? await unlessUnavailable(failure, pick(guesses, false)) : (sure ?? []);
  if (found.length === 0) {
    const lack =
      named[0] &&
      `mplayer found no package of ${steps.name} that supplies ${someOf(named, 40)}. Name one under ${declareIn}, or add a repository: line that has it.`;
    const usual = usualHint(error, lacks, description);
    const advice =
      hollow[0] && `The submodule ${hollow[0]} is empty. \`git submodule update --init --recursive\` fills it.`;
    error.hint = advice ?? lack ?? [usual, otherSystem(run.project, description.build.facts?.rule)].join(' ').trim();
    throw error;
  }
  for (const one of found) tell(steps, one, `which the build ${sure?.length ? 'lacked' : 'may have lacked'}`);
  return { line, added: await asLearned(run, found), guessed: !sure?.length };
}

/** The findings for the next attempt. What left the error as it was goes again. */
export function afterLessons(known: readonly Finding[], lessons: Lesson[]): Finding[] {
  const [before, last] = [lessons.at(-2), lessons.at(-1)!];
  const gone = [...(before?.line === last.line ? before.added : []), ...last.added].map(({ need }) => need);
  return [...known.filter(({ need }) => !gone.includes(need)), ...last.added];
}
