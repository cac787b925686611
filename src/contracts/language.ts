/**
 * A language whose projects take their dependencies from a registry.
 *
 * `read` learns on the host what the manifests say. The pipeline then installs the toolchain, and `provide` makes the
 * layers with the means that it is lent: what is not locked is resolved once, then downloaded, then compiled.
 */
import { FILES, INPUTS, type Job } from '../../layers/sandbox/job.ts';
import type { MplayerError } from '../../store/error.ts';
import type { User } from '../host.ts';
import type { Bound, Tree } from '../project/manifests.ts';
import type { CompilerName } from './compilers.ts';
import type { Need } from './need.ts';
import type { Registry } from './registry.ts';
import type { Release } from './release.ts';

/** Every language's layers are below this folder. */
export const STOCK = '/var/cache/mplayer';

/** Where a fetch job finds what the store has already, each file under its item's path. */
export const SEEDS = `${INPUTS}/seeds`;

/** Where a job with the network finds the certificate authorities that the host trusts. */
export const AUTHORITIES = `${FILES}/authorities.pem`;

/** A build's second try has this variable, and then finds nothing of the languages' layers. */
export const UNAIDED = 'MPLAYER_UNAIDED';

/** Texts, by their path in the project. */
export type Texts = Record<string, string>;

/** One project of a language, within the source. */
export interface Use {
  language: string;
  /** Its folder: empty, or with a slash at its end. */
  top: string;
  /** mplayer's rule builds it. Otherwise the project's own commands call the client. */
  own: boolean;
  /** The rule's script calls the client, for a part of a program in another language. The build cannot do without it. */
  isPart?: true;
  /** For the client's build command. */
  options: string[];
  /** It lies in a source that the recipe fetches, so its place in the build is not known. */
  upstream?: boolean;
  /** The package's. */
  name?: string;
  /** For a program that is to know it. */
  release?: Release;
  /** The package is to hold its own interpreter. */
  bundle?: boolean;
  /** The rule runs its tests too, so their dependencies must be there. */
  tests?: boolean;
  /** The variables of `[build] env`. */
  env?: Record<string, string>;
}

export type { Bound, Tree, User };

/** JSON. Each language adds its own fields. */
export interface Reading {
  /** All that the language's steps see of the project. */
  files: Texts;
  /** By its path, whether it exists or not. */
  lockFile: string;
  /** The oldest toolchain that will do, and a version that is better where it can be had. */
  least?: Bound;
  wished?: string;
  /** What only the build's tools ask for. The package does not depend on it. */
  leastToBuild?: Bound;
  notices: string[];
}

/** One download. */
export interface Item {
  name: string;
  version: string;
  /** `KIND:VALUE`. The host checks a file's sha1, sha256 and sha512, in hexadecimal. The client checks the rest. */
  sum?: string;
  /** Of its file or its folder, in the layer's folder. */
  path: string;
  /** It is no dependency, but tells of one or may be one. Reasons and the SBOM leave it out. */
  aside?: boolean;
  /** For one without a sum: what tells it from others of its name. */
  origin?: string;
  /** Where it is, if the client would not know. It is in no key. */
  url?: string;
}

interface LanguageJob {
  /** Tells it from the language's other steps. */
  name: string;
  job: Job;
  /** The job finds them below /project. */
  files?: Texts;
}

/** A job with the network and the user's settings. It runs no code of the project's, nor of a dependency's. */
export interface Errand extends LanguageJob {
  /** Programs that only this job needs. */
  needs?: Need[];
}

/** Its job leaves files in OUTPUT. It finds its last answer, if there is one, in the folder /previous. */
export interface Unlocked extends Errand {
  /** Why it has to be resolved. */
  why: string;
  /**
   * For what only a dependency's own code can tell. The job leaves a folder `asked` in place of its answer. This one
   * finds that as SEEDS, and has neither the network nor the user's settings. What it leaves joins /previous, for the next try.
   */
  apart?: Job;
}

/**
 * A build whose purpose is to learn what it fetches. Its job has the source, the language's layers so far and the registry's
 * files, and sends each request to the address in MPLAYER_RELAY. It runs again only when its `files`, its arguments or its
 * file `wanted` change. The answer has what it leaves in OUTPUT, and in `fetched` a line with each file's sum and request.
 */
export interface Rehearsal extends LanguageJob {
  why: string;
  registry(): Promise<Registry>;
  /** Throws for an answer that is not to be kept. */
  check?(answer: Texts): void;
}

/**
 * Its job finds the items that the store lacks in `wanted.json`, and leaves them in OUTPUT. Or the host fetches them from a
 * registry, with each item's `url` as the request.
 */
export type Downloads = Listed & (Errand | Pick<Rehearsal, 'name' | 'registry'>);

interface Listed {
  items: Item[];
  /** What lists them. */
  from: string;
  /** Below STOCK. */
  folder: string;
  /** Their type in a package URL. */
  kind: string;
  /** All else that decides the content of those items that are folders. */
  facts?: Record<string, string>;
  /** The client picks among the items by `files`, and leaves all that the layer is to hold. */
  picks?: boolean;
}

/** Its job runs offline, with the build's flags, on the root and the language's layers so far. */
export interface Compiled extends LanguageJob {
  /** What it makes, as the reason for its first miss. */
  what: string;
  /** The folders that stay besides STOCK, from the root. */
  keeps?: string[];
  /** It only saves the build time, so a source package does without. */
  isCache?: boolean;
  /** The layer's date, where it is not the root's. */
  epoch?: number;
  /** More of its inputs, as the reason for a miss lists them. The job finds each in a file of its name. */
  lists?: Record<string, string[]>;
}

export interface Means {
  readonly use: Use;
  /** The toolchain's version, where its packages tell it. */
  readonly version?: string;
  /** What the names of its commands end in, on a system that has the package. Every job finds them without it. */
  readonly suffix?: string;
  notice(text: string): void;
  warn(text: string): void;
  /** The answer is kept until `update`, and for good by a lock file. */
  resolve(unlocked: Unlocked): Promise<Texts>;
  /** Its answer is kept in the same way. */
  rehearse(rehearsal: Rehearsal): Promise<Texts>;
  /** Reads the project again, as if it had these files, by their paths. The build finds them in place. */
  lockWith<Read extends Reading>(files: Texts): Promise<Read>;
  fetch(downloads: Downloads): Promise<void>;
  compile(compiled: Compiled): Promise<void>;
  /** As the inspector's, on the language's layers so far. */
  query(what: string, job: Job, source?: boolean): Promise<string>;
}

/** What a build needs in order to use the layers. */
export interface Provision {
  /** Runs before the build's script, with SOURCE set to the project's copy. */
  prelude: string;
  files?: Record<string, string>;
  /** Paths of the source that would hide the layers' files. */
  without?: string[];
  /** What the programs need of their runtime, where the manifests do not tell. */
  runs?: { least?: string; graphical?: boolean };
  /** The package holds its own interpreter. */
  hasRuntime?: boolean;
}

/** The user's own settings for a client. No recipe holds them. */
export interface ClientSettings {
  env: Record<string, string>;
  /** By their path from the job's home folder. */
  home: Texts;
  /** Files and folders of the host that they name. The job sees them, read-only. */
  paths: string[];
  secrets: string[];
  needs?: Need[];
  /** The errand's files, where those could name a program or lead a credential astray. */
  project?: Texts;
  /** Sentences about what the client does not get, for the hint of a failure. */
  withheld?: string[];
}

export interface Client<Read extends Reading = Reading> {
  /** Nothing, for a project whose build needs no layer. */
  provide(means: Means, reading: Read): Promise<Provision | undefined>;
  /** What a failed job's log shows: a fault of the project, or that it needs a later toolchain. */
  faultIn(log: string, lockFile: string): MplayerError | Bound | undefined;
  /** With these words, it says that it cannot get a dependency. */
  misled: RegExp;
}

export interface Language {
  name: string;
  /** For the user: `Rust`. */
  title: string;
  compiler?: CompilerName;
  /** The commands that its toolchain stands for. The first is its client. */
  commands: string[];
  /** Its `Use` has the package's name. */
  takesName?: true;
  /** Its client fetches a later toolchain from the registry, from this version on. */
  fetchesFrom?: string;
  /** The build goes on without its layers when they cannot be made. */
  optional?: boolean;
  /** The paths of the files that mark a project's folder, for a build that calls the client. */
  marks?: RegExp;
  /** A file below this folder of the root shows that the build takes its dependencies from the distribution. */
  distributed?: string;
  read(tree: Tree, use: Use, architecture: string): Promise<Reading>;
  client(): Promise<Client<never>>;
  /** For a language with errands. `folder` is the project's, on the host, and `files` are the errand's. */
  settings?(user: User, folder: string, files?: Texts): Promise<ClientSettings>;
}
