/** The solver is the tools root's dnf, given the target's rpm database: it is the same for every release, and needs no emulation. */
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { FILES, type Job } from '../../../../layers/sandbox/job.ts';
import { toBytes } from '../../../../layers/tree/entry.ts';
import { findInStack } from '../../../../layers/tree/stack.ts';
import { isDigest } from '../../../../store/digest.ts';
import { MplayerError } from '../../../../store/error.ts';
import { readTextIfPresent } from '../../../../store/files.ts';
import type { Layer } from '../../../../store/store.ts';
import {
  INDEX,
  OUTPUT,
  type LocalPackage,
  type ManagerWork,
  type Package,
  type Query,
  type Solution,
} from '../../../contracts/manager.ts';
import { script } from '../../../contracts/script.ts';
import { linkLocal, newFolder, solverFailed, statusOf, succeeds } from '../../manager-jobs.ts';
import { weakIndex } from '../../repositories.ts';
import { repositoriesOf, type DnfSetup, type IndexedRepository } from './setup.ts';
import solverProgram from './solver.py';
import solverScript from './solver.sh';

/** Where the database is, from Fedora 36, from 33, and before. */
const DATABASES = ['usr/lib/sysimage/rpm/rpmdb.sqlite', 'var/lib/rpm/rpmdb.sqlite', 'var/lib/rpm/Packages'];

/** The package that carries a request, so that the solver reads rich dependencies and conflicts as rpm does. */
const REQUEST = 'mplayer-request';

type Described = Pick<Package, 'name' | 'version' | 'architecture'> &
  ({ local: number } | { repository: number; path: string; size: number; hash: string });
type Answer = { unreadable: number } | { unmet: string[] } | { install: Described[]; remove: string[] };

/** A job that runs one of solver.sh's functions. */
export function solverJob(name: string, args: string[] = [], files = {}): Job {
  const env = { FILES, INDEX, OUTPUT };
  return { script: script(solverScript, `${name} "$@"`), args, env, files: { 'solver.py': solverProgram, ...files } };
}

const answerIn = (output: string): unknown => JSON.parse(fs.readFileSync(join(output, 'answer.json'), 'utf8'));

/** Parses the lists once, into the form that libsolv loads in a moment. Returns the newest package of that name. */
export async function cacheLists(
  work: ManagerWork,
  { vendor }: DnfSetup,
  index: string,
  name: string,
): Promise<Package | undefined> {
  fs.mkdirSync(join(index, 'cache'), { recursive: true });
  const output = newFolder(work);
  const job = solverJob('ask_dnf', [vendor.architecture, 'cache', name]);
  if (!(await succeeds(work, job, { output, binds: [{ host: index, guest: INDEX, writable: true }] }))) {
    throw new MplayerError('index-failed', 'dnf cannot read the package lists', {
      hint: 'Check the mirror: and repository: lines.',
    });
  }
  const [first] = (answerIn(output) as { install: Described[] }).install;
  return first && packageOf(first, repositoriesOf({ path: index }), []);
}

/** The index has dnf's lists of files already, so this fetches nothing. */
export async function* listFiles(
  work: ManagerWork,
  { vendor }: DnfSetup,
  index: Layer,
): AsyncIterable<AsyncIterable<Buffer>> {
  const output = newFolder(work);
  if (!(await succeeds(work, solverJob('ask_dnf', [vendor.architecture, 'files']), { output, index: index.path }))) {
    throw new MplayerError('index-failed', 'dnf cannot read the lists of files', {
      hint: '`mplayer update` fetches them again.',
    });
  }
  yield fs.createReadStream(join(output, 'files'));
}

/** `relations` are by their tag. */
function requestSpec(relations: Record<string, string[]>): string {
  const head = `Name: ${REQUEST}\nVersion: 1\nRelease: 1\nSummary: request\nLicense: none\nBuildArch: noarch\n`;
  const tags = Object.entries(relations).flatMap(([tag, texts]) =>
    texts.map((text) => `${tag}: ${text.replace(/\s+/g, ' ').replaceAll('%', '%%')}\n`),
  );
  return `${head}${tags.join('')}%description\n%files\n`;
}

/** rpm knows no groups. */
export function unmetJob(requirements: string[]): Job {
  const spec = requestSpec({ BuildRequires: requirements.filter((text) => !text.startsWith('@')) });
  return { script: script(solverScript, 'list_unmet'), files: { 'request.spec': spec } };
}

/** rpmbuild names the line of a requirement that it cannot read. Any other failure says nothing of the request. */
export const isRefusal = (status: number, said: string): boolean => status === 1 && /^error: line \d*: /m.test(said);

function explain(rules: string[]): string {
  const request = new RegExp(`(package )?${REQUEST}-1-1\\.noarch( from @commandline)?`, 'g');
  const lines = rules
    .filter((rule) => rule !== 'conflicting requests')
    .map((rule) => rule.replace(request, 'the request').replace(/ needed by the request| from (\d+|@\w+)\b/g, ''));
  return [...new Set(lines)].join('; ');
}

function packageOf(described: Described, repositories: IndexedRepository[], local: LocalPackage[]): Package {
  const { name, version, architecture } = described;
  if ('local' in described) {
    const { sha256, size } = local[described.local]!;
    return { name, version, architecture, sha256, size };
  }
  const { hash, size, path } = described;
  if (!isDigest(hash)) throw weakIndex(name);
  const { repository, url } = repositories[described.repository]!;
  return { name, version, architecture, sha256: hash, size, origin: { repository, url, path } };
}

function copyDatabase(stack: Layer[], folder: string): void {
  fs.mkdirSync(folder, { recursive: true });
  for (const path of DATABASES) {
    const found = findInStack(stack, toBytes(path));
    if (found?.stats.isFile())
      return fs.copyFileSync(found.file, join(folder, basename(path)), fs.constants.COPYFILE_FICLONE);
  }
  if (stack.length > 0)
    throw new MplayerError('no-database', 'The base has no rpm database', {
      hint: 'Import a root that rpm installed, or drop this one with `mplayer clearcache`.',
    });
}

export async function solve(work: ManagerWork, { vendor }: DnfSetup, query: Query): Promise<Solution> {
  const { index, stack } = query;
  const output = newFolder(work);
  copyDatabase(stack, join(output, 'root/db'));
  linkLocal(work, query.local, output, '.rpm');
  const files = {
    'requirements.json': JSON.stringify(query.requirements),
    // No conflict may be settled by removing what installs packages.
    'request.spec': requestSpec({ Requires: [...query.requirements, 'rpm', 'bash'], Conflicts: query.conflicts }),
  };
  const status = await statusOf(work, solverJob('solve', [vendor.architecture], files), { output, index: index.path });
  const said = readTextIfPresent(join(output, 'said')) ?? '';
  if (isRefusal(status, said)) return { unmet: said.trim().replace(/^error: (line \d+: )?/gm, '') };
  if (status !== 0)
    throw solverFailed(work, 'dnf', status, said, 'Read the log. `mplayer update` fetches the index again.');

  const answer = answerIn(output) as Answer;
  if ('unreadable' in answer) {
    throw new MplayerError(
      'bad-input',
      `multipackager.conf: the file for ${query.local[answer.unreadable]!.name} is not an RPM package`,
      { hint: 'Make its pattern match only .rpm files.' },
    );
  }
  if ('unmet' in answer) return { unmet: explain(answer.unmet) };
  const repositories = repositoriesOf(index);
  return {
    install: answer.install.map((described) => packageOf(described, repositories, query.local)),
    remove: answer.remove,
  };
}
