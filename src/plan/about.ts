/** A project's description with what its rule reads, which counts only where that rule builds. */
import type { Modules } from '../contracts/modules.ts';
import { readAbout, type OwnReaders } from '../project/about.ts';
import type { Project } from '../project/project.ts';
import { ruleNamed } from '../rules/index.ts';
import type { Choice } from './classify.ts';

type Given = Parameters<typeof readAbout>;

/** Nothing for a rule that has no readers. With `modules`, a library is named as those are. */
export function aboutByRule(
  [project, options, settings]: [Project, Given[1], Given[2]],
  choice?: Choice,
  modules?: Modules,
): ReturnType<typeof readAbout> | undefined {
  const rule = choice && ruleNamed(choice.rule);
  if (!rule?.readers) return undefined;
  const own: OwnReaders = {
    of: choice!.top + choice!.file,
    load: () => rule.readers!(choice!.top, choice!.file),
    nameOf: modules && (({ of, name }) => modules[of].nameOf(name)),
  };
  return readAbout(project, options, settings, own);
}
