/** The remote caches of one run. */
import { usageError } from '../../store/error.ts';
import { parseReference, type Reference } from '../../layers/oci/reference.ts';
import type { Arguments } from '../cli/syntax/command.ts';
import type { Config } from '../config/config.ts';
import type { Session } from '../engine/session.ts';
import { Puller } from './puller.ts';
import { Pusher } from './pusher.ts';
import { Remote } from './remote.ts';

export interface Caches {
  from: Reference[];
  to: Reference[];
  /** The destination is the configuration's, and was not asked for in this run. */
  standing: boolean;
}

export interface Sharing {
  puller: Puller;
  pushers: Pusher[];
}

function cacheAt(text: string, where: string): Reference {
  const reference = parseReference(text, where);
  if (reference.tag === undefined) return reference;
  throw usageError(`${where}: a cache has a tag for each layer, so it cannot be given one`, `Write ${reference.name}.`);
}

/** Each option replaces its half of `remote_cache:`. */
export function chooseCaches(args: Arguments, { remoteCache }: Config): Caches {
  const [, text, readOnly] = /^(.+?)(\s+read-only)?$/s.exec(remoteCache ?? '') ?? [];
  const configured = text ? [cacheAt(text, 'remote_cache')] : [];
  const named = (option: string, otherwise: Reference[]): Reference[] => {
    const texts = args.values(option);
    const all = texts.length > 0 ? texts.map((one) => cacheAt(one, `--${option}`)) : otherwise;
    return all.filter(({ kind }) => kind === 'layout' || !args.flag('offline'));
  };
  return {
    from: named('cache-from', configured),
    to: named('cache-to', readOnly ? [] : configured),
    standing: args.values('cache-to').length === 0,
  };
}

export function openSharing(session: Session, { from, to, standing }: Caches, lazy: boolean): Sharing {
  const remotes = new Map([...from, ...to].map((reference) => [reference.name, new Remote(reference, session)]));
  const remotesOf = (references: Reference[]): Remote[] => [
    ...new Set(references.map(({ name }) => remotes.get(name)!)),
  ];
  return {
    puller: new Puller(session.store, remotesOf(from), lazy),
    pushers: remotesOf(to).map((remote) => new Pusher(session, remote, !standing)),
  };
}
