/** What the stages of one triplet's run are given. */
import type { MplayerError } from '../../store/error.ts';
import type { ReportedFeature } from '../contracts/feature.ts';
import type { Format, Plan } from '../contracts/format.ts';
import type { Requirement } from '../contracts/request.ts';
import type { Upstream } from '../contracts/upstream.ts';
import type { Steps, Way } from '../engine/steps.ts';
import type { Changed, StepReport } from '../events.ts';
import type { Inferred } from '../project/readers/fields.ts';
import type { Project } from '../project/project.ts';
import type { Reader } from '../project/reader.ts';
import type { SourceFiles } from '../project/source-files.ts';
import type { Finding } from '../roots/lock-file.ts';
import type { Platform, Root } from '../roots/root.ts';

export interface ProjectOptions {
  way: Way;
  /** When the run becomes the project's last build: a visit to its layers does only when there is none. */
  record: 'always' | 'first' | 'never';
  revision: string;
  native?: boolean;
  upstream?: Upstream;
  network: boolean;
  aur: boolean;
  with: string[];
  runtimeDepends: boolean;
  /** Allows the further tries that have a risk. */
  lenient: boolean;
  strip: boolean;
  debug: boolean;
  /** `ignore` is for writing a new lock file. */
  lock: 'follow' | 'require' | 'ignore';
  /** `afresh` fills the workspace without using what it holds. */
  incremental?: 'resume' | 'afresh';
  compilerCache?: 'reuse' | 'afresh';
  /** --noclean. */
  keepRoot: boolean;
  output: string;
  jobs?: number;
  timeoutMs?: number;
  /** More folders of mplayer's own, which are no part of the source. */
  ownFolders: string[];
  /** What else the project's ref is to keep. */
  holds?: string[];
}

/** One project, for one triplet. */
export interface Run {
  readonly steps: Steps;
  readonly platform: Platform;
  /** A root without layers, set to follow the lock file. */
  readonly empty: Root;
  readonly project: Project;
  readonly format: Format;
  readonly plan: Plan;
  readonly options: Readonly<ProjectOptions>;
  /** From --with. */
  readonly extra: Requirement[];
  /** Where its files go, as a `Destination` has it. */
  readonly folder: string;
  readonly sourceFolder: string;
  readonly ownFolder: string;
  /** All triplets share one scan. */
  scan(): Promise<SourceFiles>;
  readonly reader: Reader;
}

export interface TargetReport {
  /** In a set, as it was typed. */
  project?: string;
  triplet: string;
  /** For a cross build, the architecture of its root. */
  builtOn?: string;
  status: string;
  packages: string[];
  steps: StepReport[];
  /** Why it was skipped. */
  notice?: string;
  /** The root that --noclean kept, and the command that enters it. */
  root?: string;
  enter?: string;
  sboms?: string[];
  /** The files of its source package. */
  sources?: string[];
  /** Those that are files of their own. */
  signatures?: string[];
  /** For a project without a packaging file. */
  inferred?: Inferred[];
  found?: readonly Finding[];
  features?: ReportedFeature[];
  /** What the passes did to the installed files. */
  changes?: Changed[];
  /** How often its build was tried, where that was more than once. */
  attempts?: number;
  /** How often this run has only configured it, to learn what it looks for. */
  looks?: number;
  /** From --lint. */
  lint?: string[];
  error?: MplayerError;
}

export type Outcome = Pick<TargetReport, 'status'> & Partial<TargetReport>;
