/** Joins all that a build asks of the package manager: what is declared, what is found, and what the project brings. */
import type { Description } from '../../contracts/format.ts';
import type { Request, Requirement } from '../../contracts/request.ts';
import { LOCK_FILE } from '../../project/left-out.ts';
import type { Finding } from '../../roots/lock-file.ts';
import { requestLines, requirementsOf } from '../../roots/request.ts';
import type { Root } from '../../roots/root.ts';
import { localPackages } from '../local-packages.ts';
import type { Run } from '../run.ts';
import type { Source } from '../source/source.ts';
import { obtainable, supplyFor, wholeRequest } from './wants.ts';

export async function requestFor(
  run: Run,
  root: Root,
  source: Source,
  { dependencies, search, build, askAgain }: Description,
  known: readonly Finding[],
): Promise<{ request: Request; found: readonly Finding[]; unmatched: Map<string, string> }> {
  const { steps, project, options, extra } = run;
  const { optional, conflicts, local = [] } = dependencies;
  const required = await obtainable(steps, root, dependencies.required);
  const unmatched = new Map<string, string>();
  const configured = await localPackages(steps.store, project, root.platform.triplet, steps.warn, (name, text) => {
    if (local.some((own) => own.name === name)) return;
    unmatched.set(name, text);
    steps.warn(text);
  });
  // What this run has made counts before a file that an earlier one left.
  const brought = [...local, ...configured.filter(({ name }) => !local.some((own) => own.name === name))];
  for (const { sha256 } of brought) steps.hold(sha256);
  const git = build.withoutHistory ? [] : await gitFor(run, root);
  const supply = search && (await supplyFor(steps, root, search, [...required, ...extra], known, brought));
  const first = {
    required: [...required, ...extra, ...(supply?.required ?? [])],
    optional: [...((options.runtimeDepends && optional) || []), ...git],
    conflicts,
    local: brought,
  };
  const request = askAgain ? await wholeRequest(run, source, root, first, askAgain) : first;
  return { request, found: supply?.findings ?? [], unmatched };
}

/** git, for a build that asks it. A lock file decides for itself, so that it suits a checkout and a tarball alike. */
async function gitFor(run: Run, { lock }: Root): Promise<Requirement[]> {
  const [asked] = (await run.scan()).asked;
  const git = requirementsOf(['git'], asked ? `${asked.by}, which asks git` : LOCK_FILE);
  const [line] = requestLines({ required: [], optional: git });
  const wanted = lock ? lock.target.tiers.some(({ request }) => request.includes(line!)) : asked;
  return wanted ? git : [];
}
