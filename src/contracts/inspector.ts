import { INPUTS, type Job } from '../../layers/sandbox/job.ts';
import type { Bind } from '../../layers/sandbox/mount.ts';
import { MplayerError } from '../../store/error.ts';
import type { Config } from '../config/config.ts';
import type { LocalPackage, ManagerWork } from './manager.ts';
import type { Request, Requirement } from './request.ts';
import type { UpstreamSource } from './upstream.ts';

/** Where a query's job writes its answer. */
export const ANSWER = `${INPUTS}/answer/text`;

/** Where a query's job finds the files of the host that it is given. Only root can read them. */
export const GIVEN = '/given';

/** Files of the host, by the names that a job knows them by. */
export type HostPaths = Record<string, string>;

/** A query's job has ended with an error of its own. */
export class QueryFailed extends MplayerError {
  constructor(
    message: string,
    /** The end of what its programs printed. */
    readonly said: string,
  ) {
    super('bad-input', message, { hint: 'Correct the file; the log has the details.' });
  }
}

/** Work on the host whose answer is cached. */
export interface Errand<Value> {
  /** With `inputs`, it makes the key. */
  name: string;
  inputs: object;
  /** What the user is told while it runs. */
  activity: string;
  answer(work: ManagerWork): Promise<Value>;
}

/** A step that a format adds to the pipeline. */
export interface FormatStep {
  name: string;
  /** What it makes, as the reason for a miss. */
  what: string;
  job: Job;
  /** The top-level folder in which the job leaves its result. mplayer creates it empty. */
  output: string;
  /** Folders of the host, of which it reads only what the job names by its hash. No remote cache gets the result. */
  binds?: Bind[];
  /** Thrown when the job fails or leaves nothing. */
  failure: MplayerError;
  /** Thrown in place of running a job that needs the network, under --offline. */
  offline: MplayerError;
}

/** Lets a format look into files that are no part of a project's source, such as a signed tarball. */
export interface Examiner {
  readonly config: Config;
  warn(text: string): void;
  notice(text: string): void;
  /** Runs a job on the toolchain and the packages in `tools`, and returns what it wrote to ANSWER. */
  examine(what: string, job: Job, files: HostPaths, tools?: string[]): Promise<string>;
}

/**
 * Lets a format read a project with the target's own tools, and make what its dependencies need. It stands on a root:
 * at first the toolchain and the rule's tools. Everything is cached. What it adds is in no lock file, and no part of
 * the project's build root.
 */
export interface Inspector extends Examiner {
  readonly offline: boolean;
  /** The paths of the source's files. */
  sourceFiles(): Promise<string[]>;
  /**
   * Runs a job, with the source in /project on request, and returns what it wrote to ANSWER. With `git`, it may ask
   * git, which then has every version of the files in `older`. Without, it may get `files` in GIVEN.
   */
  query(
    what: string,
    job: Job,
    options?: { source?: boolean; git?: boolean; older?: string[]; files?: HostPaths },
  ): Promise<string>;
  /** Whether the project is a checkout, and its files ask git about it. */
  asksGit(): Promise<boolean>;
  /** The package files that the project brings. */
  localPackages(): Promise<LocalPackage[]>;
  /** Those of the requirements that no repository can meet. */
  missing(requirements: Requirement[]): Promise<string[]>;
  /** An errand whose answer stands until the index is fetched again, such as a question to a server. */
  lookUp<Value>(errand: Errand<Value>): Promise<Value>;
  /** An errand that runs programs of the tools root. */
  askTools<Value>(errand: Errand<Value>): Promise<Value>;
  /** The files of a source package that the repositories have, whose version starts so, less its epoch. */
  published(name: string, version: string): Promise<UpstreamSource[]>;
  /** Fetches those that are remote, and checks their sums. */
  pathsOf(sources: UpstreamSource[]): Promise<HostPaths>;

  /** Stands on the toolchain alone, which all projects share. */
  onToolchain(): Inspector;
  /** Stands on this root with more packages. */
  withPackages(request: Request): Promise<Inspector>;
  /** Stands on this root with the sources that the description will name. */
  withUpstream(sources: UpstreamSource[]): Promise<Inspector>;
  /** Stands on this root with another recipe's sources. No lock file pins them. */
  withSources(sources: UpstreamSource[]): Promise<Inspector>;
  /** Stands on this root with a step's result. */
  withStep(step: FormatStep): Promise<Inspector>;
  /** The files that the last step left in /output. */
  outputs(): Promise<HostPaths>;
  /** A file that the last step left in /output, as the local package `name`. */
  takePackage(name: string, isWanted: (file: string) => boolean): Promise<LocalPackage | undefined>;
}
