import type { PlanOptions } from '../contracts/format.ts';
import type { Policy } from '../package/policy.ts';

/** For a project whose own packaging file describes it, and whose files mplayer wraps. */
export async function policyFor({ reader, strip, debug, warn }: PlanOptions): Promise<Policy> {
  const licence = await reader.study(
    'licence',
    [],
    async (source) => (await import('../project/readers/licence.ts')).licenceOf(source),
    false,
  );
  for (const text of licence.warnings ?? []) warn(text);
  return { strip, debug, licence };
}
