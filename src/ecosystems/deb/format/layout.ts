/** A project in multipackager's layout: its control file describes the package, and a build rule makes the files. */
import type { Plan, PlanOptions } from '../../../contracts/format.ts';
import type { Rule } from '../../../contracts/rule.ts';
import type { Project } from '../../../project/project.ts';
import { ruleAction, toolsFor } from '../../../rules/index.ts';
import { tripletName, type Triplet } from '../../../triplet.ts';
import { policyFor } from '../../policy.ts';
import { PROVIDERS } from '../providers.ts';
import { binaryControl, controlWarnings, mergeStanzas } from './binary-control.ts';
import { changelogTime, readChangelog } from '../syntax/changelog.ts';
import {
  TOOLCHAIN,
  buildContext,
  buildRequest,
  debianEnv,
  namesOf,
  requirementsIn,
  type ControlFile,
} from '../syntax/control-file.ts';
import { conventionsFor } from './conventions.ts';
import { readDebianFolder } from './debian-folder.ts';
import { withHelperFiles } from './helper-action.ts';
import { packageAction } from './package-action.ts';

export async function planLayout(
  project: Project,
  triplet: Triplet,
  options: PlanOptions,
  file: ControlFile,
  rule: Rule,
): Promise<Plan> {
  const stanza = mergeStanzas(file);
  for (const text of controlWarnings(stanza, file.path)) options.warn(text);
  const context = buildContext(triplet);
  const control = binaryControl(stanza, file.path, triplet, options.revision);
  const given = await readDebianFolder(project, file.folder, control.name, triplet.architecture, options.warn);
  const changelog = `${file.folder}/changelog`;
  const description = {
    dependencies: {
      ...buildRequest(stanza, file.path, context),
      optional: requirementsIn(stanza, ['pre-depends', 'depends'], file.path, context),
    },
    build: withHelperFiles(ruleAction(rule, conventionsFor(stanza), debianEnv(), options.debug), control.name, given),
    makes: namesOf([stanza]),
    declareIn: `Build-Depends in ${file.folder}/control`,
  };
  const [depends, packing] = [
    stanza.get('depends')?.value ?? '',
    { suite: triplet.release, revision: options.revision },
  ];
  return {
    nameScope: tripletName(triplet),
    fileNames: [control.fileName],
    epoch: project.has(changelog) ? changelogTime(readChangelog(project, changelog)) : undefined,
    toolchain: TOOLCHAIN,
    ruleTools: toolsFor(rule, PROVIDERS),
    describe: async () => ({
      ...description,
      package: packageAction(control, given, depends, { ...packing, policy: await policyFor(options) }),
    }),
  };
}
