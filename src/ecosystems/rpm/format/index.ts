import type { Format, Plan, PlanOptions } from '../../../contracts/format.ts';
import type { Rule } from '../../../contracts/rule.ts';
import { MANIFEST_FILE } from '../../../project/left-out.ts';
import type { Project } from '../../../project/project.ts';
import { findRule, lastRule, noRule } from '../../../rules/index.ts';
import { pythonRule } from '../../../rules/python/project.ts';
import type { Triplet } from '../../../triplet.ts';
import { ownOrRule } from '../../own-commands.ts';
import { planWithout, warnOfManifest } from '../../without-packaging.ts';
import { planNative } from '../native/native.ts';
import { isPackagingOnly } from '../native/upstream.ts';
import { PROVIDERS } from '../providers.ts';
import { parseRequirements } from '../syntax/requirements.ts';
import { buildsItsSource, findSpec, mayHaveFiles, type SpecFile } from '../syntax/spec-file.ts';
import { planLayout } from './layout.ts';

/** `rule` builds, unless there is none for the spec or --native says otherwise. */
async function planByRule(
  project: Project,
  triplet: Triplet,
  options: PlanOptions,
  spec?: SpecFile,
  rule?: Rule,
): Promise<Plan> {
  // As in multipackager, a setup.py comes before a spec. A pyproject.toml alone does not.
  const python = (spec ? project.has('setup.py') && !options.native : !project.has(MANIFEST_FILE))
    ? pythonRule(project, triplet)
    : undefined;
  if (python) return (await import('./python/index.ts')).planPython(project, triplet, options, python);
  if (!spec) return planWithout(project, triplet, options, import('./inferred/index.ts'));
  if (rule && rule.name !== 'python' && !options.native) return planLayout(project, triplet, options, spec, rule);
  if (!options.native && !mayHaveFiles(spec.text)) throw noRule(project, triplet);
  return planNative(project, triplet, options, spec);
}

export const rpm: Format = {
  async plan(project, triplet, options) {
    const spec = findSpec(project, options.warn);
    if (spec) warnOfManifest(project, spec.path, options);
    const rule = findRule(project, triplet) ?? (spec && !mayHaveFiles(spec.text) ? lastRule(project) : undefined);
    if (spec && isPackagingOnly(project, spec, options, rule?.file)) return planNative(project, triplet, options, spec);
    const byRule = (): Promise<Plan> => planByRule(project, triplet, options, spec, rule);
    if (!spec || !rule || rule.file === 'pyproject.toml' || !buildsItsSource(spec.text)) return byRule();
    const own = (): Plan => planNative(project, triplet, options, spec);
    return ownOrRule(project, options, { path: spec.path, rule }, { own, rule: byRule });
  },
  wrapSource: async (...given) => (await import('./source/out.ts')).wrapSource(...given),
  providers: PROVIDERS,
  compilers: async () => (await import('../compilers.ts')).COMPILERS,
  requirements: (value) => parseRequirements(value, '--with'),
};
