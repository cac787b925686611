// The readers of Maven's and Gradle's files, and of what a rehearsal asks for.
import { itemsOf, versionLists } from '../../src/rules/languages/java/artifacts.ts';
import { decodeText } from '../../src/text/read.ts';
import { GRADLE, MAVEN, aboutPom, readGradle, readMaven } from '../support/java.js';

const parsers = (files, names, ...readers) =>
  names.map((name) => {
    const parse = (bytes) => readers.map((read) => read({ ...files, [name]: decodeText(bytes, name) }));
    return [name, { sample: files[name], parse }];
  });

const ANSWER = ['a/b/1/b-1.jar', 'a/b/maven-metadata.xml', 'a/c/1-SNAPSHOT/c-1-20200101.000000-1.pom']
  .map((path) => `sha256:${'ab'.repeat(32)} central/https/example.org/m2/~/${path}\n`)
  .join('');

export const JAVA_PARSERS = Object.fromEntries([
  ...parsers(MAVEN, ['pom.xml', 'cli/pom.xml', 'cli/lockfile.json'], readMaven, aboutPom),
  ...parsers(GRADLE, ['build.gradle.kts', 'gradle/wrapper/gradle-wrapper.properties'], readGradle),
  ["a rehearsal's answer", { sample: ANSWER, parse: (bytes) => [itemsOf(String(bytes)), versionLists(String(bytes))] }],
]);
