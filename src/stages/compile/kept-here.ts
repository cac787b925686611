/** Builds whose result is for this machine alone. */
import type { Made } from '../../../layers/work/seal.ts';
import type { Work } from '../../../layers/work/work.ts';
import type { BuildAction } from '../../contracts/format.ts';
import type { Steps } from '../../engine/steps.ts';
import type { Task } from '../../engine/task.ts';
import { FOR_THIS_PROCESSOR, processorId } from '../../processor.ts';
import type { SourceFiles } from '../../project/source-files.ts';
import { someOf } from '../../text/words.ts';

const NATIVE =
  "the build's log shows an option such as -march=native, so the package may not run on other processors. It stays out of remote caches.";

/** A build that may look at the processor has it in its key. */
export function onThisProcessor(action: BuildAction, { native }: SourceFiles): BuildAction {
  return native ? { ...action, facts: { ...action.facts, processor: processorId() } } : action;
}

/** The task, set to stay out of remote caches where its files or its log call for that. */
export function keptHere(steps: Steps, task: Task, { secrets, native }: SourceFiles): Task {
  // A build can carry a secret into its result in any form.
  const why =
    secrets.length > 0 ? `it can see ${someOf(secrets)}` : native && `${native} may compile for this processor alone`;
  if (why && steps.session.remote) steps.notice(`this build stays out of remote caches, because ${why}`);

  async function make(work: Work): Promise<Made> {
    const made = await task.make(work);
    const seen = FOR_THIS_PROCESSOR.test(work.log.content().toString('latin1'));
    return seen ? { ...made, warnings: [...(made.warnings ?? []), NATIVE], processor: processorId() } : made;
  }
  const kind = task.kind ?? (why ? 'private' : undefined);
  // A layer that was made without that record must not pass for one that suits any processor.
  return { ...task, kind, make, recipe: { ...task.recipe, records: ['processor'] } };
}
