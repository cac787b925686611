/** A project in multipackager's layout: its spec describes the package, and a build rule makes the files. */
import type { Action, BuildAction, Description, Plan, PlanOptions } from '../../../contracts/format.ts';
import type { Inspector } from '../../../contracts/inspector.ts';
import type { Rule } from '../../../contracts/rule.ts';
import { script } from '../../../contracts/script.ts';
import type { Project } from '../../../project/project.ts';
import { ruleAction, toolsFor } from '../../../rules/index.ts';
import { tripletName, type Triplet } from '../../../triplet.ts';
import { policyFor } from '../../policy.ts';
import { PROVIDERS } from '../providers.ts';
import { epochOf, withAutomaticValues } from '../syntax/autospec.ts';
import { capabilityOf } from '../syntax/requirements.ts';
import { withPreparation, withoutBuildSections, type SpecFile } from '../syntax/spec-file.ts';
import { querySpec, sourcesEnv, withSortedVersion, type SpecFacts } from '../syntax/spec-query.ts';
import stageSources from '../syntax/stage-sources.sh';
import { TOOLCHAIN, deliveredName, rpmArchitecture, rpmEnv } from '../syntax/target.ts';
import { CONVENTIONS } from './conventions.ts';
import inProject from './in-project.sh';
import { packageAction } from './package-action.ts';

/** As in `%post -f FILE`, which rpm reads from its build folder at the end. */
const SCRIPTLET_FILE = /^%(pre|post|verify|\w*trigger).*\s-f\s/im;

/** The package step has no source, so a spec that reads the project is packed by the build step. */
function buildAndPack(build: BuildAction, pack: Action): BuildAction {
  return {
    ...build,
    job: { ...build.job, script: script('mkdir /install_root', build.job.script) },
    pack: { ...pack, job: { ...pack.job, script: script(stageSources, inProject, pack.job.script) } },
    output: 'output',
    facts: { ...build.facts, ...pack.facts },
  };
}

export function planLayout(project: Project, triplet: Triplet, options: PlanOptions, file: SpecFile, rule: Rule): Plan {
  const bare = { ...file, text: withoutBuildSections(file.text) };

  async function describe(inspector: Inspector): Promise<Description> {
    const query = (one: SpecFile): Promise<SpecFacts> => querySpec(inspector, triplet, one, 'metadata');
    const { spec, facts } = await withSortedVersion(
      await withAutomaticValues(project, inspector, triplet, bare),
      options.revision,
      query,
      options.warn,
    );
    const [main, ...others] = facts.packages;
    if (others.length > 0) {
      options.warn(
        `${spec.path}: ${main!.name} holds all the files, and provides ${others.map(({ name }) => name).join(', ')}. --native builds the subpackages.`,
      );
    }
    const own = new Set(facts.packages.flatMap(({ name, provides }) => [name, ...provides.map(capabilityOf)]));
    const provides = others.flatMap((other) => other.provides).map((text) => `Provides: ${text}\n`);
    const fileName = deliveredName(triplet, { ...main!, architecture: rpmArchitecture(triplet) });
    const build = ruleAction(rule, CONVENTIONS, rpmEnv(triplet), options.debug);
    const readsScriptlet = SCRIPTLET_FILE.test(spec.text);
    const text = provides.join('') + (readsScriptlet ? withPreparation(spec.text, 'cp -al /project/. .') : spec.text);
    const wrap = packageAction(text, fileName, sourcesEnv(triplet, spec), options.revision, await policyFor(options));
    return {
      dependencies: {
        required: facts.buildRequires,
        conflicts: facts.buildConflicts,
        optional: main!.requires
          .filter((text) => !own.has(capabilityOf(text)))
          .map((text) => ({ text, from: spec.path })),
      },
      declareIn: `BuildRequires in ${spec.path}`,
      fileNames: [fileName],
      makes: [...own],
      ...(facts.readsProject || readsScriptlet ? { build: buildAndPack(build, wrap) } : { build, package: wrap }),
    };
  }

  return {
    nameScope: tripletName(triplet),
    epoch: epochOf(project, bare),
    toolchain: TOOLCHAIN,
    ruleTools: toolsFor(rule, PROVIDERS),
    describe,
  };
}
