import fs from 'node:fs';
import { join } from 'node:path';
import { toText } from '../../../../layers/tree/entry.ts';
import { namesIn } from '../../../../layers/tree/scan.ts';
import { findInStack, readFromStack } from '../../../../layers/tree/stack.ts';
import type { Work } from '../../../../layers/work/work.ts';
import { isDigest } from '../../../../store/digest.ts';
import { MplayerError } from '../../../../store/error.ts';
import { readTextIfPresent } from '../../../../store/files.ts';
import type { Layer } from '../../../../store/store.ts';
import { INDEX, type Change, type ManagerContext, type Package, type Query } from '../../../contracts/manager.ts';
import { localName, linkLocal, newFolder, runTools } from '../../manager-jobs.ts';
import { REQUEST, SOLVE } from './scripts.ts';
import { pacmanConf, repositoriesIn } from './setup.ts';
import type { IndexedRepository, PacmanSetup } from './setup.ts';

const LOCAL_DB = 'var/lib/pacman/local';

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
    if (!isDigest(sha256)) {
      throw new MplayerError('weak-index', `The index gives no SHA-256 for ${name}`, {
        hint: 'Make the repository again with a current repo-add.',
      });
    }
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

/** The solver is the tools root's pacman, given the target's list of installed packages: it needs no emulation. */
export async function solve(
  work: Work,
  context: ManagerContext,
  { vendor }: PacmanSetup,
  index: Layer,
  stack: Layer[],
  query: Query,
): Promise<Change | { unmet: string }> {
  const output = newFolder(work);
  copyInstalled(stack, join(output, 'db/local'));
  fs.mkdirSync(join(output, 'info'));
  linkLocal(work, query.local, output);
  const repositories = repositoriesIn(index);
  const files = { 'pacman.conf': pacmanConf(vendor.architecture, repositories) };
  const job = { script: SOLVE, args: query.requirements, env: { LC_ALL: 'C' }, files };
  if (!(await runTools(work, context, job, output, { binds: [{ host: index.path, guest: INDEX }] }))) {
    const culprit = query.local[Number(/^error: .*local\/(\d+)/m.exec(work.log.tail(5))?.[1])];
    throw new MplayerError(
      'solver-failed',
      culprit ? `The local package for ${culprit.name} is not an Arch package` : 'pacman could not be asked',
      { hint: culprit ? 'Correct its line in multipackager.conf.' : 'Read the log.' },
    );
  }
  const [plan, answer] = [fs.readFileSync(join(output, 'plan'), 'utf8'), readTextIfPresent(join(output, 'answer'))];
  if (answer === undefined) {
    work.log.write(plan);
    return { unmet: whyNot(plan) };
  }
  const local = query.local.map(({ sha256, size }, number) => {
    const info = fs.readFileSync(join(output, 'info', localName(number)), 'utf8');
    const field = (name: string): string => new RegExp(`^${name} = (.*)$`, 'm').exec(info)?.[1] ?? '';
    return { name: field('pkgname'), version: field('pkgver'), architecture: field('arch'), sha256, size };
  });
  const remove = [...plan.matchAll(/(\S+)-[^\s-]+-[^\s-]+ \[removal\]/g)].map(([, name]) => name!);
  return { install: [...packagesIn(answer, repositories), ...local], remove };
}
