/** Turns what a project is known to want into packages. Only a need that is new is looked up. */
import { findInStack } from '../../../layers/tree/stack.ts';
import { MplayerError } from '../../../store/error.ts';
import type { Search, Description } from '../../contracts/format.ts';
import type { LocalPackage } from '../../contracts/manager.ts';
import { partsOf, type Need, type Want } from '../../contracts/need.ts';
import type { Requirement, Request } from '../../contracts/request.ts';
import { made, NotMade } from '../../engine/planned.ts';
import type { Steps } from '../../engine/steps.ts';
import type { Choice, FileIndex } from '../../roots/file-index.ts';
import type { Finding } from '../../roots/lock-file.ts';
import { requestLines } from '../../roots/request.ts';
import { resolve } from '../../roots/resolve.ts';
import { layersOf, withOnly, type Root } from '../../roots/root.ts';
import { addLockedTier, addTier } from '../../roots/tier.ts';
import { inspectorOn } from '../inspector.ts';
import type { Run } from '../run.ts';
import type { Source } from '../source/source.ts';

export async function openIndex(steps: Steps, root: Root): Promise<FileIndex> {
  return (await import('../../roots/file-index.ts')).fileIndexOf(steps, root);
}

/** The package that a packager would name for a need. */
export async function lookUp(steps: Steps, root: Root, need: Need, loosely?: boolean): Promise<Choice | undefined> {
  const index = await openIndex(steps, root);
  const choice = index(need, loosely);
  if (!choice) return undefined;
  const { names, holders } = index.defaultsFor(need, choice.package);
  for (const text of names) {
    const optional = [{ text, from: 'the search' }];
    const { change } = await resolve(steps.aside(), withOnly(root, 'base'), { required: [], optional });
    const brought = change.install.map(({ name }) => name);
    if (brought.includes(text) && holders.some((name) => brought.includes(name))) return { package: text };
  }
  return choice;
}

export function isInRoot(root: Root, need: Need): boolean {
  const [kind, name] = partsOf(need);
  const folders = kind === 'command' ? ['usr/bin', 'usr/sbin'] : kind === 'header' ? ['usr/include'] : [];
  return !name.includes('..') && folders.some((folder) => findInStack(layersOf(root).map(made), `${folder}/${name}`));
}

function notFound(steps: Steps, { need, from }: Want): MplayerError {
  return new MplayerError('unmet-dependency', `${from}: no package of ${steps.name} has ${need}`, {
    hint: "Check the name. A distribution's own section can name a package in its place, and a repository: line adds a source.",
  });
}

/** The findings for some wants, from those that are `known` or else from the index of files. */
export async function findingsFor(
  steps: Steps,
  root: Root,
  wants: Want[],
  known: readonly Finding[],
): Promise<{ findings: Finding[]; fresh: Finding[] }> {
  const [findings, fresh]: [Finding[], Finding[]] = [[], []];
  for (const want of wants) {
    if (findings.some(({ need }) => need === want.need)) continue;
    let finding = known.find(({ need, package: name }) => need === want.need && (name || !want.certain));
    if (!finding) fresh.push((finding = { need: want.need, ...(await lookUp(steps, root, want.need, want.certain)) }));
    if (want.certain && !finding.package) throw notFound(steps, want);
    findings.push(finding);
  }
  return { findings, fresh };
}

export function tell(steps: Steps, { need, package: name }: Finding, why: string): void {
  steps.notice(`found ${name} for ${need}, ${why}`);
}

/** For a finding that has a package. */
export function requirementFor({ packageFor }: Search, { need, package: name }: Finding): string {
  return packageFor?.(need, name!) ?? name!;
}

/** The candidates that can be installed together with what is `required`. */
export async function installable(
  steps: Steps,
  root: Root,
  required: Requirement[],
  candidates: string[],
  local?: LocalPackage[],
): Promise<string[]> {
  if (candidates.length === 0) return [];
  const optional = candidates.map((text) => ({ text, from: 'the search' }));
  const { missing } = await resolve(steps.aside(), root, { required, optional, local });
  return candidates.filter((name) => !missing.includes(name));
}

/** Without the replaceable ones that the release lacks. A lock file decides for itself. */
export async function obtainable(steps: Steps, root: Root, required: Requirement[]): Promise<Requirement[]> {
  const doubtful = required.filter(({ replaceable }) => replaceable).map(({ text }) => text);
  if (doubtful.length === 0) return required;
  const locked = root.lock?.target.tiers.find(({ role }) => role === 'deps')?.request;
  const present = locked ?? (await installable(steps, root, [], doubtful));
  return required.filter(({ text, replaceable }) => !replaceable || present.includes(text));
}

/** What Perl or Ruby brings is there with it, in a package whose name changes with each release. */
const isToInstall = ({ need, package: name, builtIn }: Finding): boolean =>
  !!name && !(builtIn && /^(perl|gem)\(/.test(need));

export interface Supply {
  /** For the build: what its wants and the earlier attempts call for. */
  findings: readonly Finding[];
  required: Requirement[];
}

/** `root` has the toolchain and the rule's tools. */
export async function supplyFor(
  steps: Steps,
  root: Root,
  search: Search,
  declared: Requirement[],
  known: readonly Finding[],
  local?: LocalPackage[],
): Promise<Supply> {
  const learned = known.filter((one) => one.learned);
  // A lock file's choice stands, although this mplayer would name another package.
  const providersOf = (need: Need): string[] | undefined =>
    search.providers[need]?.length && root.lock?.target.found?.some((one) => one.need === need && one.package)
      ? undefined
      : search.providers[need];
  const all = [...search.wants, ...learned.map(({ need }): Want => ({ need, from: 'an earlier attempt' }))];
  const textOf = (one: Finding): string => requirementFor(search, one);
  const listed = all.flatMap(({ need, from }) =>
    (providersOf(need) ?? []).map((name) => ({ text: textOf({ need, package: name }), from })),
  );
  const wants = all.filter(({ need }) => !providersOf(need) && !isInRoot(root, need));
  const { findings, fresh } = await findingsFor(steps, root, wants, known);
  const wantOf = ({ need }: Finding): Want => wants.find((want) => want.need === need)!;
  const asked = (some: Finding[]): Requirement[] =>
    some.flatMap((one) =>
      isToInstall(one) ? { text: textOf(one), from: `${wantOf(one).from}, for ${one.need}` } : [],
    );

  // A guess must not make the request unsolvable.
  const guessed = fresh.filter((one) => one.package && !wantOf(one).certain);
  const firm = [...declared, ...listed, ...asked(findings.filter((one) => !guessed.includes(one)))];
  const fitting = await installable(steps, root, firm, guessed.map(textOf), local);
  const kept = findings.map((one) =>
    guessed.includes(one) && !fitting.includes(textOf(one)) ? { need: one.need } : one,
  );
  const news = kept.filter((one) => fresh.includes(one) && isToInstall(one));
  for (const one of news.filter((a) => a === news.find((b) => b.package === a.package)))
    tell(steps, one, `which ${wantOf(one).from} needs`);
  return {
    findings: [...kept, ...learned.filter(({ need }) => providersOf(need))],
    required: [...listed, ...asked(kept)],
  };
}

const MOST_ROUNDS = 5;

/** A lock file that has all of it has the later answers too, and needs no index. */
function rootWith(steps: Steps, root: Root, request: Request): Promise<Root> {
  const locked = root.lock?.target.tiers.find(({ role }) => role === 'deps');
  const tier = { role: 'deps', request } as const;
  return locked && requestLines(request).every((line) => locked.request.includes(line))
    ? addLockedTier(steps.aside(), root, tier, locked)
    : addTier(steps.aside(), { ...root, lock: undefined }, tier);
}

/** Completes the request of a project that learns of more dependencies from those that are installed. */
export async function wholeRequest(
  run: Run,
  source: Source,
  root: Root,
  first: Request,
  ask: NonNullable<Description['askAgain']>,
): Promise<Request> {
  let request = first;
  try {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const known = new Set(request.required.map(({ text }) => text));
      const answer = await ask(inspectorOn(run, source, await rootWith(run.steps, root, request)));
      const more = answer.filter(({ text }) => !known.has(text));
      if (more.length === 0) break;
      request = { ...request, required: [...request.required, ...more] };
    }
  } catch (error) {
    if (!(error instanceof NotMade)) throw error;
  }
  return request;
}
