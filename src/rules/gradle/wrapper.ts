/** The Gradle that a project's wrapper names. */
import { isOlder } from '../../text/version.ts';

export const BUILD_FILES = ['build.gradle', 'build.gradle.kts', 'settings.gradle', 'settings.gradle.kts'];
export const WRAPPER = 'gradle/wrapper/gradle-wrapper.properties';

export interface Wrapper {
  url: string;
  version: string;
  sum?: string;
}

/** A key's value in a file of Java's properties. The last one counts. */
export function propertyIn(text: string, key: string): string | undefined {
  const lines = [...text.matchAll(new RegExp(String.raw`^[ \t]*${key}[ \t]*[=: \t][ \t]*(.*)`, 'gm'))];
  return lines.at(-1)?.[1]!.trim().replace(/\\(.)/g, '$1');
}

/** Nothing where the distribution's Gradle builds: Debian has fitted its Gradle 4 to later JDKs, on which the makers' does not start. */
export function wrapperIn(text: string): Wrapper | undefined {
  const url = propertyIn(text, 'distributionUrl');
  const version = /\/gradle-(\d[\w.+-]{0,60}?)-(?:bin|all)\.zip$/.exec(url ?? '')?.[1] ?? '';
  if (!url || (version && isOlder(version, '5'))) return undefined;
  return { url, version, sum: propertyIn(text, 'distributionSha256Sum')?.toLowerCase() };
}
