/** A graph of locked packages, and requirements as pip writes them. */
import { asText, textsOf } from '../../../project/manifests.ts';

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

/** Requirements that are each one version with its sums. Nothing for any others. */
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
    if ((!version && !address) || hashes.length === 0) return undefined;
    const { name, marker } = edgeOf(requirement);
    nodes.push({
      name,
      version: version ?? '0',
      marker,
      address,
      sums: sumsIn(hashes.map((one) => one.trim())),
      needs: [],
      extras: {},
    });
  }
  return { nodes };
}
