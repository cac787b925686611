/** The solver is the native apt, given the target's status file: it needs no container and no emulation. */
import fs from 'node:fs';
import { join } from 'node:path';
import { fileContent, type Job } from '../../../../layers/sandbox/job.ts';
import { readFromStack } from '../../../../layers/tree/stack.ts';
import { isDigest } from '../../../../store/digest.ts';
import { MplayerError } from '../../../../store/error.ts';
import { readTextIfPresent } from '../../../../store/files.ts';
import type { Layer } from '../../../../store/store.ts';
import type { Change, ManagerWork, Package, Query, Solution } from '../../../contracts/manager.ts';
import { script } from '../../../contracts/script.ts';
import { SEE_DOCTOR, filesIn, linkLocal, newFolder, solverFailed, statusOf } from '../../manager-jobs.ts';
import { weakIndex } from '../../repositories.ts';
import apt from './apt.sh';
import { questionOf } from './cross.ts';
import { aptJob, aptUrl, suitesOf, type AptSetup, type IndexedSuite } from './setup.ts';

const REFUSAL = new RegExp(
  [
    'have unmet dependencies:$',
    '^E: .* has no installation candidate',
    '^E: (Unable to (correct problems|satisfy dependencies|locate package)|Unmet dependencies|Broken packages)',
    '^E: (Error, pkgProblemResolver|Essential packages were removed|Removing essential|Packages need to be removed)',
  ].join('|'),
  'm',
);

const BOUND = /(?<![a-z0-9+.-])([a-z0-9][a-z0-9+.-]*)(?::[a-z0-9]+)? \((<=|>=|=|<|>)[<>]? ([^)]+)\) but/;

/** dpkg's tests for an operator: the one that a dependency needs, and the one that avoids a conflict. */
const TESTS: Record<string, [depends: string, conflicts: string]> = {
  '<': ['lt', 'ge'],
  '<=': ['le', 'gt'],
  '=': ['eq', 'ne'],
  '>=': ['ge', 'lt'],
  '>': ['gt', 'le'],
};

type Bound = [name: string, test: string, version: string];

/** Whether apt-get found that a request cannot be met. It ends with 100 after every other error too. */
export const isRefusal = (status: number, said: string): boolean => status === 100 && REFUSAL.test(said);

export function unmetJob(requirements: string[]): Job {
  const text = script({ REFUSAL: REFUSAL.source }, apt, 'list_unmet "$@"');
  return { script: text, args: requirements, env: { LC_ALL: 'C' } };
}

/** What a refusal says that other versions of some packages would have to meet. A line may continue a relation. */
function boundsIn(lines: string[]): Bound[] {
  let kind = '';
  return lines.flatMap((line): Bound[] => {
    kind = /(Depends|Breaks|Conflicts):/.exec(line)?.[1] ?? kind;
    const [, name, operator = '', version = ''] = BOUND.exec(line) ?? [];
    return name ? [[name, TESTS[operator]![kind === 'Depends' ? 0 : 1], version]] : [];
  });
}

const pinOf = (name: string, what: string, priority: number): string =>
  `Package: ${name}\nPin: ${what}\nPin-Priority: ${priority}\n\n`;

/** As backports are. */
function hasManualSuite(index: Layer): boolean {
  const releases = filesIn(join(index.path, 'lists')).filter((file) => file.endsWith('Release'));
  return releases.some((file) => /^NotAutomatic: yes/m.test(fs.readFileSync(file, 'latin1')));
}

function packagesIn(answer: string, suites: IndexedSuite[]): Package[] {
  const rows = [...answer.matchAll(/^'(.+)' ([^_ ]+)_(\S+)_([^_ ]+)\.deb (\d+) ?(\S*)$/gm)];
  const slashes = (url: string): string => decodeURIComponent(url).replace(/^copy:\/+/, 'copy:/');
  return rows
    .filter(([, uri]) => !uri!.startsWith('file:'))
    .map(([, uri = '', name = '', version = '', architecture = '', size, hash = '']) => {
      const sha256 = hash.toLowerCase();
      const [suite] = suites
        .filter(({ url }) => slashes(uri).startsWith(`${slashes(aptUrl(url))}/`))
        .sort((a, b) => b.url.length - a.url.length || (b.date ?? '').localeCompare(a.date ?? ''));
      if (!suite || !isDigest(sha256)) throw weakIndex(name);
      const path = slashes(uri).slice(slashes(aptUrl(suite.url)).length + 1);
      const origin = { repository: suite.repository, url: suite.url, date: suite.date, path };
      return { name, version: decodeURIComponent(version), architecture, sha256, size: Number(size), origin };
    });
}

function removalsIn(answer: string): string[] {
  return /^The following packages will be REMOVED:\n((?: .*\n)+)/m.exec(answer)?.[1]!.trim().split(/\s+/) ?? [];
}

/** On one line. The notes say which versions there are of packages with a bound. */
function complaintIn(answer: string, notes: string[]): string {
  const text = /unmet dependencies:\n((?: .*\n)+)/.exec(answer)?.[1] ?? answer.match(/^E: .*/gm)?.join('\n') ?? answer;
  const lines = [...text.replaceAll(/ or\n +/g, ' or ').split('\n'), ...notes];
  const plain = lines.map((line) => line.replace(/^\s*(satisfy:\S+ : |E: )?/, '')).filter(Boolean);
  return [...new Set(plain)].join('; ');
}

/** apt installs a file by its path from version 1.1 on. */
function checkAptVersion(status: Buffer, { triplet }: AptSetup): void {
  const version = /^Package: apt\n(?:.+\n)*?Version: (0\.\S*|1\.0\S*)$/m.exec(status.toString('latin1'))?.[1];
  if (!version) return;
  throw new MplayerError('release-too-old', `${triplet.release} has apt ${version}, and builds need 1.1 or later`, {
    hint: 'The oldest releases to build for are Debian stretch and Ubuntu xenial.',
  });
}

/** The local packages as their own control files describe them. */
function describeLocal(work: ManagerWork, output: string, { local }: Query, { triplet }: AptSetup): Package[] {
  const lines = readTextIfPresent(join(output, 'local/list'))?.split('\n') ?? [];
  return local.map(({ name: entry, sha256, size }, number) => {
    const [name = '', version = '', architecture = ''] = lines[number]?.split(' ') ?? [];
    const refuse = (cause: string): never => {
      throw new MplayerError('bad-local-package', `The local package for ${entry} ${cause}`, {
        hint: 'Narrow its pattern in multipackager.conf: the newest file that matches is taken.',
      });
    };
    if (!name) refuse('is not a .deb file');
    if (![triplet.architecture, 'all'].includes(architecture))
      refuse(`is for ${architecture}, not for ${triplet.architecture}`);
    if (lines.slice(0, number).some((line) => line.startsWith(`${name} `))) refuse(`is a second copy of ${name}`);
    // --test-install names the built packages by their files.
    if (name !== entry && !/\.d?deb$/.test(entry))
      work.warn(`the local package for ${entry} is named ${name}, so it stands in for that`);
    return { name, version, architecture, sha256, size };
  });
}

/**
 * apt considers one version of each package. When a bound rules that one out, the newest that meets the bound is pinned
 * and apt is asked again. So backports supply only what the release cannot, and an older version can be asked for.
 * Where apt's complaint names no such package, as with a versioned virtual one, every suite gets the same priority.
 */
async function askApt(work: ManagerWork, setup: AptSetup, query: Query): Promise<Solution> {
  const { index, stack } = query;
  const output = newFolder(work);
  const surroundings = { output, index: index.path, onHost: !work.tools };
  const read = (name: string): string => readTextIfPresent(join(output, name)) ?? '';
  linkLocal(work, query.local, output, '.deb');
  const installed = readFromStack(stack, 'var/lib/dpkg/status') ?? Buffer.alloc(0);
  checkAptVersion(installed, setup);
  const conflicts = query.conflicts.map((relation) => `Conflicts: ${relation}`);
  const { words, isForTarget } = questionOf(setup, query);
  const pins = new Map<string, string>();
  const notes: string[] = [];
  let local: Package[] | undefined;

  /** Returns the change, or nothing for a refusal. */
  async function ask(): Promise<Change | undefined> {
    const files = { status: fileContent(installed), pins: [...pins.values()].join('') };
    const job = aptJob(setup, 'solve', { args: [...words, ...conflicts], files }, isForTarget);
    const [status, answer] = [await statusOf(work, job, surroundings), read('answer')];
    local ??= describeLocal(work, output, query, setup.target ?? setup);
    if (isRefusal(status, answer)) return undefined;
    if (status !== 0) throw solverFailed(work, 'apt', status, answer, SEE_DOCTOR);
    const remote = packagesIn(answer, suitesOf(index)).filter(({ name }) => !isLocal(name));
    return { install: [...remote, ...local], remove: removalsIn(answer) };
  }
  const isLocal = (name: string): boolean => local!.some((own) => own.name === name);

  /** Says whether it has added a pin. */
  async function pinOtherVersions(refusal: string): Promise<boolean> {
    const lines = [...refusal.split('\n'), ...conflicts.map((text) => `${text} but`)];
    const bounds = boundsIn(lines).filter(([name]) => !pins.has(name) && !isLocal(name));
    if (bounds.length === 0) return false;
    const status = await statusOf(work, aptJob(setup, 'compare_versions', { args: bounds.flat() }), surroundings);
    if (status !== 0) throw solverFailed(work, 'apt', status, '', SEE_DOCTOR);
    const [rows, before] = [read('versions').split('\n'), pins.size];
    for (const [place, [name]] of bounds.entries()) {
      const versions = rows[place]!.trim();
      if (versions) notes.push(`the index has ${name} ${versions.replaceAll('!', '')}`);
      const fitting = versions.split(' ').find((version) => !version.startsWith('!'));
      if (fitting && !pins.has(name)) pins.set(name, pinOf(name, `version ${fitting}`, 1001));
    }
    return pins.size > before;
  }

  let change = await ask();
  while (!change && (await pinOtherVersions(read('answer')))) change = await ask();
  if (change) return change;
  const refusal = read('answer');
  if (hasManualSuite(index)) {
    pins.set('*', pinOf('*', 'release a=*', 500));
    change = await ask();
  }
  if (!change) work.log.write(refusal);
  return change ?? { unmet: complaintIn(refusal, notes) };
}

/**
 * Of `a | b`, the first that can be installed wins. apt alone would settle for b when it is there already, so what a
 * project builds against would depend on the toolchain's content.
 */
export async function solve(work: ManagerWork, setup: AptSetup, query: Query): Promise<Solution> {
  const ask = (requirements: string[]): Promise<Solution> => askApt(work, setup, { ...query, requirements });
  const groups = query.requirements.map((text) => text.split(' | '));
  const hopeful = await ask(groups.map(([first]) => first!));
  if (!('unmet' in hopeful) || groups.every((group) => group.length === 1)) return hopeful;

  let chosen = query.requirements;
  let answer = await ask(chosen);
  if ('unmet' in answer) return answer;
  for (const [place, group] of groups.entries()) {
    for (const alternative of group.length > 1 ? group : []) {
      const attempt = await ask(chosen.with(place, alternative));
      if ('unmet' in attempt) continue;
      [chosen, answer] = [chosen.with(place, alternative), attempt];
      break;
    }
  }
  return answer;
}
