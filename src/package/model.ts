/** A package is a value. Readers fill in a `Blueprint`, passes change the installed `Tree`, and a renderer writes both out. */
import type { Relation } from '../project/relations.ts';
import type { FileContent, Job } from '../../layers/sandbox/job.ts';
import type { Bytes } from '../../layers/tree/entry.ts';
import type { Digest } from '../../store/digest.ts';
import type { About } from '../project/readers/fields.ts';
import type { Licence } from '../text/licences.ts';
import type { Triplet } from '../triplet.ts';
import type { Declared } from './accounts.ts';
import type { Owner } from './owners.ts';
import type { Node, Tree } from './tree.ts';

/** What built files need in order to run, and what their development files need. In the package manager's syntax. */
export interface RuntimePackages {
  main: string[];
  development: string[];
  /** What the files can use, and can do without. */
  suggested?: string[];
}

/** One of the project's packages has a file `of` one that the distribution makes from the same project. */
export type Takeover = Record<'by' | 'of', string>;

/** With those of each further package, by its name. */
export interface Depends extends RuntimePackages {
  further?: Record<string, string[]>;
  takeovers?: Takeover[];
}

export { RELATIONS, type Relation } from '../project/relations.ts';

/** Stands for the package's own version in a relation. Every format takes it for a version. */
export const OWN_VERSION = '0mplayer0version';

/** Each means the same in every format. */
export type Event = `${'before' | 'after'}-${'install' | 'upgrade' | 'remove'}`;

/** Scripts as nfpm and cargo-deb have them: each runs when its format's own does, with those arguments. Only a .deb has the last three. */
export const OWN_SCRIPTS = ['preinst', 'postinst', 'prerm', 'postrm', 'config', 'templates', 'triggers'] as const;
export type OwnScript = (typeof OWN_SCRIPTS)[number];

/** A project's script for an event. `shell` is its interpreter, with its options. */
export interface Hook {
  shell: string[];
  text: string;
}

/** What the project gives a listed path. No pass changes it. */
export interface Attributes {
  mode?: number;
  owner?: string;
  group?: string;
  /** It is configuration, though it is not in /etc. */
  config?: boolean;
}

/** Something that the project lists for its package. `${name}` in `to` is the package's name. */
export type Listed = {
  /** The file that lists it, for messages. */
  by: string;
  /** As in debhelper's lists, it gives way to what the build installed, and may match nothing. */
  yields?: boolean;
  attributes?: Attributes;
} & (
  | {
      /** Manual pages find their own place. A program is one that the build has installed, and else a match. */
      kind: 'matches' | 'manuals' | 'program';
      pattern: string;
      /** A folder for the matches if it ends in a slash. Without it, each keeps its path. */
      to?: string;
    }
  | { kind: 'text'; to: string; content: FileContent; mode?: number }
  | { kind: 'folder'; to: string }
  | { kind: 'link'; to: string; target: string }
);

/** A package that the project asks for beside its own. */
export interface Further extends Pick<Blueprint, 'section' | 'relations' | 'hooks'> {
  name: string;
  summary?: string;
  description?: string;
  /** Patterns of paths in the package. */
  files: string[];
  /** One of those may match nothing. */
  optional?: boolean;
  /** Its dependencies that name no package, such as command(curl). */
  needs: string[];
}

/** All that is known of a project's packages besides their files. It is JSON, and `Own` is what only one format can say. */
export interface Blueprint<Own = unknown> {
  /** Who describes it: mplayer, a Python project's metadata under multipackager's names, or a packaging file. */
  origin: 'inferred' | 'python' | 'file';
  /** What a packaging file says, or nothing does, is empty here. */
  about: About;
  /** A Python project's name as its setup.py spells it, which some of multipackager's names have. */
  spelling?: string;
  own?: Own;
  licence: Licence;
  section?: string;
  depends: Depends;
  /** The main package's, in the package manager's syntax. */
  relations: Record<Relation, string[]>;
  listed: Listed[];
  /** Patterns of paths in the package. */
  excluded: string[];
  hooks: Partial<Record<Event | OwnScript, Hook>>;
  further: Further[];
  accounts: Declared;
  /** The source's README and its kin, by name. */
  documents: Record<string, Digest>;
  /** Folders such as /usr/etc that its build files or its scripts spell out. */
  named: string[];
  /** Passes that are switched off, and those that run although a packaging file describes the project. */
  skipped: string[];
  asked: string[];
  /** The programs' symbols get a package. */
  debug: boolean;
  triplet: Triplet;
  revision: string;
  /** SOURCE_DATE_EPOCH. */
  epoch: number;
}

export interface Package {
  name: string;
  /** What sets it apart from the project's other packages. */
  role?: 'library' | 'development';
  further?: Further;
  soname?: Bytes;
  depends: string[];
  /** More of the project's packages that it needs, at its own version. */
  siblings?: string[];
  /** No file of the project is for one processor. */
  independent: boolean;
  /** Its files and links. The last package of a list gets all that is left, whatever stands here. */
  paths: Bytes[];
}

/** How a family of distributions lays files out, and what its archives can carry. */
export interface Habits {
  /** By word size. */
  libraryFolders: Record<32 | 64, Bytes>;
  libraryMode: number;
  /** The one folder of modules of a system that compiles them as it installs. */
  pythonFolder?: Bytes;
  /** Where zsh finds a package's completions. */
  zshFolder: Bytes;
  /** Each package has a folder for its licences in this one. */
  licenceFolder: Bytes;
  /** Documents to compress, besides the manuals. */
  compressed?: RegExp;
  /** Its linter reads overrides from the package. */
  lintian?: boolean;
  /** Files of any other owner are packed as root's, without setuid and setgid bits, and a script puts that right. */
  owners: Owner['kind'][];
  capabilities: boolean;
  /** Nodes whose owner the package manager leaves as an earlier version had it. */
  keepsOld?(node: Node): boolean;
}

/** The finished files of a project's packages. */
export interface Arranged<Own = unknown> {
  project: Blueprint<Own>;
  tree: Tree;
  packages: Package[];
  /** What lies in install_root before any pass, with DEBIAN and the build's notes. */
  installed: Node[];
}

export interface Rendered {
  /** It finds install_root and the listed files at the top of its root, and fills /output. */
  job: Job;
  warnings: string[];
  /**
   * For a job that leaves something slow to work out in RECURRING: the digest of all that this depends on in the files.
   * While that, the root and the job stay the same, a later run finds the text among its files as `recurring`.
   */
  recurring?: Digest;
}

/** What the builder of a source package needs: packages, and whether the languages' downloads too. */
export interface Builder {
  depends: string[];
  vendored: boolean;
}

/** Writes one format. Its functions read files, and change nothing. */
export interface Renderer<Own = unknown> {
  habits: Habits;
  /** In a cross build, the folder of the target's libraries, such as aarch64-linux-gnu. */
  targetOf?(triplet: Triplet): string | undefined;
  nameOf(project: Blueprint<Own>): string;
  /** As a relation must have it, to match this very package. */
  versionOf(project: Blueprint<Own>): string;
  /** For the files that no further package takes. */
  packagesOf(tree: Tree, project: Blueprint<Own>, further: Package[]): Package[];
  /** The licence and what else every package must have, by path. */
  documentsOf(packages: Package[], project: Blueprint<Own>): Record<string, FileContent>;
  render(arranged: Arranged<Own>): Rendered;
  /** Packaging that makes the same packages without mplayer. Its script follows pipeline/source-out/prove.sh. */
  source(arranged: Arranged<Own>, builder: Builder): Job;
  /** Delivers the packages that a Python project's script has made itself, and which lie among the build's notes. */
  finished(installed: Node[], project: Blueprint<Own>): Job;
}
