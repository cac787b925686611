import { join } from 'node:path';
import { fileContent } from '../../../../layers/sandbox/job.ts';
import { readFromStack } from '../../../../layers/tree/stack.ts';
import type { Work } from '../../../../layers/work/work.ts';
import { isDigest } from '../../../../store/digest.ts';
import { MplayerError } from '../../../../store/error.ts';
import { readTextIfPresent } from '../../../../store/files.ts';
import type { Layer } from '../../../../store/store.ts';
import { INDEX, type Change, type ManagerContext, type Package, type Query } from '../../../contracts/manager.ts';
import { linkLocal, newFolder } from '../../manager-jobs.ts';
import { preferFirst } from './alternatives.ts';
import { questionOf } from './cross.ts';
import { runApt } from './run.ts';
import { solveScript } from './scripts.ts';
import { suitesOf, aptUrl, type AptSetup, type IndexedSuite } from './setup.ts';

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
      if (!suite || !isDigest(sha256)) {
        throw new MplayerError('weak-index', `The index gives no SHA-256 for ${name}`, {
          hint: 'Make the repository again with SHA-256 sums.',
        });
      }
      const path = slashes(uri).slice(slashes(aptUrl(suite.url)).length + 1);
      const origin = { repository: suite.repository, url: suite.url, date: suite.date, path };
      return { name, version: decodeURIComponent(version), architecture, sha256, size: Number(size), origin };
    });
}

function removalsIn(answer: string): string[] {
  return /^The following packages will be REMOVED:\n((?: .*\n)+)/m.exec(answer)?.[1]!.trim().split(/\s+/) ?? [];
}

/** On one line. The notes say which versions there are of packages with a bound. */
function complaintIn(answer: string, notes = ''): string {
  const text = /unmet dependencies:\n((?: .*\n)+)/.exec(answer)?.[1] ?? answer.match(/^E: .*/gm)?.join('\n') ?? answer;
  const lines = `${text.replaceAll(/ or\n +/g, ' or ')}\n${notes}`.split('\n');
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
function describeLocal(output: string, { local }: Query, { triplet }: AptSetup, context: ManagerContext): Package[] {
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
      context.warn(`the local package for ${entry} is named ${name}, so it stands in for that`);
    return { name, version, architecture, sha256, size };
  });
}

async function askApt(
  work: Work,
  context: ManagerContext,
  setup: AptSetup,
  index: Layer,
  stack: Layer[],
  query: Query,
): Promise<Change | { unmet: string }> {
  const output = newFolder(work);
  linkLocal(work, query.local, output, '.deb');
  const status = readFromStack(stack, 'var/lib/dpkg/status') ?? Buffer.alloc(0);
  checkAptVersion(status, setup);
  const conflicts = query.conflicts.map((relation) => `Conflicts: ${relation}`);
  const { words, env } = questionOf(setup, query, stack.length === 0);
  const job = {
    script: solveScript(setup),
    args: [setup.triplet.architecture, ...words, ...conflicts],
    env,
    files: { status: fileContent(status) },
  };
  const binds = [{ host: index.path, guest: INDEX }];
  const solved = await runApt(work, context, job, output, { binds });
  const local = describeLocal(output, query, setup.target ?? setup, context);
  if (!solved)
    throw new MplayerError('solver-failed', 'apt could not be asked', {
      hint: 'Read the log, and run `mplayer doctor`.',
    });
  const [answer = '', unmet, notes] = ['answer', 'unmet', 'notes'].map((name) => readTextIfPresent(join(output, name)));
  if (unmet !== undefined) {
    work.log.write(unmet);
    return { unmet: complaintIn(unmet, notes) };
  }

  const suites = suitesOf(index);
  const remote = packagesIn(answer, suites).filter(({ name }) => !local.some((own) => own.name === name));
  return { install: [...remote, ...local], remove: removalsIn(answer) };
}

/** The solver is the native apt, given the target's status file: it needs no container and no emulation. */
export function solve(
  work: Work,
  context: ManagerContext,
  setup: AptSetup,
  index: Layer,
  stack: Layer[],
  query: Query,
): Promise<Change | { unmet: string }> {
  return preferFirst(query.requirements, (requirements) =>
    askApt(work, context, setup, index, stack, { ...query, requirements }),
  );
}
