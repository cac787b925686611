/** What a project's makers have written for their own packaging tool, in terms that belong to none. */
import { isTable, tableOf, type Table, type Tree } from '../manifests.ts';
import type { Relation } from '../relations.ts';

/** The package that is wanted. `format` is an ecosystem's name. */
export interface Wanted {
  format: string;
  architecture: string;
  /** The project's name, for a file that does not give one. */
  name: string;
}

export interface Entry {
  /** From the root. A slash at its end makes it a folder for the matches. */
  to: string;
  mode?: number;
  owner?: string;
  group?: string;
  config?: boolean;
}

/** `from` is a path or a pattern, from the project's top. `isMade` says that the source lacks it. */
export type Copy = Entry & { from: string; isMade?: boolean };

export type RelationKind = 'depends' | Relation;

/** One package. Its texts may have `${version}`. */
export interface Release {
  /** The file that describes it. */
  path: string;
  about: Partial<
    Record<'name' | 'version' | 'summary' | 'description' | 'license' | 'homepage' | 'maintainer', string>
  >;
  epoch?: string;
  section?: string;
  relations: Partial<Record<RelationKind, string[]>>;
  programs: Copy[];
  files: Copy[];
  folders: Entry[];
  links: { to: string; target: string }[];
  /** Each is a file, or several lines that are the script. The keys are those of mplayer.toml. */
  scripts: Record<string, string>;
  /** Units that are not to be enabled. */
  disabled: string[];
  /** For Cargo. */
  options: string[];
  /** They make the files that the source lacks, and may use `tools`. */
  commands: string[];
  tools: string[];
  /** The folder in which its tool runs the language's own client, if it does: empty, or with a slash at its end. */
  top?: string;
  /** It was written for another format, whose names of packages and whose scripts may not fit. */
  isForeign?: boolean;
  /** The keys that are not honoured, what is read otherwise than it is written, and what the package lacks. */
  unused: string[];
  notes: string[];
  losses: string[];
}

export const emptyRelease = (path: string): Release => ({
  ...{ path, about: {}, relations: {}, programs: [], files: [], folders: [], links: [], scripts: {} },
  ...{ disabled: [], options: [], commands: [], tools: [], unused: [], notes: [], losses: [] },
});

/** One kind of file. The first of a file's packages is the project's own. */
export interface ReleaseReader {
  /** `member` is the folder that mplayer.toml names: empty, or with a slash at its end. */
  paths(tree: Tree, member: string): string[];
  owns(path: string): boolean;
  /** Throws a `badInput` for a file that is broken. */
  read(tree: Tree, path: string, wanted: Wanted): Release[];
}

const isSaid = (value: unknown): boolean =>
  value !== undefined && value !== null && value !== '' && (typeof value !== 'object' || Object.keys(value).length > 0);

/** A table that knows which of its keys nothing has read. */
export class Keys {
  private readonly table: Table;
  private readonly taken = new Set<string>();
  private readonly inner = new Map<string, Keys[]>();

  /** `name` is the way to it, as messages show it. */
  constructor(
    table: unknown,
    readonly name = '',
  ) {
    this.table = tableOf(table);
  }

  nameOf(key: string): string {
    return this.name ? `${this.name}.${key}` : key;
  }

  has(key: string): boolean {
    return Object.hasOwn(this.table, key) && isSaid(this.table[key]);
  }

  /** For the keys that say nothing about this package. */
  skip(...keys: string[]): void {
    for (const key of keys) this.taken.add(key);
  }

  value(key: string): unknown {
    this.taken.add(key);
    return this.has(key) ? this.table[key] : undefined;
  }

  /** A value of another kind stays unread. */
  text(key: string): string | undefined {
    return this.has(key) && typeof this.table[key] !== 'object' ? String(this.value(key)) : undefined;
  }

  /** One text stands for a list. */
  texts(key: string): string[] {
    const items = [this.has(key) ? this.table[key] : []].flat().filter(isSaid);
    if (items.every((item) => typeof item === 'string')) this.taken.add(key);
    return items.filter((item) => typeof item === 'string');
  }

  /** One table stands for a list. */
  tables(key: string): Keys[] {
    const items = [this.has(key) ? this.table[key] : []].flat();
    if (items.every(isTable)) this.taken.add(key);
    if (!this.inner.has(key))
      this.inner.set(
        key,
        items.filter(isTable).map((item) => new Keys(item, this.nameOf(key))),
      );
    return this.inner.get(key)!;
  }

  below(key: string): Keys {
    return this.tables(key)[0] ?? new Keys({}, this.nameOf(key));
  }

  /** As `skip`, for all of them. */
  skipAll(): void {
    this.skip(...Object.keys(this.table));
  }

  unread(): string[] {
    const own = Object.keys(this.table).filter((key) => this.has(key) && !this.taken.has(key));
    const below = [...this.inner.values()].flat().flatMap((keys) => keys.unread());
    return [...new Set([...own.map((key) => this.nameOf(key)), ...below])];
  }
}
