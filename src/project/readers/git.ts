/** What a checkout tells of its project: the version, the address, and who last worked on it. */
import { basename } from 'node:path';
import { toText } from '../../../layers/tree/entry.ts';
import { MplayerError } from '../../../store/error.ts';
import { findCheckout, trackedIn } from '../git/checkout.ts';
import { lastOf } from '../git/config-file.ts';
import { gitConfigOf } from '../git/config.ts';
import type { Remember } from '../git/head.ts';
import { positionOf } from '../git/refs.ts';
import { HostFiles } from '../host-files.ts';
import type { Project } from '../project.ts';
import { preReleaseOf } from '../../text/version.ts';
import type { Version } from './fields.ts';

export interface GitFacts {
  /** Its release is empty when no tag gives one. */
  version?: Version;
  tag?: string;
  author?: string;
  homepage?: string;
  /** The name and the address in its configuration. */
  user?: { name?: string; email?: string };
  warning?: string;
}

const plain = (text: string): string => text.toLowerCase().replace(/^lib|[^a-z0-9]/g, '');

/** The version that a tag names. In a repository of several projects, it must bear one of the `names`. */
export function versionInTag(tag: string, names: string[], mustBeNamed = false): string | undefined {
  for (const { index } of tag.slice(0, 100).matchAll(/(?<!\d)\d/g)) {
    const [prefix, rest] = [tag.slice(0, index), tag.slice(index)];
    const name = plain(prefix.replace(/(?<![a-z])(v|r|ver|version|rel|releases?|stable|upstream)(?![a-z])/gi, ''));
    if (!(name ? names.map(plain).includes(name) : !mustBeNamed) || !/^\d[\w.+~-]{0,40}$/.test(rest)) continue;
    return rest.replace(/^[\d._-]*\d/, (numbers) => numbers.replace(/[_-]/g, '.'));
  }
  return undefined;
}

/** Which of a repository's tags' versions count. No commit's id does, nor a date or a build's number beside dotted versions. */
export function withoutStrays(versions: (string | undefined)[]): boolean[] {
  const isDotted = versions.some((one) => /^\d{1,4}\./.test(one ?? ''));
  const isStray = (one: string): boolean => /^(?=.*[a-f])[\da-f]{7,40}$/.test(one) || (isDotted && /^\d{5}/.test(one));
  return versions.map((one) => one !== undefined && !isStray(one));
}

/** The page of a remote on a server, without its credentials. */
export function pageOfRemote(url: string): string | undefined {
  const [, host, path] =
    /^(?:(?:https?|git|ssh):\/\/(?:[^/]*@)?|[\w.-]+@)((?:[a-z\d-]+\.)+[a-z]{2,})[:/](?!\d+\/)\/?([\w~][\w.~/-]*?)(?:\.git)?\/?$/i.exec(
      url,
    ) ?? [];
  return host && `https://${host}/${path}`;
}

/** Of several tags on one commit, the release is meant, and then the highest. */
function latest(versions: [tag: string, version: string][]): [string, string] | undefined {
  const stage = (version: string): number => (preReleaseOf(version) ? 0 : 1);
  return versions.sort(([, a], [, b]) => stage(a) - stage(b) || a.localeCompare(b, 'en', { numeric: true })).at(-1);
}

async function read(project: Project, name: string, remember: Remember): Promise<GitFacts> {
  const host = new HostFiles();
  const checkout = findCheckout(host, project.folder, true);
  const config = gitConfigOf(host, checkout);
  const user = { name: lastOf(config, 'user.name'), email: lastOf(config, 'user.email') };
  const whole = checkout && positionOf(checkout);
  if (!whole) return { user };
  const inner = checkout.prefix !== '';
  // A download in a home folder that is under git is no part of that.
  if (inner && trackedIn(host, checkout).length === 0) return { user };
  const remote = config.find(([key]) => key === 'remote.origin.url')?.[1] ?? '';
  const names = [name, basename(project.folder), ...(inner ? [] : [basename(remote, '.git')])];
  const versionOf = (tag: string): string | undefined => versionInTag(tag, names, inner);
  const versions = whole.tags.map(([tag]) => versionOf(toText(tag).slice('refs/tags/'.length)));
  const counts = withoutStrays(versions);
  const position = { ...whole, tags: whole.tags.filter((_, place) => counts[place]) };
  const { tags, commits, author } = await remember('git', position, async () =>
    (await import('../git/nearest-tag.ts')).standingOf(checkout, position),
  );
  const [tag, release = ''] = latest(tags.map((one) => [one, versionOf(one)!])) ?? [];
  const cut = !tag && position.shallow.length > 0;
  return {
    version: { release, after: commits > 0 ? { commits, id: position.commit.slice(0, 7) } : undefined },
    tag,
    author,
    homepage: inner ? undefined : pageOfRemote(remote),
    user,
    warning: cut ? 'this shallow clone has no tag to give the version. `git fetch --unshallow` brings them' : undefined,
  };
}

/** A project that is in no checkout has only the user. */
export async function gitFactsOf(project: Project, name: string, remember: Remember): Promise<GitFacts> {
  try {
    return await read(project, name, remember);
  } catch (error) {
    if (!(error instanceof MplayerError)) throw error;
    return { warning: `${error.message}, so no tag gives the version. ${error.hint}` };
  }
}
