/** `mplayer check` for a project: it is built, and so is the tag to upgrade from. */
import { join } from 'node:path';
import { checkFiles, type Terms } from '../check/checking.ts';
import { outputsOf } from '../check/packages.ts';
import type { Check } from '../check/trials/names.ts';
import { SECTIONS, distributionOf } from '../ecosystems/index.ts';
import { NotMade } from '../engine/planned.ts';
import { readSettings } from '../plan/index.ts';
import { MANIFEST_FILE } from '../project/left-out.ts';
import { Delivery, parcelOf } from '../publish/delivery.ts';
import { baseOf } from '../roots/base.ts';
import { storeLocalPackage } from '../roots/request.ts';
import type { Root } from '../roots/root.ts';
import type { Run } from '../stages/run.ts';
import { runProject } from './open-run.ts';
import { describe, packagesOf, type Packed } from './pipeline.ts';
import { planProject } from './planned-project.ts';
import type { Offer } from './set/offers.ts';
import { requireSound } from './soundness/index.ts';

const filesOf = async ({ steps }: Run, { packages }: Packed): Promise<string[]> =>
  (await outputsOf(steps, packages)).map(({ file }) => file);

async function buildTag(run: Run, { root }: Packed, tag: string): Promise<string[]> {
  const [{ steps, options }, { triplet }] = [run, run.platform];
  const { projectAt } = await import('./tagged.ts');
  const project = await projectAt(steps, root, run.project, tag);
  const session = {
    ...steps.session,
    emit: (event: Parameters<typeof steps.emit>[0]) =>
      steps.session.emit({ ...event, triplet: `${tag}, ${steps.name}` }),
  };
  const chosen = [{ triplet, distribution: await distributionOf(triplet, session.config) }];
  const planned = await planProject(session, project, chosen, {
    ...options,
    lock: 'follow',
    record: 'never',
    output: join(project.folder, '..'),
  });
  let files: string[] = [];
  const [{ error } = {}] = await runProject(planned, async (old) => {
    files = await filesOf(old, await packagesOf(old, await describe(old)));
    for (const id of old.steps.journal.holds) steps.hold(id);
    return { status: 'built' };
  });
  if (error) error.message = `The tag ${tag} cannot be built: ${error.message}`;
  return error ? Promise.reject(error) : files;
}

/** A cross build's packages are installed on the triplet's own base. */
function rootFor({ steps, platform }: Run, { root }: Packed): Promise<Root> | Root {
  const { builtOn, ...triplet } = platform.triplet;
  return builtOn ? baseOf(steps.aside(), triplet) : root;
}

/** `others` are the set's packages that these depend on. */
export async function checkPacked(
  run: Run,
  packed: Packed,
  given: Terms,
  others: Offer[] = [],
): Promise<{ terms: Terms; checks: Check[] }> {
  const { steps, platform, project, format, reader } = run;
  const { sections } = format.conventions({ ...platform.triplet, builtOn: undefined });
  const settings = await readSettings(project, { reader, sections: SECTIONS }, sections);
  const isWrapped = !(packed.description instanceof NotMade) && !!packed.description.package;
  const terms: Terms = {
    ...given,
    commands: [...settings.commands, ...given.commands],
    brought: [
      ...packed.brought.filter(({ name }) => !others.some((other) => other.name === name)),
      ...others.map(({ name, file }) => storeLocalPackage(steps.store, name, file!)),
    ],
    dependsLine: isWrapped ? (name) => `depends = ["${name}"] to ${MANIFEST_FILE}` : undefined,
  };
  const checks = await checkFiles(steps, await rootFor(run, packed), await filesOf(run, packed), terms);
  // A trial that fails tells more of the same fault.
  if (checks.every(({ status }) => status !== 'failed')) await requireSound(run, packed, others);
  return { terms, checks };
}

/** With `isTag`, `from` names one of the project's. Only with `delivers` do the packages leave the store. */
export async function checkProject(
  run: Run,
  given: Terms,
  { isTag, delivers }: Record<'isTag' | 'delivers', boolean>,
): Promise<{ files: string[]; terms: Terms; checks: Check[] }> {
  const packed = await packagesOf(run, await describe(run));
  const from = isTag ? { label: given.from!.label, files: await buildTag(run, packed, given.from!.label) } : given.from;
  const checked = await checkPacked(run, packed, { ...given, from });
  if (!delivers) return { ...checked, files: await filesOf(run, packed) };
  const outputs = await outputsOf(run.steps, packed.packages);
  const parcel = parcelOf(run, outputs, []);
  const delivery = new Delivery({ force: false, skipExisting: false, repository: false });
  await delivery.deliver(run, parcel.folder, [parcel], async () => rootFor(run, packed));
  return { ...checked, files: outputs.map(({ name }) => join(parcel.folder, name)) };
}
