/** A graph of locked packages, and requirements as pip writes them. */
import { asText, textsOf } from '../../../project/manifests.ts';
import { isCommit, repositoryOf } from '../checkouts.ts';

/** All that a `build-system.requires` stands for. An earlier setuptools asks for wheel only when it runs. */
export function withWheel(requires: string[]): string[] {
  const all = requires.length > 0 ? requires : ['setuptools>=40.8.0'];
  return all.some((text) => /^setuptools(?![\w-])/.test(text)) ? [...all, 'wheel'] : all;
}

export interface Edge {
  name: string;
  /** Where the lock file has several. */
  version?: string;
  marker?: string;
  extras?: string[];
}

export interface Node {
  name: string;
  version: string;
  marker?: string;
  /** The SHA-256 of each of its files. */
  sums: string[];
  needs: Edge[];
  extras: Record<string, Edge[]>;
  /** It is the project's own, in this folder. */
  folder?: string;
  /** It comes from here, and not from an index. */
  address?: string;
  /** The address is a git repository's, and the package is in this folder of this commit. */
  commit?: string;
  within?: string;
  /** The index that the lock file has for it. */
  index?: string;
}

export interface Graph {
  nodes: Node[];
  /** Without them, every node whose marker holds is wanted. */
  roots?: Edge[];
}

export const plainName = (name: unknown): string =>
  asText(name)
    .toLowerCase()
    .replace(/[-_.]+/g, '-');

export const sumsIn = (texts: unknown[]): string[] =>
  textsOf(texts).flatMap((text) => /^(?:sha256:)?([0-9a-f]{64})$/.exec(text)?.[1] ?? []);

/** A node's fields for a package from git. One that cannot be fetched gets only its address, for the error. */
export function fromGit(
  address: unknown,
  commit: unknown,
  folder?: unknown,
): Pick<Node, 'address' | 'commit' | 'within'> {
  const [url, within] = [repositoryOf(asText(address)), asText(folder)];
  const isSound = url && isCommit(asText(commit)) && !/^\/|(^|\/)\.\.(\/|$)/.test(within);
  return isSound ? { address: url, commit: asText(commit), within } : { address: asText(address) };
}

/** A requirement as PEP 508 writes it. */
export function edgeOf(text: string): Edge {
  const [, name, extras = '', marker] = /^\s*([\w.-]*)\s*(?:\[([^\]]*)\])?[^;]*(?:;(.*))?/s.exec(text)!;
  return {
    name: plainName(name),
    extras: extras
      .split(/[\s,]+/)
      .filter(Boolean)
      .map(plainName),
    marker: marker?.trim(),
  };
}

/** Requirements that are each one version with its sums, or one commit. Nothing for any others. */
export function pinnedGraph(text: string): Graph | undefined {
  const lines = text
    .replace(/\\\n/g, ' ')
    .split('\n')
    .map((line) => line.replace(/(^|\s)#.*/, '').trim());
  const nodes: Node[] = [];
  for (const line of lines.filter(
    (one) =>
      one &&
      !/^(--?([if]|(extra-)?index-url|find-links|no-index|trusted-host|(no|only|prefer)-binary|pre|require-hashes)\b|(-e +)?(file:)?\.$)/.test(
        one,
      ),
  )) {
    const [requirement = '', ...hashes] = line.split(/\s--hash[= ]/);
    const [, version, address] = /^[\w.-]+(?:\[[^\]]*\])? *(?:===? *([\w.!+-]+)|@ *(\S+))/.exec(requirement) ?? [];
    const [, repository, commit, fragment] = /^git\+([^#]+)@([0-9a-f]{40,64})(?:#(.*?))?;?$/.exec(address ?? '') ?? [];
    if ((!version && !address) || (hashes.length === 0 && !commit)) return undefined;
    // resolve.py notes the version there.
    const more = new URLSearchParams(fragment?.replaceAll('+', '%2B'));
    const { name, marker } = edgeOf(requirement);
    nodes.push({
      name,
      version: version ?? /^\w[\w.!+-]*$/.exec(more.get('version') ?? '')?.[0] ?? '0',
      marker,
      address,
      ...(commit && fromGit(repository, commit, more.get('subdirectory'))),
      sums: sumsIn(hashes.map((one) => one.trim())),
      needs: [],
      extras: {},
    });
  }
  return { nodes };
}
