/** Completes the request of a project that learns of more dependencies from those that are installed. */
import type { Description } from '../../contracts/format.ts';
import type { Request } from '../../contracts/request.ts';
import { NotMade } from '../../engine/planned.ts';
import { requestLines } from '../../roots/request.ts';
import type { Root } from '../../roots/root.ts';
import { addLockedTier, addTier } from '../../roots/tier.ts';
import { inspectorOn } from '../inspector.ts';
import type { Run } from '../run.ts';
import type { Source } from '../source/source.ts';

const MOST_ROUNDS = 5;

/** A lock file that has all of it has the later answers too, and needs no index. */
function rootWith({ steps }: Run, root: Root, request: Request): Promise<Root> {
  const locked = root.lock?.target.tiers.find(({ role }) => role === 'deps');
  const tier = { role: 'deps', request } as const;
  return locked && requestLines(request).every((line) => locked.request.includes(line))
    ? addLockedTier(steps.aside(), root, tier, locked)
    : addTier(steps.aside(), { ...root, lock: undefined }, tier);
}

export async function wholeRequest(
  run: Run,
  source: Source,
  root: Root,
  first: Request,
  ask: NonNullable<Description['askAgain']>,
): Promise<Request> {
  let request = first;
  try {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const known = new Set(request.required.map(({ text }) => text));
      const answer = await ask(inspectorOn(run, source, await rootWith(run, root, request)));
      const more = answer.filter(({ text }) => !known.has(text));
      if (more.length === 0) break;
      request = { ...request, required: [...request.required, ...more] };
    }
  } catch (error) {
    if (!(error instanceof NotMade)) throw error;
  }
  return request;
}
