/** What the formats share for a project that has no packaging file of theirs. */
import type { Renderer } from '../contracts/about.ts';
import type { Plan, PlanOptions } from '../contracts/format.ts';
import { MANIFEST_FILE } from '../project/left-out.ts';
import type { Project } from '../project/project.ts';
import type { Triplet } from '../triplet.ts';

export async function planWithout(
  project: Project,
  triplet: Triplet,
  options: PlanOptions,
  format: Promise<{ renderer(triplet: Triplet, options: PlanOptions): Renderer }>,
): Promise<Plan> {
  const { planInferred } = await import('../inferred/plan.ts');
  return planInferred(project, triplet, options, (await format).renderer(triplet, options));
}

/** For a project that has one, whose `path` this is. */
export function warnOfManifest(project: Project, path: string, { warn }: PlanOptions): void {
  if (project.has(MANIFEST_FILE)) warn(`${path} describes this package, so ${MANIFEST_FILE} is not used for it`);
}
