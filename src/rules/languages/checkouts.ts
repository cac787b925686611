/** Dependencies from git, for the languages whose clients would run a dependency's code to fetch one. */
import { digestOf, hexOf } from '../../../store/digest.ts';
import type { Item } from '../../contracts/language.ts';
import type { Need } from '../../contracts/need.ts';
import { script } from '../../contracts/script.ts';
import { shellWord } from '../../text/words.ts';
import checkOut from './check-out.sh';

/** An item with a commit is a folder with that commit's files. */
export interface Checkout extends Item {
  commit?: string;
}

/** Nothing for what git cannot reach without the user's keys. A host that is named for SSH is asked over HTTPS. */
export function repositoryOf(address: string): string | undefined {
  const url = address
    .replace(/^git\+/, '')
    .replace(/^(?:ssh:\/\/)?[\w.-]+@([\w.-]+)(?::\d+\/|[:/])/, 'https://$1/')
    .replace(/^ssh:/, 'https:');
  return /^(https?|git):\/\/[^\s/-]\S*$/.test(url) ? url : undefined;
}

export const isCommit = (text: string): boolean => /^[0-9a-f]{7,64}$/.test(text);

export function checkoutOf(name: string, version: string, url: string, commit: string): Checkout {
  const path = `.commits/${hexOf(digestOf(`${url}#${commit}`))}`;
  return { name, version, sum: `git:${commit}`, path, url, commit };
}

/** The start of a fetch job that has such items, and the program that it needs. */
export function checkoutsFor(items: Checkout[]): { script: string; needs: Need[] } {
  const calls = items.flatMap(({ path, url, commit }) =>
    commit ? `check_out ${[path, url!, commit].map(shellWord).join(' ')}\n` : [],
  );
  if (calls.length === 0) return { script: '', needs: [] };
  return { script: script(checkOut) + calls.join(''), needs: ['command(git)'] };
}
