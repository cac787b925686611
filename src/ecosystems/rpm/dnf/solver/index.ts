/** The solver is the tools root's dnf, given the target's rpm database: it is the same for every release, and needs no emulation. */
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { FILES } from '../../../../../layers/sandbox/job.ts';
import { toBytes } from '../../../../../layers/tree/entry.ts';
import { findInStack } from '../../../../../layers/tree/stack.ts';
import type { Work } from '../../../../../layers/work/work.ts';
import { isDigest } from '../../../../../store/digest.ts';
import { MplayerError } from '../../../../../store/error.ts';
import { readTextIfPresent } from '../../../../../store/files.ts';
import type { Layer } from '../../../../../store/store.ts';
import {
  INDEX,
  OUTPUT,
  type Change,
  type LocalPackage,
  type ManagerContext,
  type Package,
  type Query,
} from '../../../../contracts/manager.ts';
import { linkLocal, newFolder, runTools } from '../../../manager-jobs.ts';
import { repositoriesOf, type DnfSetup, type IndexedRepository } from '../setup.ts';
import cacheProgram from './cache.py';
import listsModule from './lists.py';
import { SOLVER } from './programs.ts';

/** Where the database is, from Fedora 36, from 33, and before. */
const DATABASES = ['usr/lib/sysimage/rpm/rpmdb.sqlite', 'var/lib/rpm/rpmdb.sqlite', 'var/lib/rpm/Packages'];

/** The package that carries a request, so that the solver reads rich dependencies and conflicts as rpm does. */
const REQUEST = 'mplayer-request';

/** For the Python programs. */
const env = { FILES, INDEX, OUTPUT };

type Described = Pick<Package, 'name' | 'version' | 'architecture'> &
  ({ local: number } | { repository: number; path: string; size: number; hash: string });
type Answer = { unreadable: number } | { unmet: string[] } | { install: Described[]; remove: string[] };

/** Parses the lists once, into the form that libsolv loads in a moment. Returns the newest package of that name. */
export async function cacheLists(
  work: Work,
  context: ManagerContext,
  { vendor }: DnfSetup,
  index: string,
  name: string,
): Promise<Package | undefined> {
  fs.mkdirSync(join(index, 'cache'), { recursive: true });
  const output = newFolder(work);
  const job = {
    script: 'python3 -W ignore "$FILES/cache.py" "$@"',
    env,
    args: [vendor.architecture, name],
    files: { 'lists.py': listsModule, 'cache.py': cacheProgram },
  };
  if (!(await runTools(work, context, job, output, { binds: [{ host: index, guest: INDEX, writable: true }] }))) {
    throw new MplayerError('index-failed', 'dnf cannot read the package lists', {
      hint: 'Check the mirror: and repository: lines.',
    });
  }
  const [first] = JSON.parse(fs.readFileSync(join(output, 'answer.json'), 'utf8')) as Described[];
  return first && packageOf(first, repositoriesOf({ path: index }), []);
}

function requestSpec(requirements: string[], conflicts: string[]): string {
  const tags = (tag: string, texts: string[]): string[] =>
    texts.map((text) => `${tag}: ${text.replace(/\s+/g, ' ').replaceAll('%', '%%')}`);
  const head = [
    `Name: ${REQUEST}`,
    'Version: 1',
    'Release: 1',
    'Summary: request',
    'License: none',
    'BuildArch: noarch',
  ];
  return [
    ...head,
    ...tags('Requires', requirements),
    ...tags('Conflicts', conflicts),
    '%description',
    '%files',
    '',
  ].join('\n');
}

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
  if (!isDigest(hash))
    throw new MplayerError('weak-index', `The index gives no SHA-256 for ${name}`, {
      hint: 'Make the repository again with SHA-256 sums.',
    });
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

export async function solve(
  work: Work,
  context: ManagerContext,
  { vendor }: DnfSetup,
  index: Layer,
  stack: Layer[],
  query: Query,
): Promise<Change | { unmet: string }> {
  const output = newFolder(work);
  copyDatabase(stack, join(output, 'root/db'));
  linkLocal(work, query.local, output, '.rpm');
  const files = {
    ...SOLVER.files,
    'requirements.json': JSON.stringify(query.requirements),
    // No conflict may be settled by removing what installs packages.
    'request.spec': requestSpec([...query.requirements, 'rpm', 'bash'], query.conflicts),
  };
  const job = { script: SOLVER.script, env, args: [vendor.architecture], files };
  if (!(await runTools(work, context, job, output, { binds: [{ host: index.path, guest: INDEX }] })))
    throw new MplayerError('solver-failed', 'dnf could not be asked', {
      hint: 'Read the log. `mplayer update` fetches the index again.',
    });
  const text = readTextIfPresent(join(output, 'answer.json'));
  if (!text)
    return {
      unmet: readTextIfPresent(join(output, 'refused'))!
        .trim()
        .replace(/^error: (line \d+: )?/gm, ''),
    };

  const answer = JSON.parse(text) as Answer;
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
