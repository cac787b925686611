import type { Job } from '../../layers/sandbox/job.ts';
import type { Blueprint, Listed, Renderer } from '../package/model.ts';
import type { Project } from '../project/project.ts';
import type { Reader } from '../project/reader.ts';
import type { About, Inferred } from '../project/readers/fields.ts';
import type { Triplet } from '../triplet.ts';
import type { Compilers } from './compilers.ts';
import type { Use } from './language.ts';
import type { Inspector } from './inspector.ts';
import type { Modules } from './modules.ts';
import type { Need, Providers, Want } from './need.ts';
import type { Telling } from './release.ts';
import type { SourceAction } from './source-package.ts';
import type { Request, Requirement } from './request.ts';
import type { Upstream, UpstreamSource } from './upstream.ts';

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

export interface BuildAction extends Telling {
  job: Job;
  /** The top-level folder for its result, which mplayer creates empty: installed files, or finished packages. */
  output: 'install_root' | 'output';
  /** Inputs that are in the job already, by a name that reads well in the reason for a miss. */
  facts?: Record<string, string | number>;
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
  /** What it writes to the system's folders counts as installed. */
  adopts?: true;
  /** Its products are kept aside, with all that these patterns match. This and the next are in no key. */
  keeps?: string[];
  /** The project lists files, so it need not install any. */
  mayBeEmpty?: boolean;
  /** Its questions to git are about what it fetches, and not about the project's folder. */
  withoutHistory?: boolean;
  /** The language's project that mplayer's own rule builds. */
  language?: Use;
  /** Other languages' projects that its script builds for that one. */
  parts?: Use[];
  /** The start of its job, which sets the flags. A language's dependencies are compiled after the same. */
  setting?: Pick<Job, 'script' | 'env'>;
  /** Paths of the source that its copy lacks. */
  without?: string[];
}

/** Lets mplayer find the packages for what a project lacks. */
export interface Search {
  providers: Providers;
  /** What is known before any attempt to build. A failed attempt adds to it. */
  wants: Want[];
  /** Without this, only those wants are met. */
  guesses: boolean;
  /** The rule that builds, for a project whose optional features mplayer chooses. `top` is the folder of its file. */
  chooses?: { rule: string; top: string };
  /** Optional features that stay off. */
  without?: string[];
  /** `reads` asks for the built files' needs too, besides these. `assumesBase` leaves out the packages of the base. */
  runtime?: { wants: Want[]; reads: boolean; assumesBase: boolean };
  /** How to ask for the package that meets a need, where its name alone will not do. */
  packageFor?(need: Need, name: string): string;
  /** The folders of submodules that have no files. */
  emptySubmodules?: string[];
}

/** How the build's result becomes packages. */
export interface Wrapping {
  project: Omit<Blueprint, 'epoch'>;
  renderer(): Promise<Renderer>;
  /** The run-time dependencies that its settings name. One that `isFirm` is an error when no package meets it. */
  named: (Requirement & { isFirm: boolean })[];
  /** The packages, commands and paths that its users get elsewhere. */
  external: string[];
}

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
  /** Absent when the build leaves finished packages. */
  package?: Wrapping;
  /** For packaging that builds by itself. Any other project's source package is its renderer's. */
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
  /** The sections that mplayer.toml may have: the names of all the ecosystems and their distributions. */
  sections: string[];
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
  /** Its source is without what git ignores. */
  bare?: boolean;
  describe(inspector: Inspector): Promise<Description> | Description;
}

/** What a reader adds to the description of a wrapped project. */
export interface Said extends Pick<Description, 'dependencies' | 'declareIn' | 'fileNames' | 'makes'> {
  /** As in a blueprint. */
  own: unknown;
  name?: string;
  listed?: Listed[];
  named?: string[];
  skipped?: string[];
  /** The fields that it has, as it has them. */
  states?: Partial<Record<keyof About, string>>;
  /** The run-time dependencies are read from the built files. */
  findsDepends?: boolean;
  /** The package step needs the whole project, as the build left it. */
  readsProject?: boolean;
  /** In place of the format's, and added to the format's. */
  conventions?: string;
  env?: Record<string, string>;
}

/** A packaging file, or a Python project's settings, as far as the host can read them. */
export interface Reading extends Pick<Plan, 'nameScope' | 'fileNames' | 'epoch'> {
  path: string;
  origin: 'file' | 'python';
  /** A whole description is for a file that turns out to need its own commands. */
  describe(inspector: Inspector): Promise<Said | Description> | Said;
}

/** A project's own packaging file. */
export interface Packaging {
  path: string;
  name?: string;
  /**
   * `only` they can build it; with a source they are `whole`; there are `some`; it has `none`; or its kind `never` has
   * any, whatever --native says.
   */
  commands: 'only' | 'whole' | 'some' | 'none' | 'never';
  native(): Promise<Plan>;
  /** `python` is the file that builds a Python project. */
  read(python?: string): Promise<Reading>;
}

/** How a triplet's wrapped projects are built. */
export interface Conventions extends Pick<Plan, 'nameScope' | 'toolchain'> {
  /** The sections of mplayer.toml that apply, the most general first. */
  sections: string[];
  /** Packages for a rule's tools, where those differ from the providers'. */
  tools?: Providers;
  /** Its packages must not depend on what every system has. */
  assumesBase: boolean;
  /** Those that run although the project has a packaging file. */
  passes: string[];
  /** For the rule's job. rules/flags.sh says what the script does. */
  script: string;
  env: Record<string, string>;
  /** Reads a dependency of mplayer.toml, in the package manager's own syntax. */
  requirements(text: string, file: string, line: number): string[];
}

/** A package format. Its functions only read files. Every job also gets SOURCE_DATE_EPOCH. */
export interface Format {
  find(project: Project, triplet: Triplet, options: PlanOptions): Packaging | undefined;
  /** Whether a Python project has multipackager's settings for this format. */
  hasPythonSettings(project: Project): boolean;
  /** Reads those, for a project without a packaging file. `file` builds it. */
  readPython(project: Project, triplet: Triplet, options: PlanOptions, file: string): Promise<Reading>;
  /** For a project that has neither. */
  warnOfUnused?(project: Project, options: PlanOptions): void;
  conventions(triplet: Triplet): Conventions;
  renderer(): Promise<Renderer>;
  /** Has the last word on every plan. */
  adapt?(plan: Plan, triplet: Triplet, options: PlanOptions): Promise<Plan>;
  providers: Providers;
  modules: Modules;
  compilers(): Promise<Compilers>;
  /** Reads the value of --with. */
  requirements(text: string, triplet: Triplet): string[];
}
