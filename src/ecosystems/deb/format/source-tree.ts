/** An ordinary Debian source tree, built by dpkg-buildpackage. */
import type { Plan, PlanOptions } from '../../../contracts/format.ts';
import { script } from '../../../contracts/script.ts';
import type { Project } from '../../../project/project.ts';
import { badInput } from '../../../text/read.ts';
import { missorted, withTildes } from '../../../text/version.ts';
import type { Triplet } from '../../../triplet.ts';
import asNobody from '../../as-nobody.sh';
import { readChangelog, strictChangelog, topEntry } from './changelog.ts';
import { TOOLCHAIN, buildContext, buildRequest, debianEnv, namesOf, type ControlFile } from './control-file.ts';
import { strictControl } from './deb822.ts';
import orig from './orig.sh';
import { allTarballs, origTarballs } from './orig.ts';
import prepareTree from './prepare-tree.sh';
import { matchesArchitecture } from './relations.ts';
import sourceTreeScript from './source-tree.sh';

const SCRIPT = script(asNobody, orig, prepareTree, sourceTreeScript);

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

  const dependencies = buildRequest(source, path, buildContext(triplet));
  // dpkg gets the two files as mplayer read them. The changelog is large, so only when that differs.
  const strict = strictChangelog(changelog);
  const files = {
    control: strictControl(project.text(`${folder}/control`), stanzas),
    ...(project.bytes(changelogFile).equals(Buffer.from(strict)) ? {} : { changelog: strict }),
  };
  return {
    nameScope: `source tree ${patterns.includes('all') ? 'all' : triplet.architecture}`,
    fileNames: [`${top.source}_${top.version.replace(/^\d+:/, '')}_${triplet.architecture}.changes`],
    epoch: top.time,
    toolchain: TOOLCHAIN,
    ruleTools: dependencies.required.filter(({ text }) => /^debhelper(-compat)?( |$)/.test(text)),
    async describe(inspector) {
      const upstream = await origTarballs(project, inspector, { ...top, folder }, options.upstream);
      const job = { script: SCRIPT, args: [folder, ...upstream.map(({ name }) => name)], env: debianEnv(), files };
      return {
        dependencies,
        declareIn: `Build-Depends in ${path}`,
        upstream,
        makes: namesOf(binaries),
        build: {
          job,
          output: 'output',
          sourcePath: 'build/source',
          resumable: upstream.length === 0,
          records: ['before', 'after'].map((when) => `build/source/debian/autoreconf.${when}`),
        },
        source: async () => ({
          job: { ...job, script: script(orig, prepareTree, (await import('./source/out.ts')).OF_TREE) },
          files: allTarballs(project, top),
        }),
      };
    },
  };
}
