import { cannotCross } from '../../../contracts/cross.ts';
import type { Format, Plan, PlanOptions } from '../../../contracts/format.ts';
import type { Rule } from '../../../contracts/rule.ts';
import { MANIFEST_FILE } from '../../../project/left-out.ts';
import type { Project } from '../../../project/project.ts';
import { findRule, lastRule, noRule } from '../../../rules/index.ts';
import { pythonRule } from '../../../rules/python/project.ts';
import { badInput } from '../../../text/read.ts';
import type { Triplet } from '../../../triplet.ts';
import { planWithout, warnOfManifest } from '../../without-packaging.ts';
import { forTarget } from '../apt/cross.ts';
import { PROVIDERS } from '../providers.ts';
import { buildContext, findControl } from '../syntax/control-file.ts';
import { planLayout } from './layout.ts';
import { parseRelations, reduceRelations } from '../syntax/relations.ts';
import { planSourceTree } from '../native/source-tree.ts';

/** Whether a rule is a script that leaves the packaging to mplayer, as far as its text tells. */
function installsFiles(project: Project, { name, file }: Rule): boolean {
  return name === 'script' && !/deb_dist|bdist_deb|py2dsc|\.deb\b|dpkg/.test(project.text(file, true));
}

async function planOf(project: Project, triplet: Triplet, options: PlanOptions): Promise<Plan> {
  const control = findControl(project, triplet);
  const rule = findRule(project, triplet) ?? lastRule(project);
  if (control) warnOfManifest(project, control.path, options);
  const hasVersion = control?.stanzas.some((stanza) => stanza.has('version'));
  if (control && project.has(`${control.folder}/rules`) && !hasVersion)
    return planSourceTree(project, triplet, options, control);
  const python = control || !project.has(MANIFEST_FILE) ? pythonRule(project, triplet) : undefined;
  if (python && !(hasVersion && installsFiles(project, python))) {
    if (triplet.builtOn) throw cannotCross(`${python.file} describes a Python project`);
    if (control) options.warn(`${control.path} is not used: a Python project's package is described by stdeb.cfg`);
    return (await import('./python/index.ts')).planPython(project, triplet, options, python);
  }
  if (!control) return planWithout(project, triplet, options, import('./inferred/index.ts'));
  if (!hasVersion) {
    throw badInput(
      control.path,
      undefined,
      `it has no Version field, and there is no ${control.folder}/rules`,
      "Add Version: for multipackager's layout, or rules and changelog for a Debian source tree.",
    );
  }
  if (!rule) throw noRule(project, triplet);
  return planLayout(project, triplet, options, control, rule);
}

export const deb: Format = {
  async plan(project, triplet, options) {
    const plan = await planOf(project, triplet, options);
    return triplet.builtOn ? (await import('./cross.ts')).crossPlan(plan, triplet) : plan;
  },
  wrapSource: async (...given) => (await import('./source/out.ts')).wrapSource(...given),
  providers: PROVIDERS,
  compilers: async () => (await import('../compilers.ts')).COMPILERS,
  requirements: (value, triplet) =>
    reduceRelations(parseRelations({ name: 'package', value, line: 0 }, '--with'), buildContext(triplet)).map((text) =>
      triplet.builtOn ? forTarget(text) : text,
    ),
};
