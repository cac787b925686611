/** A source package as a project: a step unpacks it in a container, and its layer is the project's folder. */
import { join } from 'node:path';
import type { SourcePackageFormat } from '../contracts/source-package.ts';
import { Journal } from '../engine/journal.ts';
import { made } from '../engine/planned.ts';
import type { Session } from '../engine/session.ts';
import { Building } from '../engine/ways.ts';
import type { Event } from '../events.ts';
import { Project } from '../project/project.ts';
import { addBase } from '../roots/base.ts';
import { examinerOn } from '../roots/host-files.ts';
import { emptyRoot, platformOf } from '../roots/root.ts';
import { withRestarts } from '../roots/package-index.ts';
import { withOwnSums, unpackTask } from '../stages/format-step.ts';
import type { ProjectOptions } from '../stages/run.ts';
import { addToolchain } from './pipeline.ts';
import type { Chosen } from './planned-project.ts';

/** The build reports the roots again, so here only work is worth a line. */
const isHit = (event: Event): boolean => event.type === 'step-end' && event.step.cached;

/** Unpacks with one triplet's tools, for all. Returns the project, and the options that it needs. */
export async function unpackSource(
  session: Session,
  file: string,
  format: SourcePackageFormat,
  { triplet, distribution }: Chosen,
): Promise<{ project: Project; options: Pick<ProjectOptions, 'upstream' | 'holds'> }> {
  const platform = platformOf(triplet, distribution.manager(triplet, session.config));
  const quiet = { ...session, emit: (event: Event) => void (isHit(event) || session.emit(event)) };
  const steps = new Building(quiet, platform.scope, Journal.open(session.store, platform.scope));
  try {
    const layer = await withRestarts(steps, async () => {
      const parts = withOwnSums(steps, file, format.partsOf(file));
      const root = await addToolchain(steps, await addBase(steps, emptyRoot(platform)), format.toolchain);
      await format.checkSignature(file, examinerOn(steps, root));
      return made(await steps.step(unpackTask(steps, root, file, parts, format)));
    });
    const options = { upstream: format.upstream, holds: [...steps.journal.holds] };
    return { project: new Project(join(layer.path, 'output/source'), file), options };
  } finally {
    steps.emit({ type: 'target-end' });
  }
}
