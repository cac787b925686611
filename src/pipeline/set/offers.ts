/** What a project's packages hold, and which of the other projects' packages it asks for. */
import { join } from 'node:path';
import { outputsOf, handoverOf } from '../../check/packages.ts';
import type { Description } from '../../contracts/format.ts';
import { isNeed, type Need, type Want } from '../../contracts/need.ts';
import type { Requirement } from '../../contracts/request.ts';
import type { Planned } from '../../engine/planned.ts';
import type { Steps } from '../../engine/steps.ts';
import type { SourceEntry } from '../../project/scan-source.ts';
import { choose, rowsOf } from '../../roots/file-index.ts';
import { runQuery } from '../../roots/query.ts';
import { layersOf, withOnly, type Root } from '../../roots/root.ts';

export interface Offer {
  name: string;
  provides: string[];
  /** In the package manager's syntax. */
  depends: string[];
  /** Without their first slash. */
  paths: string[];
  /** The package itself. One that is only expected has none. */
  file?: string;
}

/** Reads the answer of a Handover's `contentsJob`. */
function parseContents(text: string, folder: string): Offer[] {
  const offers: Offer[] = [];
  for (const [, kind, value] of text.matchAll(/^(file|name|provides|depends|path) +(\S.*)$/gm)) {
    if (kind === 'file') offers.push({ name: '', provides: [], depends: [], paths: [], file: join(folder, value!) });
    const offer = offers.at(-1)!;
    if (kind === 'name') offer.name = value!;
    if (kind === 'provides' || kind === 'depends') offer[kind].push(value!);
    if (kind === 'path') offer.paths.push(value!.replace(/^\.?\//, ''));
  }
  return offers;
}

export async function offersOf(steps: Steps, root: Root, packages: Planned): Promise<Offer[]> {
  const { installable, contentsJob } = await handoverOf(root.platform);
  const outputs = (await outputsOf(steps, packages)).filter(({ name }) => installable.test(name));
  if (outputs.length === 0) return [];
  const answer = await runQuery(steps, root.platform, {
    what: 'what the packages hold',
    job: { ...contentsJob, args: outputs.map(({ name }) => name) },
    stack: [...layersOf(withOnly(root, 'base')), packages],
    private: true,
  });
  // A package's own text must not name another file than those.
  const offers = parseContents(answer, join(outputs[0]!.file, '..'));
  return offers.filter(({ file }) => outputs.some((output) => output.file === file));
}

/** The packages that its packaging names, before it is built. */
export function declaredOffers({ makes = [] }: Description): Offer[] {
  return makes.map((name) => ({ name, provides: [], depends: [], paths: [] }));
}

/** Files of the source that are likely to be installed, each at its usual place. */
export function guessedOffer(entries: SourceEntry[]): Offer {
  const paths = entries.flatMap(({ path }) => {
    if (/(^|\/)(tests?|examples?|vendor|third.?party|deps|extern(al)?)\//.test(path)) return [];
    const [, name, kind] = /([^/]+)\.(h|hpp|pc)(\.in|\.cmake|\.cmakein)?$/.exec(path) ?? [];
    if (!kind) return [];
    if (kind === 'pc') return [`usr/lib/pkgconfig/${name}.pc`];
    return [`usr/include/${path.replace(/^(.*\/)?include\/|^(src|lib)\//, '').replace(/\.in$/, '')}`];
  });
  return { name: 'guess', provides: [], depends: [], paths };
}

/** The names in a relation of any of the package managers, without versions. */
export function namesIn(relation: string): string[] {
  return relation
    .split(/\||\s(?:or|and|with|if|else)\s/)
    .flatMap(
      (part) => /^[\s(]*([^\s<>=()]+(?:\([^\s()<>=]*\))*)/.exec(part)?.[1]!.replace(/:(any|native|target)$/, '') ?? [],
    );
}

/** Finds packages by name, by what they provide, and by their files. */
export class Catalogue {
  private readonly byName = new Map<string, Offer>();
  private table?: Buffer;

  constructor(private readonly offers: Offer[]) {
    // A package's own name counts before another's claim to it.
    for (const offer of offers) for (const name of offer.provides.flatMap(namesIn)) this.byName.set(name, offer);
    for (const offer of offers) this.byName.set(offer.name, offer);
  }

  meeting(relation: string): Offer | undefined {
    const find = (name: string): Offer | undefined =>
      this.byName.get(name) ??
      (name.startsWith('/') ? this.offers.find(({ paths }) => paths.includes(name.slice(1))) : undefined);
    return namesIn(relation).map(find).find(Boolean);
  }

  having(need: Need, loosely = true): Offer | undefined {
    const lines = (): string[] =>
      this.offers.flatMap(({ paths }, number) => paths.map((path) => `${path} ${number}\n`));
    this.table ??= Buffer.from(`\n${rowsOf(lines().join(''))}`, 'latin1');
    return this.offers[Number(choose(this.table, need, loosely)?.package)];
  }

  /** These, and all that they need of the others. */
  closure(offers: Offer[]): Offer[] {
    const all = new Set(offers);
    for (const { depends } of all) for (const text of depends) all.add(this.meeting(text) ?? offers[0]!);
    return [...all];
  }
}

/** Something that a project asks for. Without a `firm` one it cannot be built. */
export interface Asked {
  text: string;
  firm: boolean;
  /** It is a need, and not in the package manager's syntax. */
  need?: Need;
  /** The build does not install it. */
  runTime?: boolean;
}

export function askedBy({ dependencies, search }: Description, extra: Requirement[]): Asked[] {
  const wanted = ({ need, certain = false }: Want): Asked => ({ text: need, need, firm: certain });
  return [
    ...[...dependencies.required, ...extra].map(({ text }) => ({ text, firm: true })),
    ...(dependencies.optional ?? []).map(({ text }) => ({ text, firm: false })),
    ...(search?.wants ?? []).map(wanted),
    ...(search?.runtime?.wants ?? []).map((want) => ({ ...wanted(want), firm: false, runTime: true })),
  ];
}

export function offerFor(catalogue: Catalogue, { text, need, firm }: Asked): Offer | undefined {
  return need ? catalogue.having(need, firm) : catalogue.meeting(text);
}

/** What is left of a name without the ways in which distributions wrap a project's. */
export function stemOf(name: string): string {
  const inner = /\(([^()]+)\)/.exec(name)?.[1] ?? name;
  return inner
    .toLowerCase()
    .replace(/^(python3?-|lib)|\.h(pp)?$|-(dev|devel|libs)$/g, '')
    .replace(/[-_.\d]/g, (char, at: number, whole: string) =>
      /\d/.test(char) && /[a-z]/.test(whole.slice(at)) ? char : '',
    );
}

/** For a project whose packages cannot be told before it is built. An RPM's pkgconfig(…) is one of its files too. */
export function seemsToOffer(stems: string[], files: Catalogue, { text, need }: Asked): boolean {
  const names = need ? [need] : namesIn(text);
  return names.some((name) => stems.includes(stemOf(name)) || (isNeed(name) && files.having(name) !== undefined));
}

/** What some packages need of others than themselves. */
export async function dependsOf(steps: Steps, root: Root, packages: Planned): Promise<string[]> {
  const offers = await offersOf(steps, root, packages);
  const own = offers.flatMap(({ name, provides }) => [name, ...provides].flatMap(namesIn));
  return offers.flatMap(({ depends }) => depends).filter((text) => !own.includes(namesIn(text)[0]!));
}
