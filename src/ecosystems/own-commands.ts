/** Chooses between a build rule and the commands of a spec or a PKGBUILD. */
import type { Plan, PlanOptions } from '../contracts/format.ts';
import type { Rule } from '../contracts/rule.ts';
import type { Project } from '../project/project.ts';

/** With its script, these show that a project was written for multipackager, which ran no recipe's commands. */
const MULTIPACKAGERS = ['multipackager.conf', 'stpacman.cfg'];

/** For a recipe at `path` that has a source and commands of its own, beside a rule's file. It says which was chosen. */
export async function ownOrRule(
  project: Project,
  { native }: PlanOptions,
  { path, rule }: { path: string; rule: Rule },
  plans: Record<'own' | 'rule', () => Plan | Promise<Plan>>,
): Promise<Plan> {
  const isMultipackagers = rule.name === 'script' || MULTIPACKAGERS.some((file) => project.has(file));
  const own = native ?? !isMultipackagers;
  const plan = await plans[own ? 'own' : 'rule']();
  const text = own
    ? `${path} has a source and commands of its own, so they build, and not ${rule.file}. --no-native uses that`
    : `${rule.file} builds, as in multipackager, and not the commands of ${path}. --native uses those`;
  return {
    ...plan,
    describe(inspector) {
      if (!native) inspector.notice(text);
      return plan.describe(inspector);
    },
  };
}
