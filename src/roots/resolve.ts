import fs from 'node:fs';
import { join } from 'node:path';
import { recipeOf } from '../../layers/work/recipe.ts';
import { MplayerError } from '../../store/error.ts';
import type { Layer } from '../../store/store.ts';
import type { Request } from '../contracts/format.ts';
import type { Change, LocalPackage } from '../contracts/manager.ts';
import { sortedSet } from '../text/words.ts';
import { indexOf } from './package-index.ts';
import type { Target } from '../engine/target.ts';

/** A request without what cannot change its answer: order, repeats, and who asked. */
export interface CanonicalRequest {
  required: string[];
  optional: string[];
  conflicts: string[];
  local: LocalPackage[];
}

export interface Resolution extends Change {
  /** The optional requirements that cannot be met. */
  missing: string[];
}

export function canonicalRequest({ required, optional = [], conflicts = [], local = [] }: Request): CanonicalRequest {
  const texts = sortedSet(required.map(({ text }) => text));
  return {
    required: texts,
    optional: sortedSet(optional.map(({ text }) => text)).filter((text) => !texts.includes(text)),
    conflicts: sortedSet(conflicts),
    local: local.toSorted((a, b) => (a.name < b.name ? -1 : 1)),
  };
}

type Solver = (requirements: string[]) => Promise<Change | { unmet: string }>;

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

function unmetError(target: Target, what: string): MplayerError {
  return new MplayerError('unmet-dependency', what, {
    hint: `Check its name and version for ${target.scope}. \`mplayer update\` refreshes the index, and a repository: line adds a source.`,
  });
}

async function solveRequest(target: Target, request: Request, ask: Solver): Promise<Resolution> {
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
  if ('unmet' in bare && (local.length > 0 || required.length === 0)) {
    throw unmetError(
      target,
      `Cannot ${local.length > 0 ? `install the local ${local.map(({ name }) => name).join(', ')}` : 'honour the conflicts'}: ${bare.unmet}`,
    );
  }
  const admitted: string[] = [];
  const refused = await admit(solver, admitted, required);
  if (refused.size > 0) {
    const lines = [...refused].map(
      ([text, why]) => `${request.required.find((item) => item.text === text)!.from}: cannot install ${text} (${why})`,
    );
    throw unmetError(target, lines.join('\n'));
  }
  const missing = [...(await admit(solver, admitted, optional)).keys()];
  return { ...((await solver(admitted)) as Change), missing };
}

/** The exact packages that a request adds to a stack. The answer is cached by request, stack and index. */
export async function resolve(target: Target, stack: Layer[], request: Request): Promise<Resolution> {
  const canonical = canonicalRequest(request);
  if (Object.values(canonical).every((list: unknown[]) => list.length === 0))
    return { install: [], remove: [], missing: [] };
  const index = await indexOf(target);
  const recipe = recipeOf('resolve', stack, { index: index.digest, request: canonical, tools: target.tools?.digest });
  const resolution = await target.memo(recipe, 'resolving packages', (work) =>
    solveRequest(target, request, (requirements) => {
      const own = { ...work, folder: fs.mkdtempSync(join(work.folder, 'solve')) };
      return target.manager.solve(own, target.managerContext(), index, stack, {
        requirements,
        conflicts: canonical.conflicts,
        local: canonical.local,
      });
    }),
  );
  for (const { text, from } of request.optional ?? []) {
    if (resolution.missing.includes(text))
      target.warn(`${from}: the run-time dependency ${text} cannot be installed in ${target.name}`);
  }
  return resolution;
}
