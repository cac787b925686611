/** Gradle's steps: the Gradle that the project names, and then those that it shares with Maven. */
import { digestOf } from '../../../store/digest.ts';
import { MplayerError, hasCode } from '../../../store/error.ts';
import type { Client, Means, Provision } from '../../contracts/language.ts';
import type { Registry } from '../../contracts/registry.ts';
import { script } from '../../contracts/script.ts';
import { theUser } from '../../host.ts';
import { withoutCredentials } from '../../net/url.ts';
import { boundOf } from '../../project/manifests.ts';
import { isOlder } from '../../text/version.ts';
import { lineWith, staleLock, wrongChecksum } from '../languages/faults.ts';
import { compileHelper, laterJavaIn, notFetched, provideJava } from '../languages/java/steps.ts';
import init from './init.gradle';
import prelude from './prelude.sh';
import type { GradleReading } from './read.ts';
import rehearse from './rehearse.sh';
import unpack from './unpack.sh';
import { WRAPPER, type Wrapper } from './wrapper.ts';

/** The first Gradle that runs on each JDK, from the latest down. */
const FIRST_FOR: [jdk: number, gradle: string][] = [
  [26, '9.4'],
  [25, '9.1'],
  [21, '8.4'],
  [17, '7.2'],
];

async function fetchGradle(means: Means, { url, version, sum }: Wrapper): Promise<void> {
  const from = means.use.top + WRAPPER;
  const jdk = parseInt(means.version ?? '0');
  const [, least = '0'] = FIRST_FOR.find(([first]) => first <= jdk) ?? [];
  if (isOlder(version, least))
    throw new MplayerError(
      'toolchain-too-old',
      `${from} names Gradle ${version}, which does not run on this release's Java ${jdk}`,
      { hint: `Run \`./gradlew wrapper --gradle-version ${least}\` in the project, or build for an older release.` },
    );
  const path = `gradle-${version}.zip`;
  const item = {
    name: 'gradle',
    version,
    path,
    url,
    sum: sum && `sha256:${sum}`,
    origin: digestOf(withoutCredentials(url)),
  };
  const registry = async (): Promise<Registry> =>
    (await import('../languages/java/registry.ts')).plainRegistryOf(theUser());
  await means
    .fetch({ name: 'program', from, folder: 'gradle/downloads', kind: 'generic', items: [item], registry })
    .catch((error: unknown) => {
      if (!hasCode(error, 'fetch-failed')) throw error;
      throw new MplayerError(
        'fetch-failed',
        `${from} names Gradle ${version}, which cannot be had. ${(error as Error).message}`,
        {
          hint: `Give distributionUrl a server that you can reach. Or list that file in .mplayerignore, and the distribution's Gradle is tried: Debian's and Ubuntu's is 4.4.`,
        },
      );
    });
  await compileHelper(
    means,
    'program',
    script({ ARCHIVE: path }, 'set -- "$ARCHIVE"', unpack),
    {},
    `Gradle ${version}`,
  );
}

async function provide(means: Means, reading: GradleReading): Promise<Provision> {
  if (reading.wrapper) await fetchGradle(means, reading.wrapper);
  const { provision } = await provideJava(means, reading, {
    prelude,
    files: { 'init.gradle': init },
    rehearsal: rehearse,
    listName: 'maven-metadata.xml',
  });
  return provision;
}

export const client: Client<GradleReading> = {
  provide,
  faultIn(log, lockFile) {
    const toolchain =
      /Cannot find a Java installation.*languageVersion=(\d+)|requires (?:at least )?JVM (?:runtime version )?(\d+)/.exec(
        log,
      );
    return (
      laterJavaIn(log) ??
      boundOf(toolchain?.[1] ?? toolchain?.[2], 'The build') ??
      wrongChecksum(
        lockFile.replace(/gradle\.lockfile$/, 'gradle/verification-metadata.xml'),
        lineWith(log, /artifacts? failed verification/),
      ) ??
      staleLock(
        lockFile,
        'gradle dependencies --write-locks',
        lineWith(log, /dependency lock state|[Dd]ependency (version enforced by Dependency )?Locking/)?.replace(
          /^> /,
          '',
        ),
      ) ??
      notFetched(/file:\S*\/java-repository\//.test(log) ? lineWith(log, /Could not find \S+:\S+/) : undefined)
    );
  },
  misled: /No cached version|UnknownHostException/,
};
