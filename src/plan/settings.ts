/** What mplayer.toml says, for one distribution. */
import type { About } from '../project/readers/fields.ts';

export const UNIT_ENDING = /\.(service|socket|timer|target|path|mount)$/;

export interface Located {
  text: string;
  line: number;
}

export interface Settings extends Partial<Record<keyof About, string>> {
  nostrip?: boolean;
  skipPasses: string[];
  depends: Located[];
  buildDepends: Located[];
  system?: string;
  /** A Python project gets an environment of its own. */
  bundle?: boolean;
  folder?: string;
  options: string[];
  script?: string;
  files: { from: string; to: string }[];
  services: { name: string; command?: string; description?: string; user?: string; unit?: string }[];
  users: { name: string; home?: string; description?: string; groups: string[] }[];
}

/** By section. The top of the file has the empty name. */
export type Manifest = Record<string, Settings>;

export const NO_SETTINGS: Settings = {
  skipPasses: [],
  depends: [],
  buildDepends: [],
  options: [],
  files: [],
  services: [],
  users: [],
};

/** A later section adds to the lists, and takes the place of other values, and of a service or a user of its name. */
export function settingsFor(manifest: Manifest, sections: string[]): Settings {
  const byName = <Item extends { name: string }>(items: Item[]): Item[] => [
    ...new Map(items.map((item) => [item.name, item])).values(),
  ];
  return ['', ...sections]
    .flatMap((name) => manifest[name] ?? [])
    .reduce(
      (general, own) => ({
        ...general,
        ...(own.system ? { script: undefined } : {}),
        ...own,
        skipPasses: [...general.skipPasses, ...own.skipPasses],
        depends: [...general.depends, ...own.depends],
        buildDepends: [...general.buildDepends, ...own.buildDepends],
        options: [...general.options, ...own.options],
        files: [...general.files, ...own.files],
        services: byName([...general.services, ...own.services]),
        users: byName([...general.users, ...own.users]),
      }),
      NO_SETTINGS,
    );
}

/** Whether they do more than switch passes off. */
export function describesPackage(settings: Settings): boolean {
  const said = Object.entries(settings).filter(([, value]) => [value ?? []].flat().length > 0);
  return settings !== NO_SETTINGS && String(said.map(([key]) => key)) !== 'skipPasses';
}
