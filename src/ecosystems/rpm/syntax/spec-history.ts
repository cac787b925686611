/** Works out a release and a changelog from commits, by the rules of Fedora's rpmautospec. */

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
