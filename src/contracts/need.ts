/** What a project needs, in terms that name no distribution. Rules and users ask for these, and ecosystems name the packages. */
export const NEED_KINDS = [
  'command',
  'header',
  'library',
  'pkgconfig',
  'cmake',
  'python',
  'perl',
  'gem',
  'qt5',
  'qt6',
  'm4',
  'xml',
  'typelib',
  'schema',
  'soname',
  'data',
] as const;

export type NeedKind = (typeof NEED_KINDS)[number];
export type Need = `${NeedKind}(${string})`;

export interface Want {
  need: Need;
  /** The file that shows it, for messages. */
  from: string;
  /** The user wrote it, so it is an error when no package has it. Otherwise it is a guess. */
  certain?: boolean;
}

/** An ecosystem's packages for needs that its index of files cannot tell, or is not worth fetching for. An empty list says that its toolchain has them. */
export type Providers = Partial<Record<Need, string[]>>;

const NEED = new RegExp(String.raw`^(${NEED_KINDS.join('|')})\(\w[\w.+:@/-]{0,199}\)$`);

export function isNeed(text: string): text is Need {
  return NEED.test(text);
}

export function partsOf(need: Need): [kind: NeedKind, name: string] {
  const open = need.indexOf('(');
  return [need.slice(0, open) as NeedKind, need.slice(open + 1, -1)];
}

/** Names that make no need are dropped. */
export function needsOf(kind: NeedKind, names: string[]): Need[] {
  return names.map((name) => `${kind}(${name})`).filter(isNeed);
}

/** For a rule's tools. One that is not listed is met by the package of its name, as `command(cmake)` is by cmake. */
export function packagesFor(needs: readonly Need[], providers: Providers): string[] {
  return needs.flatMap((need) => providers[need] ?? partsOf(need)[1]);
}
