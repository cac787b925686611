/** Gives the version to the tools that look for one themselves, and would find none. */
import type { BuildAction } from '../../../contracts/format.ts';
import type { Release } from '../../../contracts/release.ts';
import { script } from '../../../contracts/script.ts';
import { someOf } from '../../../text/words.ts';
import annotate from './annotate.sh';
import describe from './describe.sh';
import fill from './fill.sh';
import type { Placeholder } from './study.ts';

/** Of setuptools-scm, which hatch-vcs and flit-scm call, and of its kin. */
const PYTHON = [
  'SETUPTOOLS_SCM_PRETEND_VERSION',
  'PDM_BUILD_SCM_VERSION',
  'POETRY_DYNAMIC_VERSIONING_BYPASS',
  'UV_DYNAMIC_VERSIONING_BYPASS',
  'PBR_VERSION',
];

export const forPython = (version: string): Record<string, string> =>
  Object.fromEntries(PYTHON.map((name) => [name, version]));

function after(text: string, build: BuildAction, version: string): BuildAction {
  return { ...build, job: { ...build.job, script: text + build.job.script }, facts: { ...build.facts, version } };
}

/** The build, with a git whose `describe` names the release. */
export function answering(build: BuildAction, { version, tag, commit }: Release): BuildAction {
  return after(script({ DESCRIBED: tag!, DESCRIBED_ID: commit?.slice(0, 7) ?? '0000000' }, describe), build, version!);
}

/** The build, with a checkout in which the release's tag is an annotated one. */
export function annotating(build: BuildAction, tag: string): BuildAction {
  return { ...build, job: { ...build.job, script: script({ RELEASE_TAG: tag }, annotate) + build.job.script } };
}

/** As Cargo and npm must have it: with three numbers. Nothing for a version that cannot be put so. */
export function semantic(version: string): string | undefined {
  const [, numbers, stage, later = ''] =
    /^(\d+(?:\.\d+){0,2})(?:[-~]?([a-z][a-z\d.-]*))?(\+[\w.]+)?$/i.exec(version) ?? [];
  const three = `${numbers}.0.0`.split('.').slice(0, 3).map(Number);
  return numbers && three.join('.') + (stage ? `-${stage}` : '') + later;
}

/** The build, on a source that has the version in place of these. */
export function filling(
  build: BuildAction,
  placeholders: Placeholder[],
  version: string,
  notice: (text: string) => void,
): BuildAction {
  const filled = placeholders
    .map((one) => ({
      ...one,
      by: /\.(json|toml|lock)$/.test(one.path) ? semantic(version) : /^[\w.+~-]+$/.exec(version)?.[0],
    }))
    .filter(({ by, value }) => by && by !== value);
  if (filled.length === 0) return build;
  notice(
    `built with the version ${version} in place of ${filled[0]!.value} in ${someOf(filled.map(({ path }) => path))}`,
  );
  // A lock file that mplayer has resolved is in the build's copy alone.
  const locks = filled.flatMap((one) =>
    one.path.endsWith('.toml') ? { ...one, path: one.path.replace(/toml$/, 'lock') } : [],
  );
  const each = [...filled, ...locks].flatMap(({ path, value, by }) => [
    { FILLED: path, PLACEHOLDER: value.replaceAll('.', '\\.'), FILLING: by! },
    'fill_version\n',
  ]);
  return after(script(fill, ...each), build, version);
}
