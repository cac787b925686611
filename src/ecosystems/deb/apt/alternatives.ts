import type { Change } from '../../../contracts/manager.ts';

type Answer = Change | { unmet: string };

/**
 * Of `a | b`, the first that can be installed wins. apt alone would settle for b when it is there already, so what a
 * project builds against would depend on the toolchain's content.
 */
export async function preferFirst(
  requirements: string[],
  ask: (requirements: string[]) => Promise<Answer>,
): Promise<Answer> {
  const groups = requirements.map((text) => text.split(' | '));
  const hopeful = await ask(groups.map(([first]) => first!));
  if (!('unmet' in hopeful) || groups.every((group) => group.length === 1)) return hopeful;

  let chosen = requirements;
  let answer = await ask(chosen);
  if ('unmet' in answer) return answer;
  for (const [place, group] of groups.entries()) {
    for (const alternative of group.length > 1 ? group : []) {
      const attempt = await ask(chosen.with(place, alternative));
      if ('unmet' in attempt) continue;
      [chosen, answer] = [chosen.with(place, alternative), attempt];
      break;
    }
  }
  return answer;
}
