import type { FileContent, Job } from '../../layers/sandbox/job.ts';
import type { Stack } from '../../layers/tree/stack.ts';
import type { Digest } from '../../store/digest.ts';
import type { Inferred } from '../project/readers/fields.ts';
import type { Project } from '../project/project.ts';
import type { Reader } from '../project/reader.ts';
import type { Triplet } from '../triplet.ts';
import type { Compilers } from './compilers.ts';
import type { Use } from './language.ts';
import type { Inspector } from './inspector.ts';
import type { Need, Providers, Want } from './need.ts';
import type { SourceAction } from './source-package.ts';
import type { Request, Requirement } from './request.ts';
import type { Upstream, UpstreamSource } from './upstream.ts';

/** Files for a package step's job that only the build's result can tell. */
export interface Completion {
  /** JSON of all that decides them besides the job and the layers. */
  inputs: unknown;
  /**
   * `built` has install_root, and etc/passwd and etc/group if the build changed them. It only reads files. A cross build's
   * root has the libraries for those in a folder named `target`, such as aarch64-linux-gnu.
   */
  run(root: Stack, built: string, target?: string): Promise<Completed>;
}

export interface Completed {
  files: Record<string, FileContent>;
  warnings: string[];
  /**
   * For a job that leaves something slow to work out in RECURRING: the digest of all that this depends on in `built`.
   * While that, the root and the job stay the same, a later run finds the text among its files as `recurring`.
   */
  recurring?: Digest;
}

/** A job that leaves its result in one top-level folder, which mplayer creates empty. */
export interface Action {
  job: Job;
  /** `install_root` holds installed files, and `output` finished packages. */
  output: 'install_root' | 'output';
  /** Inputs that are in the job already, by a name that reads well in the reason for a miss. */
  facts?: Record<string, string | number>;
  completion?: Completion;
}

/** A further try of a build. It is a recipe of its own, and adds to the tries before it. */
export interface Retry {
  isCalledFor(log: string, failed: boolean): boolean;
  /** Added to the job's. */
  env: Record<string, string>;
  /** For a result that comes of it. */
  warning: string;
  /** When it fails too, the first failure is the one to show. */
  isFallback?: boolean;
  /** How it builds, where that can make a program less safe or less right. Then it needs --lenient. */
  risk?: string;
}

export interface BuildAction extends Action {
  /** Where it finds a writable copy of the source: `project`, or a folder under `build`. */
  sourcePath: string;
  /** Whether, with RESUME set, it continues from what the last build left in /project and /build. */
  resumable: boolean;
  /** Files, by their path from the root, that only list the source, and that no result depends on. */
  records?: string[];
  /** The first that is called for is made, one without a risk before any other. */
  retries?: Retry[];
  /** Warnings from the log of a build that succeeded. */
  remarks?(log: Buffer): Promise<string[]>;
  /** A package step that needs all that the build left. It runs within the build step, and fills its output. */
  pack?: Action;
  /** Its questions to git are about what it fetches, and not about the project's folder. */
  withoutHistory?: boolean;
  /** The language's project that mplayer's own rule builds. */
  language?: Use;
  /** The start of its job, which sets the flags. A language's dependencies are compiled after the same. */
  setting?: Pick<Job, 'script' | 'env'>;
  /** Paths of the source that its copy lacks. */
  without?: string[];
}

/** What built files need in order to run, and what their development files need. In the package manager's syntax. */
export interface RuntimePackages {
  main: string[];
  development: string[];
}

/** Lets mplayer find the packages for what a project lacks. */
export interface Search {
  providers: Providers;
  /** What is known before any attempt to build. A failed attempt adds to it. */
  wants: Want[];
  /** Asks for the built files' needs too, besides these. `assumesBase` leaves out the packages of the base. */
  runtime?: { wants: Want[]; assumesBase: boolean };
  /** How to ask for the package that meets a need, where its name alone will not do. */
  packageFor?(need: Need, name: string): string;
  /** The folders of submodules that have no files. */
  emptySubmodules?: string[];
}

export type { Inferred };

export interface Description {
  dependencies: Request;
  /** Where a build dependency is declared, as in `Build-Depends in debian/control`. */
  declareIn?: string;
  /** Without it, the build gets nothing that is not declared. */
  search?: Search;
  inferred?: Inferred[];
  /** All that it requires, for a project that knows more once its dependencies are installed. */
  askAgain?(inspector: Inspector): Promise<Requirement[]>;
  /** What the build finds in UPSTREAM. */
  upstream?: UpstreamSource[];
  /** Upstream's released tarballs on the host, which the folder stands for. What they hold is no secret. */
  archives?: string[];
  /** The files that it will deliver, or some of them, where that is known. */
  fileNames?: string[];
  /** The names of the packages that it will make, and those that they provide, where its packaging tells. */
  makes?: string[];
  build: BuildAction;
  /** Runs on the dependencies and the build's result. Absent when the build leaves finished packages. */
  package?: Action | ((depends: RuntimePackages) => Action);
  /** For packaging that builds by itself. Any other project's source package is the format's `wrapSource`. */
  source?(): Promise<SourceAction> | SourceAction;
}

export interface PlanOptions {
  revision: string;
  /** Whether a spec's or PKGBUILD's own commands build, where the command line says. */
  native?: boolean;
  upstream?: Upstream;
  network: boolean;
  aur: boolean;
  /** The values of --with, and whether run-time dependencies are installed. The pipeline applies both. */
  with: string[];
  runtimeDepends: boolean;
  /** Whether programs are stripped, and whether their symbols get packages. */
  strip: boolean;
  debug: boolean;
  reader: Reader;
  /** Of all the ecosystems: their and their distributions' names. */
  families: { sections: string[] };
  warn(text: string): void;
}

/** What is known from the project's files alone, before any download. */
export interface Plan {
  /** Triplets with the same scope would deliver files of the same names. */
  nameScope: string;
  /** As in Description. */
  fileNames?: string[];
  /** The time of the changelog's top entry. */
  epoch?: number;
  /** What every project of this format needs. */
  toolchain: string[];
  /** What its build rule needs. They get a layer between the toolchain and the project's own dependencies. */
  ruleTools: Requirement[];
  /** Its source is without what git ignores, and without mplayer.toml. */
  bare?: boolean;
  describe(inspector: Inspector): Promise<Description> | Description;
}

/** A package format. Every job also gets SOURCE_DATE_EPOCH. */
export interface Format {
  /** Throws when the project has no way to be built. It only reads files. */
  plan(project: Project, triplet: Triplet, options: PlanOptions): Plan | Promise<Plan>;
  providers: Providers;
  compilers(): Promise<Compilers>;
  /** Writes packaging that makes the finished packages again. Its script follows build/source-out/describe.sh. */
  wrapSource(triplet: Triplet, buildDepends: string[]): Promise<SourceAction>;
  /** Reads the value of --with. */
  requirements(text: string, triplet: Triplet): string[];
}
