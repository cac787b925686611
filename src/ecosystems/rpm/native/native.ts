/** A spec that builds with its own sections: the project itself, or the sources that it fetches. */
import { basename } from 'node:path';
import type { Description, Plan, PlanOptions } from '../../../contracts/format.ts';
import type { Inspector } from '../../../contracts/inspector.ts';
import type { Request } from '../../../contracts/request.ts';
import { script } from '../../../contracts/script.ts';
import type { Project } from '../../../project/project.ts';
import { missorted, withTildes } from '../../../text/version.ts';
import type { Triplet } from '../../../triplet.ts';
import asNobody from '../../as-nobody.sh';
import loginShell from '../../login-shell.sh';
import tarball from '../../tarball.sh';
import { epochOf, withAutomaticValues } from '../syntax/autospec.ts';
import rpmOptions from '../syntax/options.sh';
import { capabilityOf } from '../syntax/requirements.ts';
import {
  createsFolder,
  hasSection,
  mayRequireMore,
  withPreparation,
  withRelease,
  type SpecFile,
} from '../syntax/spec-file.ts';
import { querySpec, sourcesEnv } from '../syntax/spec-query.ts';
import stageSources from '../syntax/stage-sources.sh';
import { TOOLCHAIN } from '../syntax/target.ts';
import { withGenerated } from './generated-requirements.ts';
import nativeBuildScript from './native-build.sh';
import nativeMissingScript from './native-missing.sh';
import nativeSourceScript from './native-source.sh';
import nativeScript from './native.sh';
import { upstreamOf } from './upstream.ts';

const PREPARE = script(loginShell, rpmOptions, stageSources, asNobody, nativeScript);
const LIST_MISSING = script(PREPARE, nativeMissingScript);
const BUILD = script(PREPARE, nativeBuildScript);

const ARCHIVE = /\.(tar(\.\w+)?|t[gbx]z2?|zip|crate)$/;
/** From rpm 4.20, this tag stands for sections that rpm writes. */
const BUILD_SYSTEM = /^[ \t]*BuildSystem\s*:/im;

export function planNative(project: Project, triplet: Triplet, options: PlanOptions, file: SpecFile): Plan {
  const { revision, warn } = options;
  const revised = revision === '1' ? file : { ...file, text: withRelease(file.text, `${revision}%{?dist}`) };

  async function describe(inspector: Inspector): Promise<Description> {
    const spec = await withAutomaticValues(project, inspector, triplet, revised);
    const { archive, folder, built, ...facts } = await querySpec(inspector, triplet, spec, 'native');
    const { version } = facts.packages[0]!;
    const better = withTildes(version);
    if (better) warn(missorted(spec.path, version, better));
    const unpacks = ARCHIVE.test(archive) || (archive !== '' && folder !== '');
    const main = unpacks ? basename(archive) : undefined;
    const upstream = await upstreamOf(project, inspector, { triplet, options, spec }, facts, main);
    const { choice, sources, heldSums, text: written } = upstream;
    const fetches = choice === 'fetch';
    // A spec that unpacks nothing expects to start in the source.
    const text = unpacks || folder || fetches ? written : withPreparation(written, 'cp -a /project/. .');
    const top = createsFolder(text) ? '' : folder || basename(archive).replace(ARCHIVE, '');
    const job = {
      script: BUILD,
      args: [(!fetches && main) || '', top],
      env: sourcesEnv(triplet, spec),
      files: { 'package.spec': text, sums: heldSums },
    };
    let dependencies: Request = { required: facts.buildRequires, conflicts: facts.buildConflicts };
    if (hasSection(text, 'generate_buildrequires') || BUILD_SYSTEM.test(text))
      dependencies = await withGenerated(await inspector.withUpstream(sources), spec.path, dependencies, {
        ...job,
        script: LIST_MISSING,
      });
    return {
      dependencies,
      declareIn: `BuildRequires in ${spec.path}`,
      askAgain: mayRequireMore(file.text)
        ? async (above) => (await querySpec(above, triplet, spec, 'metadata')).buildRequires
        : undefined,
      upstream: sources,
      makes: facts.packages.flatMap(({ name, provides }) => [name, ...provides.map(capabilityOf)]),
      fileNames: built
        .filter(({ name }) => !/-debug(info|source)$/.test(name))
        .map(({ name, version, release, architecture }) => `${name}-${version}-${release}.${architecture}.rpm`),
      build: {
        job,
        output: 'output',
        facts: { revision, upstream: choice },
        sourcePath: 'project',
        resumable: false,
        withoutHistory: fetches,
      },
      source() {
        const own =
          text === written ? text : `Source9999: project.tar.gz\n${withPreparation(written, 'tar -xf %{SOURCE9999}')}`;
        return {
          job: {
            ...job,
            script: script(PREPARE, tarball, nativeSourceScript),
            files: { ...job.files, 'package.spec': own },
          },
        };
      },
    };
  }

  const tagged = /^[ \t]*Release\s*:.*(dist|autorelease)/im.test(revised.text);
  return {
    nameScope: `spec ${tagged ? triplet.release : ''} ${/^[ \t]*BuildArch\w*\s*:/im.test(file.text) ? '' : triplet.architecture}`,
    epoch: epochOf(project, file),
    toolchain: TOOLCHAIN,
    ruleTools: [],
    describe,
  };
}
