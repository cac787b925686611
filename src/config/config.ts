import type { Bind } from '../../layers/sandbox/namespace.ts';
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
  cacheLimit?: number;
  remoteCache?: string;
  downloadTimeoutMs: number;
}

export function defaultConfig(): Config {
  return {
    distros: [],
    pythonDistros: [],
    cachePath: '/var/opt/multipackager',
    workingPath: '/root/multipackager',
    mounts: [],
    mirrors: {},
    keyrings: {},
    snapshots: {},
    repositories: [],
    packageFolders: [],
    allowExpiredIndex: false,
    incremental: false,
    downloadTimeoutMs: 20_000,
  };
}

export function extraRepositories(config: Config, { type, release }: Triplet): ExtraRepository[] {
  return config.repositories.filter((line) => line.type === type && [release, '*'].includes(line.release));
}
