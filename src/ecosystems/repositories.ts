/** What the package managers share about repositories: their addresses, and what can be wrong with one. */
import { MplayerError } from '../../store/error.ts';
import type { ExtraRepository } from '../config/config.ts';
import type { Origin } from '../contracts/manager.ts';
import { withoutCredentials } from '../net/url.ts';

/** The mirror that had the package, if it is among them: its fallbacks are not asked for what it has dropped. */
export function preferUsed(urls: string[], origin: Origin): string[] {
  const used = urls.filter((url) => withoutCredentials(url) === origin.url);
  return used.length > 0 ? used : urls;
}

/** For repositories that go by their address. A lock file holds no local path, so there a folder's is named `local`. */
export function isRepository(url: string, { repository }: Origin): boolean {
  return repository === 'local' ? url.startsWith('file:') : withoutCredentials(url) === repository;
}

/** For a `repository:` line that cannot be read. */
export function badLine({ where }: ExtraRepository, cause: string, hint: string): MplayerError {
  return new MplayerError('bad-config', `${where}: ${cause}`, { hint, usage: true });
}

export function noRepository(url: string, hint = 'Use a mirror that is complete.', name?: string): MplayerError {
  const what = name ? `repository ${name}` : 'repository';
  return new MplayerError('no-repository', `No ${what} at ${withoutCredentials(url)}`, { hint });
}

/** `says` is what its line has. */
export function uncheckedWarning(url: string, says = 'trusted=yes'): string {
  return `Signatures of ${withoutCredentials(url)} are not checked: its repository: line says ${says}`;
}

/** `remedy` is what the repository must be made with. */
export function weakIndex(name: string, remedy = 'SHA-256 sums'): MplayerError {
  return new MplayerError('weak-index', `The index gives no SHA-256 for ${name}`, {
    hint: `Make the repository again with ${remedy}.`,
  });
}

export function notInStore(what: string, hint = 'Run `mplayer lock` or a build once with the network.'): MplayerError {
  return new MplayerError('offline', `Missing from the store, and --offline forbids fetching it: ${what}`, { hint });
}
