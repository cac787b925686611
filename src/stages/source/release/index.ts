/**
 * Tells a build its version, its commit and its date. All that a build is told is in its key, so it gets only what its
 * files show a use for: neither a new version nor a commit compiles any other again.
 */
import type { BuildAction } from '../../../contracts/format.ts';
import { dateOf, type Release } from '../../../contracts/release.ts';
import type { Version } from '../../../project/readers/fields.ts';
import { plainVersion } from '../../../text/version.ts';
import type { Run } from '../../run.ts';
import type { Dates } from './dates.ts';
import type { Study } from './study.ts';

/** As for any project that states none. */
const FIRST_VERSION = '0.1.0';

const spelled = ({ release, after }: Version): string => release + (after ? `+git${after.commits}.${after.id}` : '');

export function releaseOf(version: Version | undefined, { date, head }: Dates): Release {
  const commit = { commit: head?.commit, time: head?.time ?? date };
  if (!version) return commit;
  const lead = head?.tags.includes(version.release) && !head.tags.includes(`v${version.release}`) ? '' : 'v';
  return { ...commit, version: spelled(version), tag: lead + spelled(version) };
}

function variablesOf({ version = '', commit = '', time }: Release): Record<string, string> {
  return { MPLAYER_VERSION: version, MPLAYER_COMMIT: commit, MPLAYER_COMMIT_DATE: dateOf(time) };
}

function study<Name extends keyof Study>(run: Run, name: Name): Promise<ReturnType<Study[Name]>> {
  return run.reader.study(
    name,
    [],
    async (source) => (await import('./study.ts')).STUDIES[name](source) as ReturnType<Study[Name]>,
    run.plan.bare ?? false,
  );
}

/** Where it does not, the package step alone dates the files. */
async function seesDate(run: Run, { output, hasCommands }: BuildAction): Promise<boolean> {
  const { asked, wishes } = await run.scan();
  return output === 'output' || hasCommands || asked.length > 0 || wishes.date || study(run, 'date in code');
}

function tagOf({ release }: Version, head: Dates['head']): string | undefined {
  const ending = plainVersion(release);
  return head?.tags.find((tag) => plainVersion(tag).endsWith(ending) && !/\d\.?$/.test(tag.slice(0, -ending.length)));
}

/** The version for the tools that would ask git, where no tag gives it to them. */
async function untagged(run: Run, { version, isStated }: BuildAction, { head }: Dates): Promise<string | undefined> {
  const tags = head?.tags.filter((tag) => /\d/.test(tag)) ?? [];
  if (!version || !isStated) {
    if (tags.length > 0 || !(await run.scan()).wishes.python) return undefined;
    const { isRecorded, stated } = await study(run, 'version for Python');
    // Without any checkout, Python's tools would fail.
    return isRecorded ? undefined : (stated ?? (head ? undefined : (version?.release ?? FIRST_VERSION)));
  }
  return tagOf(version, head) ? undefined : version.release;
}

export interface Told {
  build: BuildAction;
  /** For the queries that run the project's build system before its build. */
  env: Record<string, string>;
}

export async function tell(run: Run, bare: BuildAction, dates: Dates): Promise<Told> {
  const release = { ...releaseOf(bare.version, dates), isGuess: !bare.isStated };
  const { asked, wishes } = await run.scan();
  const isLater = dates.date > dates.epoch && (await seesDate(run, bare));
  const variables = Object.entries(variablesOf(release)).filter(
    ([name]) => bare.hasCommands || wishes.variables.includes(name),
  );
  const env: Record<string, string> = Object.fromEntries(variables);
  let build: BuildAction = { ...bare, release, language: bare.language && { ...bare.language, release } };

  // A compiler's cache does not go by the date that C code is given.
  if (bare.relinks && isLater && (await study(run, 'date in code'))) build.relinks = undefined;

  const isAsked = bare.output === 'install_root' && (wishes.python || (wishes.describe && bare.fills));
  const unknown = isAsked ? await untagged(run, bare, dates) : undefined;
  const isSystem = /^(Cargo\.toml|package\.json|(GNUm|[Mm])akefile)$/.test(String(bare.facts?.rule));
  const placeholders = bare.fills && bare.isStated && isSystem ? await study(run, 'placeholders') : [];
  const tag = bare.fills && bare.version && asked.length > 0 ? tagOf(bare.version, dates.head) : undefined;
  if (unknown || tag || placeholders.length > 0) {
    const { annotating, answering, filling, forPython } = await import('./answers.ts');
    if (unknown) run.steps.notice(`no tag has the version, so the build is told ${unknown} where it asks git`);
    if (unknown && wishes.python) Object.assign(env, forPython(unknown));
    if (unknown && release.version && wishes.describe && bare.fills) build = answering(build, release);
    if (tag) build = annotating(build, tag);
    build = filling(build, placeholders, release.version ?? '', run.steps.notice);
  }
  const epoch = String(isLater ? dates.date : dates.epoch);
  return {
    build: { ...build, job: { ...build.job, env: { ...env, SOURCE_DATE_EPOCH: epoch, ...build.job.env } } },
    env,
  };
}
