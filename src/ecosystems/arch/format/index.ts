import { MplayerError } from '../../../../store/error.ts';
import type { Format, Plan, PlanOptions } from '../../../contracts/format.ts';
import { MANIFEST_FILE } from '../../../project/left-out.ts';
import type { Project } from '../../../project/project.ts';
import { findRule, lastRule } from '../../../rules/index.ts';
import { pythonRule } from '../../../rules/python/project.ts';
import type { Triplet } from '../../../triplet.ts';
import { ownOrRule } from '../../own-commands.ts';
import { planWithout, warnOfManifest } from '../../without-packaging.ts';
import { PROVIDERS } from '../providers.ts';
import { requirementsIn } from '../syntax/srcinfo.ts';
import { buildsItsSource, mayHaveFunctions } from '../syntax/pkgbuild-text.ts';
import { planPkgbuild } from './plan-pkgbuild.ts';
import { PKGBUILD } from '../native/read-pkgbuild.ts';

async function planByRule(project: Project, triplet: Triplet, options: PlanOptions, has: boolean): Promise<Plan> {
  const python = has || !project.has(MANIFEST_FILE) ? pythonRule(project, triplet) : undefined;
  if (python) return (await import('./python/index.ts')).planPython(project, triplet, options, python);
  if (!has) return planWithout(project, triplet, options, import('./inferred/index.ts'));
  return planPkgbuild(
    project,
    triplet,
    options,
    findRule(project, triplet) ?? (mayHaveFunctions(project.text(PKGBUILD)) ? undefined : lastRule(project)),
  );
}

async function planProject(project: Project, triplet: Triplet, options: PlanOptions): Promise<Plan> {
  const [has, path] = [project.has(PKGBUILD), project.path(PKGBUILD)];
  if (has) warnOfManifest(project, path, options);
  const plans = {
    own: () => planPkgbuild(project, triplet, options),
    rule: () => planByRule(project, triplet, options, has),
  };
  const rule = has && buildsItsSource(project.text(PKGBUILD)) && findRule(project, triplet);
  if (rule) return ownOrRule(project, options, { path, rule }, plans);
  return has && options.native ? plans.own() : plans.rule();
}

export const arch: Format = {
  async plan(project, triplet, options) {
    if (!/^\d+(\.\d+)?$/.test(options.revision)) {
      throw new MplayerError('bad-value', `An Arch package cannot have the revision ${options.revision}`, {
        hint: 'Use a number such as 2 or 2.1.',
      });
    }
    const plan = await planProject(project, triplet, options);
    if (!options.aur) return plan;
    return {
      ...plan,
      async describe(inspector) {
        const [description, { withAur }] = [await plan.describe(inspector), await import('../native/aur.ts')];
        return { ...description, dependencies: await withAur(inspector, triplet, description.dependencies, options) };
      },
    };
  },
  wrapSource: async (...given) => (await import('./source/out.ts')).wrapSource(...given),
  providers: PROVIDERS,
  compilers: async () => (await import('../compilers.ts')).COMPILERS,
  requirements: (value) => requirementsIn([value], '--with').map(({ text }) => text),
};
