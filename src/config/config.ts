import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import type { Bind } from '../../layers/sandbox/mount.ts';
import type { Limits } from '../../layers/work/work.ts';
import { ROOTLESS } from '../../store/ids.ts';
import type { Triplet } from '../triplet.ts';

/** A `repository:` line. Its words are read by the distribution's package manager. */
export interface ExtraRepository {
  type: string;
  release: string;
  words: string[];
  /** File and line, for errors. */
  where: string;
}

/** The global configuration. docs/configuration.md describes each key. */
export interface Config {
  /** The file that was named with --config. */
  file?: string;
  distros: Triplet[];
  pythonDistros: Triplet[];
  cachePath: string;
  workingPath: string;
  shell?: string;
  mounts: Bind[];
  /** By distribution type, without a final slash. Later ones are fallbacks. */
  mirrors: Record<string, string[]>;
  keyrings: Record<string, string[]>;
  snapshots: Record<string, string>;
  repositories: ExtraRepository[];
  packageFolders: string[];
  allowExpiredIndex: boolean;
  incremental: boolean;
  compilerCache: boolean;
  cacheLimit?: number;
  remoteCache?: string;
  pushPrivateDownloads: boolean;
  downloadTimeoutMs: number;
  limits: Limits;
  privateUsers: boolean;
}

/** One of the user's base directories. Their specification says to pass over a relative path. */
export function usersFolder(variable: string, usual: string): string {
  const named = process.env[variable] ?? '';
  return isAbsolute(named) ? named : join(homedir(), usual);
}

export function defaultPaths(): Pick<Config, 'cachePath' | 'workingPath'> {
  if (!ROOTLESS) return { cachePath: '/var/opt/multipackager', workingPath: '/root/multipackager' };
  const cachePath = join(usersFolder('XDG_CACHE_HOME', '.cache'), 'multipackager');
  return { cachePath, workingPath: join(cachePath, 'roots') };
}

export function defaultConfig(): Config {
  return {
    distros: [],
    pythonDistros: [],
    ...defaultPaths(),
    mounts: [],
    mirrors: {},
    keyrings: {},
    snapshots: {},
    repositories: [],
    packageFolders: [],
    allowExpiredIndex: false,
    incremental: false,
    compilerCache: false,
    pushPrivateDownloads: false,
    downloadTimeoutMs: 20_000,
    limits: {},
    privateUsers: false,
  };
}

export function extraRepositories(config: Config, { type, release }: Triplet): ExtraRepository[] {
  return config.repositories.filter((line) => line.type === type && [release, '*'].includes(line.release));
}
