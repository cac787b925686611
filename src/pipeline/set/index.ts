/**
 * Several projects in order. For each triplet, all are first read, then built, then handed over.
 *
 * What a project makes is certain only once it is built. So the order is taken again from the finished packages, and
 * a project that got other packages than it should have is built again, before anything is delivered.
 */
import pLimit, { type LimitFunction } from 'p-limit';
import { NotMade } from '../../engine/planned.ts';
import type { Outcome, Run, TargetReport } from '../../stages/run.ts';
import { allEnded, defaultJobs, OpenRun, failed } from '../open-run.ts';
import type { Packed } from '../pipeline.ts';
import type { PlannedProject } from '../planned-project.ts';
import { Member } from './member.ts';
import { Catalogue, type Offer } from './offers.ts';
import { orderOf, type Order } from './order.ts';

export interface Labelled {
  /** As it was typed. */
  label: string;
  planned: PlannedProject;
}

/** What a command does with one triplet's packages. Each may be started again. */
export interface SetDriver {
  /** `others` are the set's packages that these need in order to run. */
  each(run: Run, packed: Packed, others: Offer[]): Promise<Outcome>;
  /** Runs once, as part of the last project that got so far. Its failure is that of all which did. */
  last?(run: Run, packed: Packed): Promise<void>;
}

function forAll<T>(members: Member[], work: (member: Member) => Promise<T>): Promise<T[]> {
  return allEnded(members[0]!.open.steps.session, members.map(work));
}

/** Reads every project for each triplet, and gives `use` one triplet's. */
function eachTriplet<T>(
  projects: Labelled[],
  use: (members: Member[], limit: LimitFunction) => Promise<T>,
): Promise<T[]> {
  const { session, options, triplets } = projects[0]!.planned;
  const limit = pLimit(options.jobs ?? defaultJobs());
  const runs = triplets.map(async (_, place) => {
    // A triplet's packages stay together, so that they can be one repository.
    const apart = projects.some(({ planned }) => planned.triplets[place]!.clashes);
    const members = projects.map(
      ({ label, planned }) => new Member(label, planned.project.identity, new OpenRun(planned, place, apart)),
    );
    await forAll(members, (member) => limit(() => member.survey()));
    return use(members, limit);
  });
  return allEnded(session, runs);
}

/** Builds each as soon as those before it are done. Returns whether any was tried. */
async function buildInOrder(members: Member[], order: Order<Member>, limit: LimitFunction): Promise<boolean> {
  const started = new Map<Member, Promise<boolean>>();
  const start = (member: Member): Promise<boolean> =>
    started.get(member) ?? started.set(member, build(member)).get(member)!;
  async function build(member: Member): Promise<boolean> {
    await Promise.all(order.parentsOf(member).map(start));
    if (!member.isSurveyed) return false;
    const ancestors = members.filter((other) => order.ancestorsOf(member).has(other));
    const broken = ancestors.find(({ outcome }) => outcome?.error);
    if (broken) return (member.skip(`it needs ${broken.label}, which failed`), false);
    const unmade = ancestors.find(({ isBuilt }) => !isBuilt);
    const supply = unmade
      ? new NotMade(`if the packages that it gets from ${unmade.label} change`)
      : member.supplyFrom(new Catalogue(ancestors.flatMap(({ offers }) => offers)));
    return limit(() => member.build(supply));
  }
  return (await forAll(members, start)).includes(true);
}

/** Returns the members in an order in which they could be built one by one. */
async function buildAll(members: Member[], limit: LimitFunction): Promise<Member[]> {
  let order = orderOf(members);
  // Each round settles at least one more project.
  for (let round = 0; round <= members.length && (await buildInOrder(members, order, limit)); round++)
    order = orderOf(members);
  for (const member of members.filter(({ isBuilt }) => isBuilt)) {
    const [{ store }, needed] = [member.open.steps, order.parentsOf(member).map(({ identity }) => identity)];
    if (String(store.memo(member.neededKey) ?? []) !== String(needed)) store.putMemo(member.neededKey, needed);
  }
  return order.waves(members).flat();
}

async function handOverAll(members: Member[], limit: LimitFunction, driver: SetDriver): Promise<TargetReport[]> {
  const catalogue = new Catalogue(members.flatMap(({ offers, isBuilt }) => (isBuilt ? offers : [])));
  const withPackages = <T>(member: Member, use: (run: Run, packed: Packed) => Promise<T>): Promise<T> =>
    member.open.attempt(async (run) => use(run, await member.pack(run)));
  const outcomes = await forAll(members, async (member) => {
    const others = member.isBuilt ? catalogue.closure(member.offers).slice(member.offers.length) : [];
    return (
      member.outcome ??
      limit(() => withPackages(member, (run, packed) => driver.each(run, packed, others)).catch(failed))
    );
  });
  const last = members.findLast((_, place) => outcomes[place]!.packages);
  const failure = last && driver.last && (await withPackages(last, driver.last).catch(failed));
  return members.map((member, place) => {
    const outcome = outcomes[place]!;
    return { project: member.label, ...member.open.finish((outcome.packages && failure) || outcome) };
  });
}

export async function runSet(projects: Labelled[], driver: SetDriver): Promise<TargetReport[]> {
  const reports = await eachTriplet(projects, async (members, limit) =>
    handOverAll(await buildAll(members, limit), limit, driver),
  );
  return reports.flat();
}

/** For each triplet, the projects in waves, each with all those that must be built before it. */
export function wavesOf(projects: Labelled[]): Promise<{ project: string; also: string[] }[][][]> {
  return eachTriplet(projects, async (members) => {
    for (const { open, outcome } of members) open.finish(outcome ?? { status: 'read' });
    const error = members.find(({ outcome }) => outcome)?.outcome?.error;
    if (error) throw error;
    const order = orderOf(members);
    const jobOf = (member: Member): { project: string; also: string[] } => ({
      project: member.label,
      also: [...order.ancestorsOf(member)].map(({ label }) => label),
    });
    return order.waves(members).map((wave) => wave.map(jobOf));
  });
}
