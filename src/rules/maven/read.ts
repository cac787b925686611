/** Reads a Maven project's POMs for what mplayer must know before Maven runs. */
import type { Tree, Use } from '../../contracts/language.ts';
import { boundOf, folderOf, latestOf, type Bound } from '../../project/manifests.ts';
import { applicationName, Pom } from './pom.ts';
import { childrenAt, textAt } from '../languages/java/xml.ts';
import { seenInSources } from '../languages/java/sources.ts';
import type { JavaReading } from '../languages/java/steps.ts';
import { LOCK_FILES, lockedIn, type Locked } from './locks.ts';

export interface MavenReading extends JavaReading {
  /** A module may need another's test classes, so those are compiled. */
  sharesTests: boolean;
  locked: Locked[];
}

const LEVELS = ['release', 'source', 'target'];

/** A profile's settings are for some Java or other, so they ask for none. */
function leastJavaOf(pom: Pom): (Bound | undefined)[] {
  const plugins = [
    ...childrenAt(pom.root, 'build', 'plugins'),
    ...childrenAt(pom.root, 'build', 'pluginManagement', 'plugins'),
  ];
  const compilers = plugins.filter((one) => textAt(one, 'artifactId') === 'maven-compiler-plugin');
  const texts = [
    ...compilers.flatMap((one) => LEVELS.map((name) => textAt(one, 'configuration', name))),
    ...LEVELS.map((name) => `\${maven.compiler.${name}}`),
    // Spring Boot's parent passes it on.
    ...(textAt(pom.root, 'parent', 'groupId') === 'org.springframework.boot' ? ['${java.version}'] : []),
  ];
  return texts.map((text) => boundOf(/^\d\d$/.exec(pom.filled(text) ?? '')?.[0], pom.path));
}

export function read(tree: Tree, { top }: Use): MavenReading {
  const file = `${top}pom.xml`;
  const first = new Pom(tree, file);
  const always = first.withModules(false);
  const poms = first.withModules(true).flatMap((pom) => pom.withParents());
  const settings = tree.paths.filter((path) => /(^|\/)\.mvn\/[^/]+\.(xml|config)$/.test(path));
  const files = Object.fromEntries(
    [...poms.map(({ path }) => path), ...settings].map((path) => [path, tree.text(path, true)]),
  );
  const locks = always.flatMap(({ path }) => Object.keys(LOCK_FILES).map((name) => folderOf(path) + name));
  return {
    ...seenInSources(tree, top),
    name:
      applicationName(first)
        ?.toLowerCase()
        .replace(/[^a-z\d.+]+/g, '-') ?? 'application',
    file,
    files,
    lockFile: `${top}lockfile.json`,
    least: latestOf(always.flatMap(leastJavaOf)),
    sharesTests: Object.values(files).some((text) => /<type>\s*test-jar|<classifier>\s*tests/.test(text)),
    locked: locks.flatMap((path) => (tree.has(path) ? lockedIn(tree, path) : [])),
    notices: [],
  };
}
