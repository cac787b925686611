/** `mplayer check` for a project: it is built, and so is the tag to upgrade from. */
import { basename, join } from 'node:path';
import { checkFiles, type Terms } from '../check/checking.ts';
import { outputsOf } from '../check/packages.ts';
import type { Check } from '../check/trials/names.ts';
import { SECTIONS, distributionOf } from '../ecosystems/index.ts';
import { NotMade } from '../engine/planned.ts';
import { readSettings } from '../plan/index.ts';
import { MANIFEST_FILE } from '../project/left-out.ts';
import { Delivery, parcelOf } from '../publish/delivery.ts';
import { baseOf } from '../roots/base.ts';
import type { Run } from '../stages/run.ts';
import { runProject } from './open-run.ts';
import { describe, packagesOf, type Packed } from './pipeline.ts';
import { planProject } from './planned-project.ts';
import { requireSound } from './soundness/index.ts';

async function filesOf(run: Run): Promise<{ packed: Packed; files: string[] }> {
  const packed = await packagesOf(run, await describe(run));
  return { packed, files: (await outputsOf(run.steps, packed.packages)).map(({ file }) => file) };
}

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
    ({ files } = await filesOf(old));
    for (const id of old.steps.journal.holds) steps.hold(id);
    return { status: 'built' };
  });
  if (error) error.message = `The tag ${tag} cannot be built: ${error.message}`;
  return error ? Promise.reject(error) : files;
}

/** With `isTag`, `from` names one of the project's. Only with `delivers` do the packages leave the store. */
export async function checkProject(
  run: Run,
  given: Terms,
  { isTag, delivers }: Record<'isTag' | 'delivers', boolean>,
): Promise<{ files: string[]; terms: Terms; checks: Check[] }> {
  const { steps, platform, project, format, reader } = run;
  const { packed, files } = await filesOf(run);
  const { builtOn, ...triplet } = platform.triplet;
  const settings = await readSettings(project, { reader, sections: SECTIONS }, format.conventions(triplet).sections);
  const isWrapped = !(packed.description instanceof NotMade) && !!packed.description.package;
  const terms: Terms = {
    ...given,
    commands: [...settings.commands, ...given.commands],
    brought: packed.brought,
    dependsLine: isWrapped ? (name) => `depends = ["${name}"] to ${MANIFEST_FILE}` : undefined,
  };
  const from = isTag ? { label: given.from!.label, files: await buildTag(run, packed, given.from!.label) } : given.from;
  // A cross build's packages are installed on the triplet's own base.
  const root = builtOn ? await baseOf(steps.aside(), triplet) : packed.root;
  const checks = await checkFiles(steps, root, files, { ...terms, from });
  // A trial that fails tells more of the same fault.
  if (checks.every(({ status }) => status !== 'failed')) await requireSound(run, packed);
  if (!delivers) return { files, terms, checks };
  const parcel = parcelOf(run, await outputsOf(steps, packed.packages), []);
  await new Delivery({ force: false, skipExisting: false, repository: false }).deliver(
    run,
    parcel.folder,
    [parcel],
    async () => root,
  );
  return { files: files.map((file) => join(parcel.folder, basename(file))), terms, checks };
}
