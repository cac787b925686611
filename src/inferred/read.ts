/** Reads mplayer.toml. */
import type { PlanOptions } from '../contracts/format.ts';
import { MANIFEST_FILE } from '../project/left-out.ts';
import type { Project } from '../project/project.ts';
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
