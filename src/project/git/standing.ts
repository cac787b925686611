/** How each file of a project stands with git, through submodules and other checkouts inside it. */
import { resolve } from 'node:path';
import { toText, type Bytes } from '../../../layers/tree/entry.ts';
import { expectedError, hasCode } from '../../../store/error.ts';
import type { HostFiles } from '../host-files.ts';
import { findCheckout, trackedIn, type Checkout } from './checkout.ts';
import { ignoreRules, rulesOf } from './ignore-rules.ts';
import type { Tracked } from './index-file.ts';

/** Without git, every file is `untracked`. */
export type Standing = 'tracked' | 'ignored' | 'untracked';

/** The part of a project that one checkout covers. */
export interface Part {
  /** Empty, or with a slash at its end. */
  folder: Bytes;
  checkout: Checkout;
  tracked: Map<Bytes, Tracked>;
  ignores(path: Bytes): boolean;
}

export interface GitView {
  /** The innermost first. */
  parts: Part[];
  /** What could not be read. */
  warnings: string[];
  standingOf(path: Bytes): Standing;
}

/**
 * `marks` are the paths of all that is named .git or .gitignore in the project. With `alwaysListed`, the latter count
 * where there is no repository too.
 */
export function gitViewOf(host: HostFiles, project: string, marks: Bytes[], alwaysListed = false): GitView {
  const foldersWith = (name: string): Bytes[] =>
    marks.filter((path) => `/${path}`.endsWith(`/${name}`)).map((path) => path.slice(0, -name.length));
  const lists = foldersWith('.gitignore');
  const parts: Part[] = [];
  const warnings: string[] = [];

  function standingOf(path: Bytes): Standing {
    const around = parts.filter(({ folder }) => path.startsWith(folder));
    // A checkout inside another speaks for its files only as that one's submodule.
    const isSubmodule = ({ folder }: Part, { tracked, folder: outer }: Part): boolean =>
      tracked.has(folder.slice(outer.length, -1));
    const part = around.findLast((one, place) => place === 0 || !isSubmodule(around[place - 1]!, one));
    if (!part) return listed?.(path) ? 'ignored' : 'untracked';
    const inner = path.slice(part.folder.length);
    if (part.tracked.has(inner)) return 'tracked';
    const ignores = (one: Part): boolean => one.ignores(path.slice(one.folder.length));
    return ignores(part) || ignores(around[0]!) ? 'ignored' : 'untracked';
  }

  function add(folder: Bytes): void {
    const checkout = findCheckout(host, resolve(project, toText(folder)), folder === '');
    if (!checkout) return;
    const tracked = new Map(trackedIn(host, checkout).map((entry) => [entry.path, entry]));
    const own = lists.filter((list) => list.startsWith(folder)).map((list) => list.slice(folder.length));
    const ignores = ignoreRules(host, checkout, own);
    // A project in a folder that a repository ignores, such as a download in a home folder, is no part of that.
    if (tracked.size > 0 || !ignores('')) parts.unshift({ folder, checkout, tracked, ignores });
  }

  for (const folder of [...new Set(['', ...foldersWith('.git')])].sort()) {
    try {
      add(folder);
    } catch (thrown) {
      // The view is remembered, so a passing fault of the machine must not shape it.
      const error = hasCode(thrown, 'bad-input', 'EACCES') && expectedError(thrown);
      if (!error) throw thrown;
      warnings.push(`${error.message}. The build goes on as if there were no git. ${error.hint}`);
    }
  }
  const listed = alwaysListed && parts.at(-1)?.folder !== '' ? rulesOf(host, project, lists) : undefined;
  return { parts, warnings, standingOf };
}
