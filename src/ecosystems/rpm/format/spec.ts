/** The reader of a spec whose own commands do not build. Only the target's rpm can evaluate it, so its text stays text. */
import type { PlanOptions, Reading, Said } from '../../../contracts/format.ts';
import type { Inspector } from '../../../contracts/inspector.ts';
import type { Project } from '../../../project/project.ts';
import { foldersNamedIn } from '../../../text/words.ts';
import { tripletName, type Triplet } from '../../../triplet.ts';
import { epochOf, withAutomaticValues } from '../syntax/autospec.ts';
import { capabilityOf } from '../syntax/requirements.ts';
import { tagIn, withPreparation, withoutBuildSections, type SpecFile } from '../syntax/spec-file.ts';
import { querySpec, withSortedVersion, type SpecFacts } from '../syntax/spec-query.ts';
import { deliveredName, rpmArchitecture } from '../syntax/target.ts';
import type { Own } from './tags.ts';

/** As in `%post -f FILE`, which rpm reads from its build folder at the end. */
const SCRIPTLET_FILE = /^%(pre|post|verify|\w*trigger).*\s-f\s/im;

export function readSpec(project: Project, triplet: Triplet, options: PlanOptions, file: SpecFile): Reading {
  const bare = { ...file, text: withoutBuildSections(file.text) };

  async function describe(inspector: Inspector): Promise<Said> {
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
    const makes = new Set(facts.packages.flatMap(({ name, provides }) => [name, ...provides.map(capabilityOf)]));
    const provides = others.flatMap((other) => other.provides).map((text) => `Provides: ${text}\n`);
    const fileName = deliveredName(triplet, { ...main!, architecture: rpmArchitecture(triplet) });
    const readsScriptlet = SCRIPTLET_FILE.test(spec.text);
    const readsProject = facts.readsProject || readsScriptlet;
    const text = provides.join('') + (readsScriptlet ? withPreparation(spec.text, 'cp -al /project/. .') : spec.text);
    const { name, version } = main!;
    const own: Own = { text, fileName, version, sourceFolders: readsProject ? spec.sourceFolders : undefined };
    const [summary, license, homepage] = ['Summary', 'License', 'URL'].map((tag) => tagIn(text, tag));
    return {
      own,
      name,
      readsProject,
      named: foldersNamedIn(text),
      states: { name, version, summary, license, homepage },
      dependencies: {
        required: facts.buildRequires,
        conflicts: facts.buildConflicts,
        optional: main!.requires
          .filter((text) => !makes.has(capabilityOf(text)))
          .map((text) => ({ text, from: spec.path })),
      },
      declareIn: `BuildRequires in ${spec.path}`,
      fileNames: [fileName],
      makes: [...makes],
    };
  }

  return { path: file.path, origin: 'file', nameScope: tripletName(triplet), epoch: epochOf(project, bare), describe };
}
