/** What `shell --project` enters: a build's root and source, at the moment of its first command. */
import { join } from 'node:path';
import { STRICT, type Job } from '../../layers/sandbox/job.ts';
import type { Shell } from '../../layers/sandbox/shell.ts';
import type { Work } from '../../layers/work/work.ts';
import { MplayerError } from '../../store/error.ts';
import { stat } from '../../store/files.ts';
import { removeTree } from '../../store/remove.ts';
import type { BuildAction } from '../contracts/format.ts';
import { script } from '../contracts/script.ts';
import { NotMade } from '../engine/planned.ts';
import { projectRef, type ProjectRef } from '../engine/refs.ts';
import { layersOf } from '../roots/root.ts';
import { comfortLayer } from '../roots/shell-root.ts';
import noted from '../rules/noted.sh';
import { withEpoch } from '../stages/action.ts';
import { aidedBuild } from '../stages/languages/index.ts';
import type { Run } from '../stages/run.ts';
import { copySource } from '../stages/source/source.ts';
import { shellWord } from '../text/words.ts';
import { addLanguages, describe, prepare } from './pipeline.ts';
import shell from './shell.sh';

export interface Place extends Pick<Shell, 'root' | 'prepare'> {
  /** Runs before the command, which it gets as its arguments. */
  prelude?: Job;
}

/** `isNew` is for a root in which the build has not run. */
function preludeFor(action: BuildAction | undefined, isNew: boolean): Job {
  const { script: text = '', args = [], env, files } = action?.job ?? {};
  const start = `${STRICT}\nFOR_SHELL=1\ntrap 'exit 0' USR2\nset -- ${args.map(shellWord).join(' ')}\n`;
  return {
    script: script({ IS_WRAPPED: action?.output === 'install_root' ? '1' : '' }, shell),
    env,
    files: { ...files, ...(isNew && { 'before-shell': `${start}${text}\n${script(noted, 'noted true')}` }) },
  };
}

/** A shell is where one looks into a failure, so it does without what fails. */
function unlessFailed<Value>({ steps }: Run, what: string, work: Promise<Value>): Promise<Value | undefined> {
  return work.catch((error: unknown) => {
    if (!(error instanceof MplayerError)) throw error;
    steps.warn(`entering without ${what}: ${error.message}`);
    return undefined;
  });
}

async function keptPlace(run: Run, root: string): Promise<Place> {
  run.steps.notice(`entering the root that --noclean kept, ${root}`);
  const { description } = (await unlessFailed(run, "the build's scripts", describe(run))) ?? {};
  return { root, prelude: preludeFor(description instanceof NotMade ? undefined : description?.build, false) };
}

async function newPlace(run: Run, work: Work): Promise<Place> {
  const ready = await prepare(run);
  const { root, source, description } = ready;
  if (description instanceof NotMade) throw description;
  const provided = (await unlessFailed(run, 'the dependencies from the registry', addLanguages(run, ready))) ?? [];
  const upstream = await unlessFailed(run, "the recipe's sources", source.upstream(root, description.upstream));
  const history = description.build.withoutHistory ? undefined : await unlessFailed(run, 'git', source.history(root));
  const build = await aidedBuild(description.build, provided);
  const stack = await run.steps.bring([
    ...layersOf(history?.root ?? root),
    ...provided.flatMap(({ layers }) => layers),
    ...(upstream ? [upstream.layer] : []),
    ...(history ? [await history.layer()] : []),
  ]);
  const files = await source.readable();
  const job = withEpoch(history?.around(build.job, build.sourcePath) ?? build.job, source.epoch);
  return {
    root: [...stack, comfortLayer(work, root.platform)],
    async prepare(upper) {
      await copySource(files, join(upper, build.sourcePath));
      await removeTree(...(build.without ?? []).map((path) => join(upper, build.sourcePath, path)));
    },
    prelude: preludeFor({ ...build, job }, true),
  };
}

export async function placeFor(run: Run, work: Work): Promise<Place> {
  const { steps, project } = run;
  const { kept, failure } = steps.store.ref<ProjectRef>(projectRef(steps.name, project.identity))?.data ?? {};
  const place = await (kept && stat(kept) ? keptPlace(run, kept) : newPlace(run, work));
  if (failure) {
    steps.notice(`the last build failed. ${failure.message}`);
    if (failure.commands.length > 0) steps.notice('it ran these commands, and stopped at the last:');
    for (const command of failure.commands) steps.notice(`  ${command}`);
  }
  return place;
}
