/** What mplayer.toml says, for one distribution. */
import type { Attributes, Event, OwnScript, Relation } from '../package/model.ts';
import type { About } from '../project/readers/fields.ts';

export const UNIT_ENDING = /\.(service|socket|timer|target|path|mount)$/;

export interface Located {
  text: string;
  line: number;
}

interface Placed {
  to: string;
  line: number;
  /** The release file that lists it, in place of mplayer.toml. */
  by?: string;
}

/** `isMade` is for what a release file lists and the source lacks. */
export type ListedFile = Placed & Attributes & { from: string; optional?: boolean; isMade?: boolean };

export interface Settings extends Partial<Record<keyof About, string>>, Record<Relation, Located[]> {
  epoch?: number;
  section?: string;
  targets: string[];
  nostrip?: boolean;
  skipPasses: string[];
  depends: Located[];
  external: string[];
  buildDepends: Located[];
  system?: string;
  /** A Python project gets an environment of its own. */
  bundle?: boolean;
  folder?: string;
  options: string[];
  env: (Located & { name: string })[];
  script?: string;
  after?: string;
  /** The rule's own tests, or commands. */
  test?: boolean | string;
  without: string[];
  exclude: string[];
  /** The makers' own description of their packages, or false for none. */
  releaseFile?: string | false;
  files: ListedFile[];
  programs: ListedFile[];
  links: (Placed & { target: string })[];
  folders: (Placed & Attributes)[];
  scripts: Partial<Record<Event | OwnScript, Located>>;
  services: {
    name: string;
    command?: string;
    description?: string;
    user?: string;
    unit?: string;
    timer?: string;
    enable?: boolean;
  }[];
  users: { name: string; home?: string; description?: string; groups: string[] }[];
  packages: FurtherSettings[];
  /** For `check`. */
  commands: string[];
  publish?: PublishSettings;
}

/** The table [publish]. Each key is an option of that command. */
export interface PublishSettings extends Partial<Record<'to' | 'url' | 'name' | 'channel' | 'sign-key', string>> {
  keep?: number;
  unsigned?: boolean;
}

/** A table [packages.NAME]. The files that a release file lists are `optional`. */
export type FurtherSettings = { name: string; files: string[]; optional?: boolean } & Partial<
  Pick<Settings, 'summary' | 'description' | 'section' | 'depends' | 'scripts' | Relation>
>;

/** By section. The top of the file has the empty name. */
export type Manifest = Record<string, Settings>;

export const NO_SETTINGS: Settings = {
  ...{ targets: [], skipPasses: [], options: [], env: [], without: [], commands: [], external: [] },
  ...{ 'pre-depends': [], breaks: [] },
  ...{ depends: [], buildDepends: [], recommends: [], suggests: [], provides: [], conflicts: [], replaces: [] },
  ...{
    exclude: [],
    files: [],
    programs: [],
    links: [],
    folders: [],
    scripts: {},
    services: [],
    users: [],
    packages: [],
  },
};

/** In these lists, a later item takes the place of one that has the same in this field. */
const IDENTITY: Record<string, string> = { env: 'name', services: 'name', users: 'name', links: 'to', folders: 'to' };

function joined(key: string, general: unknown, own: unknown): unknown {
  if (!Array.isArray(own)) return typeof own === 'object' ? { ...(general as object), ...own } : own;
  const items = [...((general ?? []) as Record<string, unknown>[]), ...(own as Record<string, unknown>[])];
  if (key === 'packages') {
    const named = (name: unknown): object[] => items.filter((item) => item.name === name);
    return [...new Set(items.map(({ name }) => name))].map((name) => named(name).reduce(overlaid));
  }
  return key in IDENTITY ? [...new Map(items.map((item) => [item[IDENTITY[key]!], item])).values()] : items;
}

export function overlaid<Table extends object>(general: Table, own: Table): Table {
  const entries = Object.entries(own).map(([key, value]) => [key, joined(key, general[key as keyof Table], value)]);
  return { ...general, ...(Object.fromEntries(entries) as Table) };
}

/** A later section adds to the lists and the tables, and takes the place of other values. */
export function settingsFor(manifest: Manifest, sections: string[]): Settings {
  return ['', ...sections]
    .flatMap((name) => manifest[name] ?? [])
    .reduce((general, own) => overlaid(own.system ? { ...general, script: undefined } : general, own), NO_SETTINGS);
}

/** Whether they do more than choose triplets and switch passes off. */
export function describesPackage(settings: Settings): boolean {
  const isSaid = (value: unknown): boolean =>
    typeof value === 'object' ? Object.keys(value!).length > 0 : value !== undefined;
  const said = Object.entries(settings).filter(([, value]) => isSaid(value));
  return (
    settings !== NO_SETTINGS &&
    (said.length === 0 ||
      said.some(([key]) => !['skipPasses', 'targets', 'commands', 'external', 'releaseFile', 'publish'].includes(key)))
  );
}
