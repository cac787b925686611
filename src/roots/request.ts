/** What is asked of a root: requirements, and package files of the user's own. */
import fs from 'node:fs';
import { digestOfFile, type Digest } from '../../store/digest.ts';
import { needIds } from '../../store/ids.ts';
import type { Store } from '../../store/store.ts';
import type { LocalPackage } from '../contracts/manager.ts';
import type { Request, Requirement } from '../contracts/request.ts';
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

const [RUN_TIME, FROM_BACKPORTS] = ['run-time ', 'from backports'];

/** As the lock file has it. */
export function requestLines(request: Request): string[] {
  const { required, optional, conflicts, local } = canonicalRequest(request);
  return [
    ...required,
    ...optional.map((text) => RUN_TIME + text),
    ...conflicts.map((text) => `conflict ${text}`),
    ...local.map(({ name, sha256 }) => `local ${name} ${sha256}`),
    ...(request.backports ? [FROM_BACKPORTS] : []),
  ];
}

/** What such lines ask to have installed. */
export function requestIn(lines: string[], from: string): Request & { optional: Requirement[] } {
  const required = lines.filter(
    (line) => !isOptional(line) && !/^(conflict|local) /.test(line) && line !== FROM_BACKPORTS,
  );
  const optional = lines.filter(isOptional).map((line) => line.slice(RUN_TIME.length));
  const backports = lines.includes(FROM_BACKPORTS) || undefined;
  return { required: requirementsOf(required, from), optional: requirementsOf(optional, from), backports };
}

export const isOptional = (line: string): boolean => line.startsWith(RUN_TIME);

export function requirementsOf(texts: string[], from: string): Requirement[] {
  return texts.map((text) => ({ text, from }));
}

/** The package files of this run's builds that stay out of remote caches. So does a layer that installs one. */
export const PRIVATE_PACKAGES = new Set<Digest>();

/** Copies a file into the store. The digest is the copy's, so it holds even if the file changes meanwhile. */
export function storeLocalPackage(store: Store, name: string, file: string): LocalPackage {
  let sha256 = digestOfFile(fs.realpathSync(file));
  if (!store.hasBlob(sha256)) {
    needIds();
    const copy = store.temporaryPath();
    fs.copyFileSync(file, copy);
    fs.chownSync(copy, 0, 0);
    fs.chmodSync(copy, 0o644);
    sha256 = store.adoptBlob(copy, digestOfFile(copy));
  }
  return { name, sha256, size: fs.statSync(store.blobPath(sha256)).size };
}
