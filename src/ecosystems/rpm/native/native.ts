/** A spec that builds with its own sections: the project itself, or the sources that it fetches. */
import { basename } from 'node:path';
import type { Job } from '../../../../layers/sandbox/job.ts';
import type { Description, Plan, PlanOptions } from '../../../contracts/format.ts';
import type { Inspector } from '../../../contracts/inspector.ts';
import type { Request } from '../../../contracts/request.ts';
import { script } from '../../../contracts/script.ts';
import type { Project } from '../../../project/project.ts';
import { badInput } from '../../../text/read.ts';
import { missorted, withTildes } from '../../../text/version.ts';
import { someOf } from '../../../text/words.ts';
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
import noted from '../../../rules/noted.sh';
import nativeScript from './native.sh';
import { upstreamOf } from './upstream.ts';

const PREPARE = script(loginShell, rpmOptions, stageSources, asNobody, nativeScript, 'prepare_spec "$@"');

const ARCHIVE = /\.(tar(\.\w+)?|t[gbx]z2?|zip|crate)$/;
/** From rpm 4.20, this tag stands for sections that rpm writes. */
const BUILD_SYSTEM = /^[ \t]*BuildSystem\s*:/im;

/** For the source package of a spec that expects to start in the project, which gets that as one more source. */
function withProject(job: Job, text: string): Job {
  const spec = `Source9999: project.tar.gz\n${withPreparation(text, 'tar -xf %{SOURCE9999}')}`;
  return {
    ...job,
    script: script(PREPARE, tarball, 'tarball /project . /build/rpm/SOURCES/project.tar.gz', 'build_source'),
    files: { ...job.files, 'package.spec': spec },
  };
}

/** As in mock. */
const MOST_ROUNDS = 10;

/**
 * Adds what %generate_buildrequires asks for. It learns more once its first wishes are installed, so it runs until it
 * misses nothing. `job` answers with what is missing, one to a line.
 */
async function withGenerated(inspector: Inspector, path: string, declared: Request, job: Job): Promise<Request> {
  const local = await inspector.localPackages();
  const required = [...declared.required];
  for (let round = 1; ; round++) {
    const root = await inspector.withPackages({ ...declared, required: [...required], local });
    const answer = await root.query(`%generate_buildrequires of ${path}`, job, { source: true, git: true });
    const missing = answer.split('\n').filter(Boolean);
    if (missing.length === 0) return { ...declared, required };
    if (round === MOST_ROUNDS) {
      const cause = `after ${round} rounds, %generate_buildrequires still asks for ${someOf(missing)}`;
      throw badInput(path, undefined, cause, 'List them as BuildRequires.');
    }
    required.push(...missing.map((text) => ({ text, from: `${path}: %generate_buildrequires` })));
  }
}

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
      script: script(noted, PREPARE, 'build_packages'),
      args: [(!fetches && main) || '', top],
      env: sourcesEnv(triplet, spec),
      files: { 'package.spec': text, sums: heldSums },
    };
    let dependencies: Request = { required: facts.buildRequires, conflicts: facts.buildConflicts };
    if (hasSection(text, 'generate_buildrequires') || BUILD_SYSTEM.test(text))
      dependencies = await withGenerated(await inspector.withUpstream(sources), spec.path, dependencies, {
        ...job,
        script: script(PREPARE, 'list_missing'),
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
      source: () => ({
        job: text === written ? { ...job, script: script(PREPARE, 'build_source') } : withProject(job, written),
      }),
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
