/** Gives %autorelease and %autochangelog their values. Fedora's own macros would say 1, and today. */
import { dirname, join, relative } from 'node:path';
import type { Inspector } from '../../../contracts/inspector.ts';
import { script } from '../../../contracts/script.ts';
import type { Project } from '../../../project/project.ts';
import type { Triplet } from '../../../triplet.ts';
import rpmOptions from './options.sh';
import type { SpecFile } from './spec-file.ts';
import historyScript from './spec-history.sh';
import { changelogOf, parseCommits, releaseNumbers, type Commit } from './spec-history.ts';
import { changelogTime } from './spec-text.ts';
import { rpmEnv } from './target.ts';

const RELEASE = /^[^#\n]*%\{?\??autorelease\b/m;
const CHANGELOG = /^[ \t]*%(autochangelog|\{\??autochangelog\})[ \t]*$/m;

/** rpmautospec has been here already, as in a source RPM's spec. */
const PROCESSED = /^## START: Set by rpmautospec/m;

const OF_THE_EPOCH = `* %{lua: print(os.date("!%a %b %d %Y", tonumber(os.getenv("SOURCE_DATE_EPOCH") or 86400)))} mplayer - %{?epoch:%{epoch}:}%{version}-%{release}\n- Built without a git history\n`;

function releaseMacro(number: number): string {
  const value = `%{lua: print(${number - 1} + (tonumber(rpm.expand("%{-b*}")) or 1))}`;
  return `%define autorelease(e:s:pb:n) %{?-p:0.}${value}%{?-e:.%{-e*}}%{?-s:.%{-s*}}%{!?-n:%{?dist}}\n`;
}

/** The spec, and beside it the file with the entries from before %autochangelog. */
function pathsOf(project: Project, { path }: SpecFile): [spec: string, changelog: string] {
  const spec = relative(project.folder, path);
  return [spec, join(dirname(spec), 'changelog')];
}

function olderEntries(project: Project, spec: SpecFile): string {
  const [, file] = pathsOf(project, spec);
  return CHANGELOG.test(spec.text) && project.has(file) ? project.text(file, true) : '';
}

/** The day of the newest entry that is written down. */
export function epochOf(project: Project, spec: SpecFile): number | undefined {
  return changelogTime(spec.text) ?? changelogTime(`%changelog\n${olderEntries(project, spec)}`);
}

async function commitsOf(project: Project, inspector: Inspector, triplet: Triplet, spec: SpecFile): Promise<Commit[]> {
  if (!(await inspector.asksGit())) return [];
  const args = pathsOf(project, spec);
  const job = { script: script(rpmOptions, historyScript), args, env: rpmEnv(triplet) };
  return parseCommits(
    await inspector.query(`the history of ${spec.path}`, job, { source: true, git: true, older: [args[0]] }),
  );
}

export async function withAutomaticValues(
  project: Project,
  inspector: Inspector,
  triplet: Triplet,
  spec: SpecFile,
): Promise<SpecFile> {
  const hasRelease = RELEASE.test(spec.text);
  if (PROCESSED.test(spec.text) || !(hasRelease || CHANGELOG.test(spec.text))) return spec;
  const commits = await commitsOf(project, inspector, triplet, spec);
  if (commits.length === 0)
    inspector.notice(
      `${spec.path} has no git history, so an automatic release is 1, and its changelog gets no commits`,
    );
  const number = releaseNumbers(commits).get(commits[0]?.id ?? '') || 1;
  const changelog = changelogOf(commits) + olderEntries(project, spec) || OF_THE_EPOCH;
  const text = spec.text.replace(CHANGELOG, () => changelog);
  return hasRelease ? { ...spec, text: releaseMacro(number) + text, addedLines: 1 } : { ...spec, text };
}
