/** Reads a project's release file for every format, so that `init` can convert it. */
import { ECOSYSTEMS } from '../../ecosystems/index.ts';
import type { Surroundings, Way } from '../../plan/classify.ts';
import { beneath, releasedIn } from '../../plan/release/index.ts';
import type { Released } from '../../plan/release/read.ts';
import { NO_SETTINGS, type Settings } from '../../plan/settings.ts';
import type { Reader } from '../../project/reader.ts';
import type { About, Inferred } from '../../project/readers/fields.ts';
import type { Context } from '../syntax/command.ts';
import { converted } from './converted.ts';
import type { Conversion } from './starters.ts';

/** By format. */
export async function releasesFor(
  reader: Pick<Reader, 'study'>,
  { about, settings }: { about: About; settings: Settings },
): Promise<Record<string, Released>> {
  const releases: Record<string, Released> = {};
  for (const { name, distributions } of ECOSYSTEMS) {
    const [type, distribution] = Object.entries(distributions)[0]!;
    const { format } = await distribution.load();
    const conventions = format.conventions({ type, release: '', architecture: 'amd64' });
    const wanted = { format: name, architecture: '${arch}', name: about.name };
    releases[name] = await releasedIn(reader, wanted, settings, conventions);
  }
  return releases;
}

/** It says what a build would say of the file, since no build will read it again. */
export function conversionOf(
  releases: Record<string, Released>,
  way: Way & Surroundings,
  inferred: Inferred[],
  emit: Context['emit'],
): (Conversion & { way: Way & Surroundings }) | undefined {
  const all = Object.entries(releases).map(([format, released]) => {
    const joined = beneath(NO_SETTINGS, released, way, inferred);
    const buildDepends = released.wants.map(({ need }) => ({ text: need, line: 0 }));
    return { ...joined, format, path: released.path, settings: { ...joined.settings, buildDepends } };
  });
  for (const type of ['warning', 'notice'] as const)
    for (const text of new Set(all.flatMap((one) => one[`${type}s`]))) {
      const formats = all.filter((one) => one[`${type}s`].includes(text)).map(({ format }) => format);
      emit({ type, text: formats.length < all.length ? `for ${formats.join(' and ')}, ${text}` : text });
    }
  const first = all.find(({ isUsed }) => isUsed);
  const installs = !!way.choice && !['go', 'cargo'].includes(way.choice.rule);
  return (
    first && {
      path: first.path!,
      lines: converted(Object.fromEntries(all.map(({ format, settings }) => [format, settings])), installs),
      listsScripts: !first.way.scripts,
      way: { ...first.way, wants: way.wants },
    }
  );
}
