/**
 * Gives %autorelease and %autochangelog their values from the commits, by the rules of Fedora's rpmautospec. Fedora's
 * own macros would say 1, and today.
 */
import { dirname, join, relative } from 'node:path';
import type { Inspector } from '../../../contracts/inspector.ts';
import { script } from '../../../contracts/script.ts';
import type { Project } from '../../../project/project.ts';
import type { Triplet } from '../../../triplet.ts';
import rpmOptions from './options.sh';
import { changelogTime, type SpecFile } from './spec-file.ts';
import historyScript from './spec-history.sh';
import { rpmEnv } from './target.ts';

export interface Commit {
  /** Empty for the changes that are not committed. */
  id: string;
  parents: string[];
  /** As spec-history.sh gives it: `absent` without a spec, and empty for one that cannot be read. */
  version: string;
  /** The id of its changelog file, if it has one. */
  log: string;
  time: number;
  author: string;
  message: string;
}

const FIELDS = 7;
const NUMBER = /MPLAYER(\d*)_/;

/** The answer of spec-history.sh. */
export function parseCommits(answer: string): Commit[] {
  const fields = answer.split('\0');
  return Array.from({ length: Math.floor(fields.length / FIELDS) }, (_, place) => {
    const [id, parents, version, log, time, author, message] = fields.slice(place * FIELDS, (place + 1) * FIELDS);
    return {
      id: id!,
      parents: parents!.split(' ').filter(Boolean),
      version: version!,
      log: log!,
      time: Number(time) || 0,
      author: author!,
      message: message!,
    };
  });
}

const upstreamOf = ({ version }: Commit): string => version.slice(0, Math.max(0, version.lastIndexOf('-')));

/** By commit. The number starts at 1 with each version, and every commit adds one. */
export function releaseNumbers(commits: Commit[]): Map<string, number> {
  const byId = new Map(commits.map((commit) => [commit.id, commit]));
  const numbers = new Map<string, number>();
  for (const commit of commits.toReversed()) {
    const continued = commit.parents.filter((id) => {
      const versions = [commit, byId.get(id) ?? commit].map(upstreamOf);
      return versions.includes('') || versions[0] === versions[1];
    });
    const before = continued.reduce((most, id) => Math.max(most, numbers.get(id) ?? 0), 0);
    const least = Number(/^[ \t]*\[bump release:? *(\d{1,9})\][ \t]*$/m.exec(commit.message)?.[1] ?? 0);
    numbers.set(commit.id, Math.max(before + Number(commit.version !== 'absent'), least));
  }
  return numbers;
}

/** The subject with what continues it after an ellipsis, then the list that follows it. */
function itemsOf(message: string): string[] {
  const [subject = '', second = '', third = ''] = message
    .split('\n')
    .map((line) => line.trim())
    .join('\n')
    .trim()
    .split(/\n{2,}/);
  const continues = /^(\.{3,}|…+)/.test(second);
  const list = continues && !second.includes('\n-') ? third : second;
  const rest = continues ? ` ${second.split('\n-')[0]!.replace(/^(\.{3,}|…+)\s*/, '')}` : '';
  const more = list.startsWith('-') || (continues && list === second) ? `\n${list}`.split('\n-').slice(1) : [];
  return [subject.replace(/^-/, '') + rest, ...more].map((item) => item.trim().replaceAll('\n', ' '));
}

function entryOf(commit: Commit, number: number): string {
  const [weekday, day, month, year] = new Date(Math.min(commit.time, 2 ** 32) * 1000).toUTCString().split(/,? /);
  const version = commit.version.replace(NUMBER, (_, base: string) => String(number + Number(base || 1) - 1));
  const lines = [
    `* ${weekday} ${month} ${day} ${year} ${commit.author}${version && ` - ${version}`}`,
    ...itemsOf(commit.message).map((item) => `- ${item}`),
  ];
  // A backslash would hide the percent sign after it, or join two lines.
  return `${lines
    .join('\n')
    .replace(/\\(?=%|$)/gm, '\\ ')
    .replaceAll('%', '%%')}\n\n`;
}

/** An entry for each commit since the changelog's file last changed. Of a merge, it follows the first parent. */
export function changelogOf(commits: Commit[]): string {
  const byId = new Map(commits.map((commit) => [commit.id, commit]));
  const numbers = releaseNumbers(commits);
  const entries: string[] = [];
  let newest = Infinity;
  for (let commit = commits[0]; commit;) {
    const parent: Commit | undefined = byId.get(commit.parents[0] ?? '-');
    byId.delete(commit.id);
    if (commit.log !== '' && commit.log !== parent?.log) break;
    // rpm drops a changelog whose dates are out of order.
    newest = Math.min(newest, commit.time);
    if (
      commit.version !== 'absent' &&
      commit.parents.length < 2 &&
      !/^[ \t]*\[skip changelog\][ \t]*$/m.test(commit.message)
    )
      entries.push(entryOf({ ...commit, time: newest }, numbers.get(commit.id)!));
    commit = parent;
  }
  return entries.join('');
}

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
  return CHANGELOG.test(spec.text) && project.has(file) ? project.text(file) : '';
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
