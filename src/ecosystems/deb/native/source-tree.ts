/** An ordinary Debian source tree, built by dpkg-buildpackage. */
import type { Job } from '../../../../layers/sandbox/job.ts';
import type { Plan, PlanOptions } from '../../../contracts/format.ts';
import { script } from '../../../contracts/script.ts';
import type { SourceAction } from '../../../contracts/source-package.ts';
import type { Project } from '../../../project/project.ts';
import noted from '../../../rules/noted.sh';
import { strictControl, type Stanza } from '../../../text/deb822.ts';
import { badInput } from '../../../text/read.ts';
import { missorted, withTildes } from '../../../text/version.ts';
import type { Triplet } from '../../../triplet.ts';
import asNobody from '../../as-nobody.sh';
import tarball from '../../tarball.sh';
import { entryText, readChangelog, strictChangelog, topEntry, type ChangelogEntry } from '../syntax/changelog.ts';
import { TOOLCHAIN, buildContext, buildRequest, debianEnv, namesOf, type ControlFile } from '../syntax/control-file.ts';
import { matchesArchitecture } from '../syntax/relations.ts';
import { uploadSuffix } from '../ubuntu-releases.ts';
import finish from './finish.sh';
import { allTarballs, archivesOf, isQuilt, origTarballs, stemOf, type Tree } from './orig.ts';
import sourceTree from './source-tree.sh';

/** mplayer's own files are no change to upstream's source. */
const IGNORED = String.raw`--extend-diff-ignore='^(\.mplayerignore|mplayer\.toml|multipackager\.conf)$'`;

/** The files that dpkg would not read as mplayer did. Any other keeps its bytes, in whatever encoding. */
function mendedFiles(project: Project, folder: string, stanzas: Stanza[], changelog: string): Record<string, string> {
  if (project.isReleased) return {};
  const strict = strictChangelog(changelog);
  const heading = Buffer.from(changelog.slice(0, changelog.indexOf('\n') + 1));
  const suits = strict === changelog && project.bytes(`${folder}/changelog`).indexOf(heading) === 0;
  return {
    control: strictControl(project.text(`${folder}/control`), stanzas),
    ...(suits ? {} : { changelog: strictChangelog(project.text(`${folder}/changelog`)) }),
  };
}

/** Launchpad builds for the release that the top entry names. It is a second later, since lintian wants dates to rise. */
function entryForUpload(top: ChangelogEntry, triplet: Triplet, warn: (text: string) => void): string {
  const [suffix, suite] = [uploadSuffix(triplet), triplet.release];
  if (!suffix || top.suite.split('-')[0] === suite) return '';
  const version = top.version + suffix;
  warn(`the changelog's top entry is for ${top.suite}, so the source package has one more: ${version} for ${suite}`);
  return `${entryText({ ...top, version, suite, time: top.time + 1 }, `Rebuild for ${suite}.`)}\n`;
}

/** `job` has what prepare_tree needs. `entry` goes on top of the changelog. */
async function sourcePackage(
  tree: Tree,
  job: Required<Pick<Job, 'args' | 'env' | 'files'>>,
  entry: string,
): Promise<SourceAction> {
  const [files, stem] = [await allTarballs(tree), stemOf(tree)];
  const lacksOrig = isQuilt(tree) && !Object.keys(files).some((name) => name.startsWith(`${stem}.orig.tar.`));
  if (lacksOrig) {
    tree.inspector.warn(
      `there is no ${stem}.orig.tar.* beside the project, in a pristine-tar branch or in the archive, so the source package has one that is made of the folder`,
    );
  }
  const finishing = lacksOrig
    ? ['make_orig "$1" "$2"', `build_source ${IGNORED} --include-binaries`]
    : [isQuilt(tree) ? `build_source ${IGNORED}` : 'build_source'];
  const text = script(
    tarball,
    finish,
    sourceTree,
    'prepare_tree "${@:4}"',
    'add_entry "$3"',
    'clean_tree',
    ...finishing,
  );
  const args = [stem.replace('_', '-'), `${stem}.orig.tar.gz`, entry, ...job.args];
  return { job: { ...job, script: text, args }, files };
}

export function planSourceTree(
  project: Project,
  triplet: Triplet,
  options: PlanOptions,
  { folder, path, stanzas }: ControlFile,
): Plan {
  const [source, ...binaries] = stanzas;
  if (!source?.has('source') || binaries.length === 0) {
    throw badInput(
      path,
      1,
      'a source tree needs a Source stanza, then one for each Package',
      "Add them, or add a Version field for multipackager's layout.",
    );
  }
  const patterns = binaries.flatMap((stanza) => stanza.get('architecture')?.value.split(/\s+/) ?? ['any']);
  const specific = patterns.some((pattern) => matchesArchitecture(pattern, triplet.architecture));
  if (!specific && !patterns.includes('all'))
    throw badInput(path, undefined, `no package is for ${triplet.architecture}`, 'Build for another triplet.');
  const changelogFile = `${folder}/changelog`;
  if (!project.has(changelogFile))
    throw badInput(
      project.path(changelogFile),
      undefined,
      'a source tree needs this file',
      'Create it with `dch --create`.',
    );
  const changelog = readChangelog(project, changelogFile);
  const top = topEntry(changelog, project.path(changelogFile));
  if (options.revision !== '1')
    options.warn(`--revision does not apply to a Debian source tree: its version is the top entry of ${changelogFile}`);
  const better = withTildes(top.version);
  if (better) options.warn(missorted(project.path(changelogFile), top.version, better));

  // A rebuild leaves the packages for all architectures as they are, so that those of the others still install.
  const { binaryOnly } = top;
  const refuse = (cause: string): never => {
    const remedy = 'Take that entry out, or add one without binary-only=yes above it.';
    throw badInput(project.path(changelogFile), undefined, `its top entry is binary-only, ${cause}`, remedy);
  };
  if (binaryOnly && !specific) refuse(`and no package is for ${triplet.architecture} alone`);
  const made = binaries.filter((stanza) => !binaryOnly || stanza.get('architecture')?.value !== 'all');
  const needs = new Map([...source].filter(([name]) => !binaryOnly || !name.endsWith('-indep')));
  const dependencies = buildRequest(needs, path, buildContext(triplet));
  const files = mendedFiles(project, folder, stanzas, changelog);
  return {
    nameScope: `source tree ${patterns.includes('all') ? 'all' : triplet.architecture}`,
    fileNames: [`${top.source}_${top.version.replace(/^\d+:/, '')}_${triplet.architecture}.changes`],
    epoch: top.time,
    toolchain: TOOLCHAIN,
    ruleTools: dependencies.required.filter(({ text }) => /^debhelper(-compat)?( |$)/.test(text)),
    async describe(inspector) {
      const tree = { ...top, project, inspector, folder, changelog, choice: options.upstream };
      const upstream = await origTarballs(tree);
      const job = { args: [folder, ...upstream.map(({ name }) => name)], env: debianEnv(), files };
      return {
        dependencies,
        declareIn: `Build-Depends in ${path}`,
        upstream,
        archives: archivesOf(tree),
        makes: namesOf(made),
        build: {
          job: {
            ...job,
            script: script(
              noted,
              asNobody,
              sourceTree,
              'prepare_tree "$@"',
              `build_binaries ${binaryOnly ? '-B' : '-b'}`,
            ),
          },
          output: 'output',
          sourcePath: 'build/source',
          resumable: upstream.length === 0,
          records: ['before', 'after'].map((when) => `build/source/debian/autoreconf.${when}`),
        },
        source: () =>
          binaryOnly
            ? refuse('so there is no source package of it')
            : sourcePackage(tree, job, entryForUpload(top, triplet, inspector.warn)),
      };
    },
  };
}
