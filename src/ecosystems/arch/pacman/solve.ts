/** The solver is the tools root's pacman, given the target's list of installed packages: it needs no emulation. */
import fs from 'node:fs';
import { join } from 'node:path';
import { toText } from '../../../../layers/tree/entry.ts';
import { namesIn } from '../../../../layers/tree/scan.ts';
import { findInStack, readFromStack } from '../../../../layers/tree/stack.ts';
import { isDigest } from '../../../../store/digest.ts';
import { MplayerError } from '../../../../store/error.ts';
import { readTextIfPresent } from '../../../../store/files.ts';
import type { Layer } from '../../../../store/store.ts';
import type { LocalPackage, ManagerWork, Package, Query, Solution } from '../../../contracts/manager.ts';
import { script } from '../../../contracts/script.ts';
import { linkLocal, localName, newFolder, solverFailed, statusOf, succeeds } from '../../manager-jobs.ts';
import { weakIndex } from '../../repositories.ts';
import pacman from './pacman.sh';
import { pacmanConf, repositoriesIn, type IndexedRepository, type PacmanSetup } from './setup.ts';

const LOCAL_DB = 'var/lib/pacman/local';

/** The name of the package that stands for a request. */
const REQUEST = 'mplayer-request';

export const SOLVE = script({ REQUEST }, pacman, 'solve "$@"');

const REFUSAL =
  /error: failed to prepare transaction \((could not satisfy dependencies|conflicting dependencies|package architecture is not valid)\)/;

export const isRefusal = (status: number, said: string): boolean => status === 1 && REFUSAL.test(said);

/** Of one field or several, in the text of any number of .PKGINFO files. */
function valuesIn(fields: string, names: string): string[] {
  return [...fields.matchAll(new RegExp(`^(?:${names}) = (.+)$`, 'gm'))].map(([, value]) => value!);
}

/** Node cannot read zstd, so the tools root does. */
async function fieldsIn(work: ManagerWork, packages: string): Promise<string> {
  const output = newFolder(work);
  if (await succeeds(work, { script: script(pacman, 'read_fields') }, { output, packages }))
    return fs.readFileSync(join(output, 'fields'), 'utf8');
  throw new MplayerError('tool-failed', 'The package files could not be read', { hint: 'Read the log.' });
}

export async function buildDates(work: ManagerWork, folder: string): Promise<number[]> {
  return valuesIn(await fieldsIn(work, folder), 'builddate').map((date) => (/^\d+$/.test(date) ? Number(date) : 0));
}

/** What some package files offer, by name too, and need. A file that is no package is left for the solver to name. */
export async function relationsOf(
  work: ManagerWork,
  local: LocalPackage[],
): Promise<Record<'provides' | 'depends', string[]>> {
  const folder = newFolder(work);
  linkLocal(work, local, folder);
  const fields = await fieldsIn(work, join(folder, 'local'));
  return { provides: valuesIn(fields, 'pkgname|provides'), depends: valuesIn(fields, 'depend') };
}

/** Writes what pacman needs to know of the stack's packages. The lists of their files are not part of that. */
function copyInstalled(stack: Layer[], db: string): void {
  const holders = stack.filter((layer) => findInStack([layer], LOCAL_DB)?.stats.isDirectory());
  const names = new Set(holders.flatMap((layer) => namesIn(layer.path, LOCAL_DB)));
  fs.mkdirSync(db, { recursive: true });
  fs.writeFileSync(join(db, 'ALPM_DB_VERSION'), '9\n');
  for (const name of [...names].map(toText)) {
    const description = readFromStack(stack, `${LOCAL_DB}/${name}/desc`);
    if (!description) continue;
    fs.mkdirSync(join(db, name));
    fs.writeFileSync(join(db, name, 'desc'), description);
  }
}

function packagesIn(answer: string, repositories: IndexedRepository[]): Package[] {
  return answer.split('\n').flatMap((line) => {
    const [repository = '', name = '', version = '', architecture = '', size, hash, path = ''] = line.split(' ');
    const url = repositories.find((candidate) => candidate.name === repository)?.url;
    if (!url) return [];
    const sha256 = `sha256:${hash}`;
    if (!isDigest(sha256)) throw weakIndex(name, 'a current repo-add');
    return [{ name, version, architecture, sha256, size: Number(size), origin: { repository, url, path } }];
  });
}

/** pacman's words, without its questions and without the name of the empty package. */
function whyNot(plan: string): string {
  const absent = [...new Set([...plan.matchAll(/cannot resolve "(.+)", a dependency of "(.+)"/g)])].filter(
    ([, name]) => !plan.includes(`a dependency of "${name}"`),
  );
  if (absent.length > 0) {
    const lines = absent.map(([, name, user]) => `${name}${user === REQUEST ? '' : `, which ${user} needs`}`);
    return `no repository has ${[...new Set(lines)].join('; ')}. What is in the AUR is built with --aur`;
  }
  const details = plan.slice(plan.lastIndexOf('error: ')).trim().split('\n');
  return details.map((line) => line.replace(/^(error:|::) /, '').replaceAll(REQUEST, 'the project')).join('; ');
}

export async function solve(work: ManagerWork, { vendor }: PacmanSetup, query: Query): Promise<Solution> {
  const { index, stack } = query;
  const output = newFolder(work);
  copyInstalled(stack, join(output, 'db/local'));
  fs.mkdirSync(join(output, 'info'));
  linkLocal(work, query.local, output);
  const repositories = repositoriesIn(index);
  const files = { 'pacman.conf': pacmanConf(vendor.architecture, repositories) };
  const job = { script: SOLVE, args: query.requirements, env: { LC_ALL: 'C' }, files };
  const status = await statusOf(work, job, { output, index: index.path });
  const [plan = '', answer] = ['plan', 'answer'].map((name) => readTextIfPresent(join(output, name)));
  if (isRefusal(status, plan)) {
    work.log.write(plan);
    return { unmet: whyNot(plan) };
  }
  if (status !== 0 || answer === undefined) {
    const culprit = query.local[Number(/^error: .*local\/(\d+)/m.exec(`${work.log.tail(5)}\n${plan}`)?.[1])];
    if (!culprit) throw solverFailed(work, 'pacman', status, plan, 'Read the log.');
    throw new MplayerError('solver-failed', `The local package for ${culprit.name} is not an Arch package`, {
      hint: 'Correct its line in multipackager.conf.',
    });
  }
  const local = query.local.map(({ sha256, size }, number) => {
    const info = fs.readFileSync(join(output, 'info', localName(number)), 'utf8');
    const field = (name: string): string => valuesIn(info, name)[0] ?? '';
    return { name: field('pkgname'), version: field('pkgver'), architecture: field('arch'), sha256, size };
  });
  const remove = [...plan.matchAll(/(\S+)-[^\s-]+-[^\s-]+ \[removal\]/g)].map(([, name]) => name!);
  return { install: [...packagesIn(answer, repositories), ...local], remove };
}
