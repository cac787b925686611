/** A source package as a project: a step unpacks it in a container, and its layer is the project's folder. */
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { recipeOf } from '../../layers/work/recipe.ts';
import { hexOf } from '../../store/digest.ts';
import { MplayerError } from '../../store/error.ts';
import { lstat, stat } from '../../store/files.ts';
import { PACKAGES } from '../contracts/manager.ts';
import { script } from '../contracts/script.ts';
import type { Part, SourcePackageFormat } from '../contracts/source-package.ts';
import { Journal } from '../engine/journal.ts';
import { made } from '../engine/planned.ts';
import type { FormatRole } from '../engine/refs.ts';
import type { Session } from '../engine/session.ts';
import type { Steps } from '../engine/steps.ts';
import type { Task } from '../engine/task.ts';
import { Building } from '../engine/ways.ts';
import type { Event } from '../events.ts';
import { Project } from '../project/project.ts';
import { addBase } from '../roots/base.ts';
import { examinerOn, copyHostFile, digestOfHostFile } from '../roots/host-files.ts';
import { platformOf } from '../roots/platform.ts';
import { withRestarts } from '../roots/restarts.ts';
import { emptyRoot, layersOf, type Root } from '../roots/root.ts';
import { takeOutput } from '../stages/action.ts';
import type { ProjectOptions } from '../stages/run.ts';
import unpacking from '../stages/source/upstream/unpacking.sh';
import { badInput } from '../text/read.ts';
import { addToolchain } from './pipeline.ts';
import type { Chosen } from './planned-project.ts';

/** Files keep their times. What unpacking writes gets this one, which a build lowers to its own epoch. */
const LATEST = 2 ** 31 - 1;

const REMEDY = 'Fetch the whole source package again, into one folder.';

function withOwnSums(steps: Steps, file: string, parts: Part[]): Required<Part>[] {
  const pathOf = ({ name }: Part): string => join(dirname(file), name);
  const missing = parts.filter((part) => !stat(pathOf(part))?.isFile()).map(({ name }) => name);
  if (missing.length > 0) throw badInput(file, undefined, `its folder lacks ${missing.join(' and ')}`, REMEDY);
  return parts.map((part) => {
    const sha256 = hexOf(digestOfHostFile(steps, pathOf(part)));
    if (sha256 === (part.sha256 ?? sha256)) return { name: part.name, sha256 };
    throw new MplayerError('wrong-checksum', `${pathOf(part)} does not have the sum that ${file} gives`, {
      hint: REMEDY,
    });
  });
}

function unpackTask(root: Root, file: string, parts: Required<Part>[], format: SourcePackageFormat): Task {
  const stack = layersOf(root);
  const job = {
    script: script({ LATEST: String(LATEST) }, unpacking, format.job.script, 'settle_unpacked'),
    args: [basename(file)],
  };
  return {
    role: 'unpack' as FormatRole,
    kind: 'source',
    recipe: recipeOf('unpack', stack, { job, parts }),
    reads: stack,
    explain: () => [basename(file)],
    async make(work) {
      const folder = fs.mkdtempSync(join(work.folder, 'parts'));
      for (const { name, sha256 } of parts) copyHostFile(sha256, join(dirname(file), name), join(folder, name));
      const { runJob } = await import('../../layers/sandbox/run-job.ts');
      const { status, upper } = await runJob(work, job, {
        stack: stack.map(made),
        cpu: root.platform.cpu,
        binds: [{ host: folder, guest: PACKAGES }],
        prepare: (top) => fs.mkdirSync(join(top, 'output')),
      });
      const tree = status === 0 ? takeOutput(work, upper, 'output') : undefined;
      if (tree && lstat(join(tree, 'output/source'))?.isDirectory()) return { tree, epoch: LATEST };
      throw badInput(file, undefined, `it cannot be unpacked: ${work.log.tail(1)}`, REMEDY);
    },
  };
}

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
      return made(await steps.step(unpackTask(root, file, parts, format)));
    });
    const options = { upstream: format.upstream, holds: [...steps.journal.holds] };
    return { project: new Project(join(layer.path, 'output/source'), file), options };
  } finally {
    steps.emit({ type: 'target-end' });
  }
}
