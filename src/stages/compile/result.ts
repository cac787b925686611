/** Takes a build's result out of all that it wrote. */
import fs from 'node:fs';
import { join } from 'node:path';
import { pathIn, toText, type Bytes } from '../../../layers/tree/entry.ts';
import { scanTree } from '../../../layers/tree/scan.ts';
import { readFromStack } from '../../../layers/tree/stack.ts';
import type { Made } from '../../../layers/work/seal.ts';
import type { Work } from '../../../layers/work/work.ts';
import { MplayerError } from '../../../store/error.ts';
import { lstat } from '../../../store/files.ts';
import { removeTree } from '../../../store/remove.ts';
import type { BuildAction } from '../../contracts/format.ts';
import { foldersTo, somePaths } from '../../package/tree.ts';
import { someOf } from '../../text/words.ts';
import { WORK_FOLDERS, takeOutput } from '../action.ts';

/** Where a build may write without meaning to install anything. */
const SCRATCH =
  /^(tmp|run|root|home|\.cargo|nonexistent|var\/(tmp|cache|log)|etc\/(hosts|resolv\.conf|ld\.so\.cache))(\/|$)|\/__pycache__\//;

/** What useradd and its kin write. */
const ACCOUNT_FILES = /^(etc\/((passwd|group|g?shadow|sub[ug]id)-?|\.pwd\.lock)$|var\/(spool\/)?mail\/)/;

/** The accounts that a build creates go with its result, because they give its files' owners their names. */
function keepAccounts(upper: string, tree: string): void {
  for (const path of ['etc/passwd', 'etc/group']) {
    const content = readFromStack([{ path: upper }], path);
    if (!content) continue;
    fs.mkdirSync(join(tree, 'etc'), { recursive: true });
    fs.writeFileSync(join(tree, path), content);
    fs.chmodSync(join(tree, 'etc'), 0o755);
    fs.chmodSync(join(tree, path), 0o644);
  }
}

/** Where a makefile installs when it ignores DESTDIR. */
const SYSTEM_FOLDERS = ['usr', 'etc', 'opt', 'srv', 'root'];

/** Moves what was installed without DESTDIR to install_root, unless that has it too. Returns the warnings. */
export function adoptStrays(upper: string): string[] {
  const taken: Bytes[] = [];
  // A symlink in a folder's place would lead to the host.
  function isWay(folder: Bytes): boolean {
    if (!lstat(pathIn(upper, folder))) fs.mkdirSync(pathIn(upper, folder), 0o755);
    return lstat(pathIn(upper, folder))!.isDirectory();
  }
  for (const top of SYSTEM_FOLDERS.filter((name) => lstat(join(upper, name))?.isDirectory())) {
    for (const { type, path: inner } of [...scanTree(join(upper, top))]) {
      const path = `${top}/${inner}`;
      const meant = path.replace(/^root\/(\.local\/|(?=bin\/))/, 'usr/');
      if (
        type === 'directory' ||
        type === 'whiteout' ||
        SCRATCH.test(meant) ||
        ACCOUNT_FILES.test(path) ||
        path === 'etc/shells'
      )
        continue;
      const to = `install_root/${meant}`;
      if (!foldersTo(to).every(isWay)) continue;
      if (lstat(pathIn(upper, to))) {
        fs.unlinkSync(pathIn(upper, path));
        continue;
      }
      fs.renameSync(pathIn(upper, path), pathIn(upper, to));
      taken.push(path);
    }
  }
  return taken.length > 0
    ? [`the makefile installs without DESTDIR, so the package gets what it wrote to the system: ${somePaths(taken)}`]
    : [];
}

export async function takeResult(
  work: Work,
  upper: string,
  action: BuildAction,
  database: string[],
): Promise<Pick<Made, 'tree' | 'warnings'>> {
  const tree = takeOutput(work, upper, action.output, action.mayBeEmpty);
  await removeTree(...[...WORK_FOLDERS, action.output].map((name) => join(upper, name)));
  const strays = action.output === 'install_root' ? strayFiles(upper, database) : [];
  if (!tree) throw nothingInstalled(action, strays);
  if (action.output === 'install_root') keepAccounts(upper, tree);
  const warnings =
    strays.length > 0 ? [`installed outside /install_root, and so not in the package: ${someOf(strays, 20)}`] : [];
  return { tree, warnings };
}

function strayFiles(upper: string, database: string[]): string[] {
  const files = [...scanTree(upper)].filter(
    ({ type, path }) => type !== 'directory' && type !== 'whiteout' && !SCRATCH.test(path) && !ACCOUNT_FILES.test(path),
  );
  return files
    .map(({ path }) => `/${toText(path)}`)
    .filter((path) => !database.some((folder) => path.startsWith(`/${folder}/`)));
}

function nothingInstalled(action: BuildAction, strays: string[]): MplayerError {
  if (action.output === 'output')
    return new MplayerError('nothing-installed', 'The build made no package', { hint: 'Read the log.' });
  return new MplayerError(
    'nothing-installed',
    `The build installed nothing in /install_root${strays.length > 0 ? `, but it wrote ${someOf(strays)}` : ''}`,
    { hint: 'The install target must honour DESTDIR, and a multipackager.sh must install under its first argument.' },
  );
}
