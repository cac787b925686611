/** A project's description with what its rule reads, which counts only where that rule builds. */
import type { Modules } from '../contracts/modules.ts';
import type { OwnReaders, readAbout } from '../project/about.ts';
import type { Project } from '../project/project.ts';
import { ruleNamed } from '../rules/index.ts';
import type { Choice } from './classify.ts';
import type { Settings } from './settings.ts';

type Given = Parameters<typeof readAbout>;

/** Nothing for a rule that has no readers. With `modules`, a library is named as those are. */
export async function aboutByRule(
  [project, options, settings]: [Project, Given[1], Given[2]],
  choice?: Choice,
  modules?: Modules,
): Promise<Awaited<ReturnType<typeof readAbout>> | undefined> {
  const rule = choice && ruleNamed(choice.rule);
  if (!rule?.readers) return undefined;
  const own: OwnReaders = {
    of: choice!.top + choice!.file,
    load: () => rule.readers!(choice!.top, choice!.file),
    nameOf: modules && (({ of, name }) => modules[of].nameOf(name)),
  };
  return (await import('../project/about.ts')).readAbout(project, options, settings, own);
}

/** A package that has a library under another name stands in for the distribution's, whose files it shares. */
export function standingIn(settings: Settings, alias?: string): Settings {
  if (!alias) return settings;
  const { provides, conflicts } = settings;
  return {
    ...settings,
    provides: [...provides, { text: `${alias} = \${version}`, line: 0 }],
    conflicts: [...conflicts, { text: alias, line: 0 }],
  };
}
