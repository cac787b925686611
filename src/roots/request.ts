import type { Request, Requirement } from '../contracts/request.ts';
import type { LocalPackage } from '../contracts/manager.ts';
import { sortedSet } from '../text/words.ts';

/** A request without what cannot change its answer: order, repeats, and who asked. */
export interface CanonicalRequest {
  required: string[];
  optional: string[];
  conflicts: string[];
  local: LocalPackage[];
}

export function canonicalRequest({ required, optional = [], conflicts = [], local = [] }: Request): CanonicalRequest {
  const texts = sortedSet(required.map(({ text }) => text));
  return {
    required: texts,
    optional: sortedSet(optional.map(({ text }) => text)).filter((text) => !texts.includes(text)),
    conflicts: sortedSet(conflicts),
    local: local.toSorted((a, b) => (a.name < b.name ? -1 : 1)),
  };
}

/** As the lock file has it. */
export function requestLines(request: Request): string[] {
  const { required, optional, conflicts, local } = canonicalRequest(request);
  return [
    ...required,
    ...optional.map((text) => `run-time ${text}`),
    ...conflicts.map((text) => `conflict ${text}`),
    ...local.map(({ name, sha256 }) => `local ${name} ${sha256}`),
    ...(request.backports ? ['from backports'] : []),
  ];
}

export function requirementsOf(texts: string[], from: string): Requirement[] {
  return texts.map((text) => ({ text, from }));
}
