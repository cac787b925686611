/** A site's settings: what this run says, over what the site remembers. */
import { MplayerError, usageError } from '../../../store/error.ts';
import type { Identity } from '../../contracts/repository.ts';
import { SITE_NAME } from '../../text/site-names.ts';
import type { Settings } from './record.ts';

export interface Wishes {
  channel: string;
  name?: string;
  url?: string;
  /** For the channel. 0 is no bound. */
  keep?: number;
}

export function requireUrl({ url }: Wishes, before?: Settings): string {
  const known = url ?? before?.url;
  if (known !== undefined) return known;
  throw usageError(
    'A new site needs the address at which its users will find it',
    'Write --url https://example.org/packages.',
  );
}

/** apt stops at a repository whose origin has changed, and the set-up packages bear the name. */
export function requireSameName({ name }: Wishes, before?: Settings): void {
  if (before && name !== undefined && name !== before.name)
    throw new MplayerError(
      'bad-site',
      `The site's name is ${before.name}, and its clients would not follow it to ${name}`,
      { hint: 'Leave out --name, or publish to a new folder.', usage: true },
    );
}

function nameAfter({ source }: Identity): string {
  const name = source.toLowerCase().replace(/[^a-z0-9.+-]+/g, '-');
  if (SITE_NAME.test(name)) return name;
  throw usageError(`A site cannot be named ${source}, as its first package is`, 'Give it a name with --name.');
}

/** `first` is the first package, which names a new site. */
export function settingsOf(wishes: Wishes, before?: Settings, first?: Identity): Omit<Settings, 'keys'> {
  requireSameName(wishes, before);
  const { channel, keep = before?.keep[channel] ?? 0 } = wishes;
  const bounds = Object.entries({ ...before?.keep, [channel]: keep }).filter(([, number]) => number > 0);
  return {
    name: before?.name ?? wishes.name ?? nameAfter(first!),
    url: requireUrl(wishes, before),
    keep: Object.fromEntries(bounds),
  };
}
