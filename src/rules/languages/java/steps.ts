/** What Maven's and Gradle's steps share: a rehearsal learns the files, a layer holds them, and one installer follows the build. */
import { MplayerError } from '../../../../store/error.ts';
import type { Item, Means, Provision, Reading, Texts } from '../../../contracts/language.ts';
import type { Registry } from '../../../contracts/registry.ts';
import { script } from '../../../contracts/script.ts';
import { theUser } from '../../../host.ts';
import { boundOf, latestOf, type Bound } from '../../../project/manifests.ts';
import { noPrograms } from '../faults.ts';
import { itemsOf, versionLists } from './artifacts.ts';
import builtModule from './BuiltModule.java';
import installer from './Install.java';
import install from './install.sh';
import jar from './Jar.java';
import jdk from './jdk.sh';
import launcher from './launcher.sh';
import licences from './Licences.java';
import program from './Program.java';
import repository from './repository.sh';

export interface JavaReading extends Reading {
  /** For the application's folder, where the package's name is not known. */
  name: string;
  /** The build file at its top. */
  file: string;
  /** The kinds of its sources, such as `core/src/main/kotlin`. A plugin may fetch its tools only when it has work. */
  kinds: string[];
  /** It opens windows. */
  graphical: boolean;
}

export interface Plan {
  /** Defines the client's commands. It runs before the rehearsal and before the build. */
  prelude: string;
  /** What those read. */
  files?: Texts;
  rehearsal: string;
  /** What the client calls a local repository's list of versions. */
  listName: string;
}

const INSTALLER = {
  'Install.java': installer,
  'BuiltModule.java': builtModule,
  'Program.java': program,
  'Jar.java': jar,
  'Licences.java': licences,
};

const registry = async (): Promise<Registry> => (await import('./registry.ts')).registryOf(theUser());

/** A step that sees nothing of the project, and so serves all on this JDK. */
export function compileHelper(
  means: Means,
  name: string,
  text: string,
  files: Texts,
  what = `mplayer's ${name} for Java`,
): Promise<void> {
  return means.compile({ name, what, job: { script: script(jdk, text), files } });
}

/** Only a Java with its windowing library can run a graphical program. */
const launcherFor = ({ graphical }: JavaReading): string =>
  launcher.replace('@PART@', graphical ? 'lib/libawt_xawt.so' : 'bin/java').replace(/^# shellcheck.*\n/m, '');

/** All that decides which files a build asks for, besides its build files. */
function factsOf({ use, version = '' }: Means, { files, kinds }: JavaReading): string {
  const texts = Object.values(files).join();
  const env = Object.entries(use.env ?? {}).filter(
    ([name]) => /^(MAVEN|GRADLE|ORG_GRADLE)_/.test(name) || texts.includes(name),
  );
  const built = kinds.filter((kind) => use.tests || !use.own || !/(^|\/)src\/test\//.test(kind));
  return JSON.stringify([version.split('.')[0], use.own, !!use.tests, env, built]);
}

export async function provideJava(
  means: Means,
  reading: JavaReading,
  plan: Plan,
): Promise<{ provision: Provision; items: Item[] }> {
  const { own, top, tests, options, env, name = reading.name } = means.use;
  if (own) await compileHelper(means, 'installer', 'compile_java "$STOCK/java/installer" "$FILES"/*.java', INSTALLER);
  const lists = `lists-${means.use.language}-${top.replace(/\W/g, '_')}`;
  const constants = { APPLICATION: name, OWN: own ? '1' : '', JAVA_LISTS: lists };
  const start = script(constants, jdk, repository, install, plan.prelude);
  const files = { ...plan.files, launcher: launcherFor(reading) };

  const answer = await means.rehearse({
    name: 'files',
    why: `${reading.file} does not list all that its build fetches`,
    files: reading.files,
    registry,
    job: {
      script: start + script({ TESTS: tests ? '1' : '' }, 'install_manuals() { :; }', plan.rehearsal),
      args: options,
      env,
      files: { ...files, wanted: factsOf(means, reading) },
    },
    // A library is no answer to keep: the next edit may give it a main class.
    check({ least }) {
      if (own && least === '0') throw noPrograms(reading.file, 'module with a main class');
    },
  });
  (answer.notices?.match(/.+/g) ?? []).forEach((line) => means.notice(line));
  const items = itemsOf(answer.fetched ?? '');
  await means.fetch({ name: 'files', from: reading.file, folder: 'java/downloads', kind: 'maven', items, registry });
  const provision = {
    prelude: start + script({ LIST_NAME: plan.listName }, 'lay_out_repository "$LIST_NAME"\n'),
    files: { ...files, [lists]: versionLists(answer.fetched ?? '') },
    runs: { least: boundOf(answer.least, '')?.version, graphical: reading.graphical },
  };
  return { provision, items };
}

/** A class file's version is 44 above Java's. */
const ofClassFile = (version?: string): string | undefined => version && String(Number(version) - 44);

/** The later Java that a failed build asks for. */
export function laterJavaIn(log: string): Bound | undefined {
  const first = (pattern: RegExp): string | undefined => pattern.exec(log)?.[1];
  return latestOf([
    boundOf(
      first(/(?:invalid (?:target|source) release:|release version) (\d\d+)\b(?! with --enable)/),
      "The compiler's settings",
    ),
    boundOf(
      ofClassFile(first(/\(class file version (\d+)/) ?? first(/class file has wrong version (\d+)/)),
      'A dependency',
    ),
  ]);
}

export function notFetched(said?: string): MplayerError | undefined {
  if (!said) return undefined;
  return new MplayerError(
    'stale-lock',
    `The build needs a file that it did not ask for when it was resolved: ${said}`,
    {
      hint: 'Name it in the build file, which has it resolved again. Or run `mplayer update`, and `mplayer lock` if the project has a lock file.',
    },
  );
}
