/** Checks a tier of a lock file that is too old to say how many packages it has. */
import type { Tier } from '../engine/refs.ts';
import { isMade } from '../engine/planned.ts';
import type { Steps } from '../engine/steps.ts';
import { LOCK_FILE } from '../project/left-out.ts';
import { someOf } from '../text/words.ts';
import { outOfDate } from './follow-lock.ts';
import { runQuery } from './query.ts';
import { canonicalRequest } from './request.ts';
import { layersOf, type Root } from './root.ts';

/** For a root whose top tier came out with another digest than the locked one. */
export async function checkRequestIsMet(steps: Steps, root: Root, { request }: Tier): Promise<void> {
  const { platform, lock } = root;
  const stack = layersOf(root);
  if (!lock || !stack.every(isMade)) return;
  const locked = new Set(lock.target.tiers.flatMap(({ layers }) => layers.map(({ digest }) => digest)));
  const below = root.tiers.slice(0, -1).flatMap(({ parts }) => parts.map(({ layer }) => layer));
  // A run-time dependency may never have been installable. It counts only where nothing else explains the digest.
  const explained = below.some((layer) => layer !== root.imported && !locked.has(layer.digest));
  const { required, optional } = canonicalRequest(request);
  const job = platform.manager.unmetJob([...required, ...(explained ? [] : optional)]);
  const answer = await runQuery(steps, platform, { what: 'the locked packages', job, stack });
  const unmet = answer.split('\n').filter(Boolean);
  if (unmet.length === 0) return;
  const why = `${LOCK_FILE} has no package for ${someOf(unmet, 30)}`;
  if (lock.strict) throw outOfDate(why);
  steps.warn(`${why}, so the build goes without. \`mplayer lock\` mends it.`);
}
