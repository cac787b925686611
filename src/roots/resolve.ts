import fs from 'node:fs';
import { join } from 'node:path';
import { recipeOf } from '../../layers/work/recipe.ts';
import { MplayerError } from '../../store/error.ts';
import type { Change, Solution } from '../contracts/manager.ts';
import type { Request } from '../contracts/request.ts';
import { made } from '../engine/planned.ts';
import type { Steps } from '../engine/steps.ts';
import { sortedSet } from '../text/words.ts';
import { backportsIndex, withIndex } from './package-index.ts';
import { canonicalRequest } from './request.ts';
import { layersOf, managerWork, needCredentials, toolsOf, type Root } from './root.ts';

export interface Resolution {
  /** With the index that was used. */
  root: Root;
  change: Change;
  /** The optional requirements that cannot be met. */
  missing: string[];
}

/** As it is stored. */
type Answer = Change & Pick<Resolution, 'missing'>;

/** The exact packages that a request adds to a root. The answer is cached by request, layers, index and solver. */
export async function resolve(steps: Steps, given: Root, request: Request): Promise<Resolution> {
  const [stack, tools] = [layersOf(given).map(made), toolsOf(given).map(made)];
  const canonical = canonicalRequest(request);
  if (Object.values(canonical).every((list: unknown[]) => list.length === 0))
    return { root: given, change: { install: [], remove: [] }, missing: [] };
  const root = await withIndex(steps, given);
  const { platform } = root;
  const index = request.backports ? await backportsIndex(steps, root) : root.index;
  const { conflicts, local } = canonical;
  const { missing, ...change } = await steps.memo<Answer>({
    recipe: recipeOf('resolve', stack, {
      index: index.digest,
      request: canonical,
      tools: tools[0]?.digest,
      solver: platform.manager.solverInputs,
    }),
    reads: [...stack, ...tools],
    activity: 'resolving packages',
    shared: true,
    needsCredentials: ({ install }) => needCredentials(platform, install),
    answer: (work) =>
      solveRequest(platform.scope, request, (requirements) => {
        const own = { ...work, folder: fs.mkdtempSync(join(work.folder, 'solve')) };
        return platform.manager.solve(managerWork(steps, root, own), { index, stack, requirements, conflicts, local });
      }),
  });
  for (const { text, from } of request.optional ?? []) {
    if (missing.includes(text))
      steps.warn(`${from}: the run-time dependency ${text} cannot be installed in ${steps.name}`);
  }
  return { root, change, missing };
}

type Solver = (requirements: string[]) => Promise<Solution>;

/** Adds as many candidates as can be met together, halving on failure. Returns those that cannot, with the solver's words. */
async function admit(solver: Solver, admitted: string[], candidates: string[]): Promise<Map<string, string>> {
  if (candidates.length === 0) return new Map();
  const answer = await solver([...admitted, ...candidates]);
  if (!('unmet' in answer)) {
    admitted.push(...candidates);
    return new Map();
  }
  if (candidates.length === 1) return new Map([[candidates[0]!, answer.unmet]]);
  const half = Math.ceil(candidates.length / 2);
  return new Map([
    ...(await admit(solver, admitted, candidates.slice(0, half))),
    ...(await admit(solver, admitted, candidates.slice(half))),
  ]);
}

/** A request cannot be met. `local` is set when its package files are the cause: their names, and the solver's words. */
export class Unmet extends MplayerError {
  constructor(
    scope: string,
    message: string,
    readonly local?: { names: string[]; why: string },
  ) {
    super('unmet-dependency', message, {
      hint: `Check its name and version for ${scope}. \`mplayer update\` refreshes the index, and a repository: line adds a source.`,
    });
  }
}

async function solveRequest(scope: string, request: Request, ask: Solver): Promise<Answer> {
  const { required, optional, conflicts, local } = canonicalRequest(request);
  const answers = new Map<string, ReturnType<Solver>>();
  // Solvers refuse an empty question.
  if (conflicts.length + local.length === 0) answers.set('', Promise.resolve({ install: [], remove: [] }));
  const solver: Solver = (requirements) => {
    const sorted = sortedSet(requirements);
    if (!answers.has(String(sorted))) answers.set(String(sorted), ask(sorted));
    return answers.get(String(sorted))!;
  };
  const whole = await solver([...required, ...optional]);
  if (!('unmet' in whole)) return { ...whole, missing: [] };

  const bare = await solver([]);
  const names = local.map(({ name }) => name);
  if ('unmet' in bare && names.length > 0)
    throw new Unmet(scope, `Cannot install the local ${names.join(', ')}: ${bare.unmet}`, { names, why: bare.unmet });
  if ('unmet' in bare && required.length === 0) throw new Unmet(scope, `Cannot honour the conflicts: ${bare.unmet}`);
  const admitted: string[] = [];
  const refused = await admit(solver, admitted, required);
  if (refused.size > 0) {
    const lines = [...refused].map(
      ([text, why]) => `${request.required.find((item) => item.text === text)!.from}: cannot install ${text} (${why})`,
    );
    throw new Unmet(scope, lines.join('\n'));
  }
  const missing = [...(await admit(solver, admitted, optional)).keys()];
  return { ...((await solver(admitted)) as Change), missing };
}
