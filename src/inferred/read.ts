/** Reads all that a project without a packaging file says of itself. */
import type { About } from '../contracts/about.ts';
import type { Inferred, PlanOptions } from '../contracts/format.ts';
import { MANIFEST_FILE } from '../project/left-out.ts';
import type { Licence } from '../text/licences.ts';
import type { Project } from '../project/project.ts';
import { aboutOf } from '../project/about.ts';
import { gitFactsOf } from '../project/readers/git.ts';
import { NO_SETTINGS, settingsFor, type Settings } from './settings.ts';

type Means = Pick<PlanOptions, 'warn' | 'families'> & { reader: Pick<PlanOptions['reader'], 'study' | 'remember'> };

export async function readSettings(
  project: Project,
  { reader, families }: Means,
  sections: string[],
): Promise<Settings> {
  if (!project.has(MANIFEST_FILE)) return NO_SETTINGS;
  const text = project.text(MANIFEST_FILE);
  const manifest = await reader.remember('manifest', text, async () =>
    (await import('./manifest.ts')).parseManifest(text, project.path(MANIFEST_FILE), families.sections),
  );
  return settingsFor(manifest, sections);
}

export async function readAbout(
  project: Project,
  { reader, warn }: Omit<Means, 'families'>,
  settings: Pick<Settings, keyof About>,
): Promise<{ about: About; inferred: Inferred[]; licence: Licence }> {
  const { facts, licence } = await reader.study('facts', [], async (source) => {
    const [{ factsIn }, { licenceOf }] = [
      await import('../project/readers/index.ts'),
      await import('../project/readers/licence.ts'),
    ];
    const licence = licenceOf(source);
    return { facts: factsIn(source, licence), licence };
  });
  const git = await gitFactsOf(project, facts.name.value, (...question) => reader.remember(...question));
  if (git.warning && !settings.version) warn(git.warning);
  return { ...aboutOf(facts, git, settings), licence };
}
