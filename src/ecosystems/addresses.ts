/** Finds, among the configured addresses, those that a package's origin means. */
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
