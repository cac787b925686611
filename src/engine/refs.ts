/** The refs that the pipeline keeps. Their names and data are part of the store's format. */
import { digestOf, hexOf, type Digest, type Key } from '../../store/digest.ts';
import type { Request } from '../contracts/request.ts';
import type { Triplet } from '../triplet.ts';

/** A step's place in the pipeline. `format` stands for any FormatRole, and `language` for any LanguageRole. */
const ROLES = [
  'tools',
  'base',
  'toolchain',
  'rule-tools',
  'format',
  'compilers',
  'deps',
  'language',
  'source',
  'upstream',
  'build',
  'files',
  'package',
  'source-package',
  'test-install',
  'repo-tools',
] as const;

/** The name of a step that a format adds. */
export type FormatRole = string & { readonly of: 'format' };
/** A step for the dependencies from a language's registry. */
export type LanguageRole = `deps ${string}`;
export type Role = Exclude<(typeof ROLES)[number], 'format' | 'language'> | FormatRole | LanguageRole;

export const isOfLanguage = (role: Role): boolean => role.startsWith('deps ');

/** Such a step does not stand on the root. */
export const isDownload = (role: Role): boolean => role === 'upstream' || role.endsWith(' downloads');

export function placeOf(role: Role): number {
  return ROLES.indexOf(ROLES.find((known) => known === role) ?? (isOfLanguage(role) ? 'language' : 'format'));
}

export function stepName(role: Role): string {
  return role === 'rule-tools' || role === 'compilers' || isOfLanguage(role) ? 'deps' : role;
}

export interface PastStep {
  role: Role;
  key: Key;
  digest: Digest;
  /** The mplayer that asked for this key. */
  by?: string;
}

/** One request of a build's environment. Each is met by one layer, or for deps by several. */
export interface Tier {
  role: Role;
  request: Request;
}

/** A ref's `scope` is a triplet's name, or this for the tools root. */
export const TOOLS_SCOPE = 'tools';

export interface IndexRef {
  scope: string;
  key: Key;
  /** The hash of the repositories' configuration. */
  sources: Key;
}

export interface BaseRef {
  scope: string;
  triplet: Triplet;
  steps: PastStep[];
}

export interface ImportRef {
  scope: string;
  key: Key;
}

/** Of a project's last build, for its shell. */
export interface Failure {
  message: string;
  /** Up to the one that failed. */
  commands: string[];
}

export interface ProjectRef extends BaseRef {
  folder: string;
  tiers: Tier[];
  /** The steps that an update has made stale. */
  stale?: Key[];
  /** The root that --noclean kept. */
  kept?: string;
  failure?: Failure;
  workspace?: Digest;
  compilerCache?: string[];
  /** Its lock file decides its packages, so an update changes nothing for it. */
  locked?: boolean;
}

/** What a project's lock file names for one triplet. */
export type LockRef = Pick<ProjectRef, 'scope' | 'folder' | 'steps' | 'locked'>;

export const indexRef = (scope: string): string => `index/${scope}`;
export const baseRef = (scope: string): string => `base/${scope}`;
export const importRef = (scope: string): string => `import/${scope}`;
export const projectRef = (scope: string, folder: string): string => `project/${scope}/${hexOf(digestOf(folder))}`;
export const lockRef = (scope: string, folder: string): string => `lock/${scope}/${hexOf(digestOf(folder))}`;
