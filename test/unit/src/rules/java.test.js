import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { diagnose } from '../../../../src/failure/diagnose.ts';
import { client as gradle } from '../../../../src/rules/gradle/client.ts';
import { itemsOf, requestOf, versionLists } from '../../../../src/rules/languages/java/artifacts.ts';
import { isMirrorOf, registryOf } from '../../../../src/rules/languages/java/registry.ts';
import { client as maven } from '../../../../src/rules/maven/client.ts';
import { checkLocked } from '../../../../src/rules/maven/locks.ts';
import { asSpdx } from '../../../../src/text/licences.ts';
import { SIGNS } from '../../../support/failure-logs.js';
import { scratch, writeFiles } from '../../../support/harness.js';
import { GRADLE, MAVEN, SETTINGS, aboutPom, pom, readGradle, readMaven } from '../../../support/java.js';

const SUM = `sha256:${'ab'.repeat(32)}`;
const JAR = 'org/example/alto/7/alto-7.jar';
const answerWith = (...paths) => paths.map((path) => `${SUM} central/https/example.org/m2/~/${path}\n`).join('');

function registryWith(files, env = {}) {
  return registryOf({ home: writeFiles(files, scratch('home')), env: { MAVEN_HOME: scratch('maven'), ...env } });
}

test("a POM describes the project, with its properties and its parent's", () => {
  const about = aboutPom(MAVEN);
  assert.deepEqual([about.name, about.version, about.summary], ['choir', '1.2.3', 'Sings <loud> in four parts & more']);
  assert.deepEqual(
    [asSpdx(about.license), about.homepage[0]],
    ['Apache-2.0 OR MIT', 'https://example.org/choir-parent'],
  );
  assert.equal(aboutPom({ 'pom.xml': pom('choir-base', '<packaging>pom</packaging>') }).name, 'choir');
  const module = aboutPom({ ...MAVEN, '.mvn/maven.config': '' }, 'cli/pom.xml');
  assert.deepEqual([module.name, module.version, module.license], ['choir-cli', '0', about.license]);
  assert.equal(
    aboutPom({ 'pom.xml': pom('a', '<version>${a}</version><properties><a>${a}${a}</a></properties>') }).version,
    undefined,
  );
  for (const [title, id] of [
    ['GNU Lesser General Public License v2.1 or later', 'LGPL-2.1-or-later'],
    ['GNU General Public License, version 3', 'GPL-3.0-only'],
    ['Eclipse Public License - v 2.0', 'EPL-2.0'],
    ['The MIT License (MIT)', 'MIT'],
    ['GNU General Public License', undefined],
  ])
    assert.equal(
      asSpdx(
        aboutPom({ 'pom.xml': pom('a', `<licenses><license><name>${title}</name></license></licenses>`) }).license,
      ),
      id,
    );
});

test('a damaged POM is named with its line', () => {
  assert.throws(
    () => readMaven({ ...MAVEN, 'cli/pom.xml': '<project>\n<a></b></project>' }),
    /cli\/pom\.xml:2: it is not XML/,
  );
  assert.throws(() => readMaven({ 'pom.xml': '<project>\n<<<<<<< HEAD\n' }), /merge conflict markers/);
  assert.throws(() => readMaven({ 'pom.xml': '<a>'.repeat(100_000) }), /nested too deeply/);
});

test('an edit of the code changes nothing that a rehearsal goes by', () => {
  const reading = readMaven(MAVEN);
  assert.deepEqual(Object.keys(reading.files).sort(), [
    '.mvn/maven.config',
    'cli/pom.xml',
    'next/other.xml',
    'pom.xml',
  ]);
  assert.deepEqual([reading.least, reading.graphical], [{ version: '17', from: 'cli/pom.xml' }, false]);
  assert.deepEqual(readMaven({ ...MAVEN, 'cli/src/main/java/b/More.java': 'class More {}' }), reading);
  assert.notDeepEqual(readMaven({ ...MAVEN, 'cli/src/main/proto/a.proto': '' }).kinds, reading.kinds);
  const window = 'import javax.swing.JFrame;\n';
  assert.equal(readMaven({ ...MAVEN, 'cli/src/main/java/com/example/A.java': window }).graphical, true);
  assert.equal(readMaven({ ...MAVEN, 'cli/src/test/java/A.java': window }).graphical, false);
});

test("a plugin's lock file is held against what Maven has chosen", () => {
  const { locked } = readMaven(MAVEN);
  checkLocked(locked, itemsOf(answerWith(JAR, 'org/example/bass/2/bass-2.jar')));
  const later = itemsOf(answerWith('org/example/alto/7/alto-7.pom', 'org/example/alto/8/alto-8.jar'));
  assert.throws(() => checkLocked(locked, later), { code: 'stale-lock', message: /alto 7, and Maven takes 8/ });
  assert.throws(() => checkLocked(locked, itemsOf(answerWith(JAR).replace('abab', 'cdcd'))), {
    code: 'wrong-checksum',
  });
});

test('a snapshot and a range resolve offline as they did in the rehearsal', () => {
  const paths = [
    'a/b/maven-metadata.xml',
    'a/b/1.9/b-1.9.jar',
    'a/b/1.10/b-1.10.pom',
    'a/c/2-SNAPSHOT/maven-metadata.xml',
  ];
  const answer = answerWith(...paths, 'a/c/2-SNAPSHOT/c-2-20200101.101010-3.jar');
  assert.deepEqual(
    itemsOf(answer).map(({ name, path, aside }) => [name, path, aside]),
    [
      ['a/b', 'a/b/1.9/b-1.9.jar', undefined],
      ['a/b', 'a/b/1.10/b-1.10.pom', true],
      ['a/c', 'a/c/2-SNAPSHOT/c-2-SNAPSHOT.jar', undefined],
    ],
  );
  assert.match(versionLists(answer), /^a\/b <.*<release>1\.9<.*<version>1\.9<\/version><version>1\.10<[^\n]*\n$/);
});

test("a request names a file in a repository's layout, and no other", () => {
  for (const path of ['secrets.txt', 'a/b/1/other.jar', '../b/1/b-1.jar', 'a/b/1/b-1.jar?x', 'a/b/1/'])
    assert.equal(requestOf(`id/https/example.org/~/${path}`), undefined, path);
  for (const place of ['file/etc', 'https/a@example.org', 'https/example.org/a?b', 'https/example.org/%2e%2e'])
    assert.equal(requestOf(`id/${place}/~/${JAR}`), undefined, place);
  const parts = fc.array(fc.constantFrom('a', '1', '..', '.', '', '~', 'a-1.jar', 'maven-metadata.xml'), {
    maxLength: 7,
  });
  const staysInside = (names) =>
    itemsOf(answerWith(names.join('/'))).every(({ path }) => !/(^|\/)\.{0,2}(\/|$)/.test(path));
  fc.assert(fc.property(parts, staysInside), { seed: 1, numRuns: 500 });
});

test("mirrors follow Maven's patterns", () => {
  const matches = (patterns, url = 'https://example.org') => isMirrorOf(patterns, 'a', new URL(url));
  assert.deepEqual(
    ['*', 'b, a', 'external:*', '*,!a', 'b', 'external:http:*'].map((one) => matches(one)),
    [true, true, true, false, false, false],
  );
  assert.deepEqual(
    [matches('external:*', 'http://localhost'), matches('external:http:*', 'http://example.org')],
    [false, true],
  );
});

test("a credential goes only to a host that the user's settings name, and none reaches a rehearsal", () => {
  const registry = registryWith(
    { '.m2/settings.xml': SETTINGS, '.netrc': 'machine third.test login bo password rc\ndefault login a password b' },
    { SECRET: 'shh' },
  );
  const at = (id, place) => registry.addressOf(`${id}/${place}/~/${JAR}`);
  const told = ({ url, credentials, proxy }) => [url.replace(JAR, ''), credentials, proxy];
  const basic = (login) => ({ authorization: `Basic ${btoa(login)}` });
  assert.deepEqual(told(at('central', 'https/example.org/m2')), [
    'https://near.example/all/',
    basic('ann:shh'),
    undefined,
  ]);
  assert.deepEqual(told(at('own', 'https/elsewhere.test')), [
    'https://own.example/m2/',
    { 'private-token': 'opens' },
    undefined,
  ]);
  assert.deepEqual(told(at('theirs', 'https/elsewhere.test')), [
    'https://elsewhere.test/',
    undefined,
    'http://proxy.example:3128',
  ]);
  assert.match([...registry.withheld].join(), /credentials for theirs/);
  assert.deepEqual(at('plain', 'https/third.test').credentials, basic('bo:rc'));
  assert.throws(() => at('plain', 'http/third.test'), /not encrypted/);
  assert.match(registry.files['settings.xml'], /<id>own<\/id>/);
  assert.doesNotMatch(registry.files['settings.xml'], /\.example|opens|hush|shh|idle/);
  assert.throws(
    () => registryWith({}).addressOf(`own/https/settings.invalid/~/${JAR}`),
    /own, which your settings lack/,
  );
});

test('a password that Maven has encrypted is read', () => {
  const withPassword = (master) =>
    registryWith({
      '.m2/settings.xml': SETTINGS.replace('${env.SECRET}', '{gUkk2hoNyjMHyI7jUMF/3vls5BqqivI1H34EZfgEXGo=}'),
      '.m2/settings-security.xml': `<settingsSecurity><master>${master}</master></settingsSecurity>`,
    }).addressOf(`central/https/example.org/~/${JAR}`);
  assert.equal(
    withPassword('{ehv0MRG0fsYHb/MKqhFWvA0p8dWJQIG0TXuCImdfhtE=}').credentials.authorization,
    `Basic ${btoa('ann:sesame')}`,
  );
  assert.throws(
    () => withPassword('{IF7qaOJcbXkHmTDJhl/WXVLDa8S1DLCmZTMCnRtz1EQ=}'),
    /does not fit the master password/,
  );
});

test("Gradle is the wrapper's, unless that is one which only the distribution has kept running", () => {
  const { wrapper, least, files } = readGradle(GRADLE);
  assert.deepEqual(wrapper, {
    url: 'https://example.org/gradle-8.11.1-bin.zip',
    version: '8.11.1',
    sum: 'ab'.repeat(32),
  });
  assert.equal(least.version, '21');
  assert.deepEqual(Object.keys(files), Object.keys(GRADLE).sort());
  const named = (url) =>
    readGradle({ ...GRADLE, 'gradle/wrapper/gradle-wrapper.properties': `distributionUrl = ${url}` }).wrapper;
  assert.equal(named('https://example.org/gradle-4.10-all.zip'), undefined);
  for (const url of [
    'file:/etc/gradle-8.5-bin.zip',
    'http://example.org/gradle-8.5-bin.zip',
    'https://example.org/other',
  ])
    assert.throws(() => named(url), /no https address/);
});

test('a failure is quoted by its cause, and one that a later Java mends is known', () => {
  const lineIn = (log) => diagnose(Buffer.from(log), SIGNS).line;
  const closing =
    '[ERROR] -> [Help 1]\n[ERROR] \n[ERROR] Re-run Maven using the -X switch to enable full debug logging.\n';
  const goal = '[ERROR] Failed to execute goal org.example:sing-maven-plugin:1.0:sing (default) on project choir: ';
  assert.equal(
    lineIn(`${goal}no voice\n${closing}`),
    '[ERROR] Failed to execute goal sing-maven-plugin:sing in choir: no voice',
  );
  assert.match(
    lineIn(`[ERROR] /project/A.java:[3,5] cannot find symbol\n${goal}Compilation failure\n${closing}`),
    /A\.java:\[3,5\]/,
  );
  assert.equal(
    diagnose(Buffer.from(`${goal}Cannot run program "git": error=2, No such file or directory`), SIGNS).problem
      .requirement,
    'command(git)',
  );
  assert.match(
    lineIn(`[FATAL] Non-resolvable parent POM ${'for a reason, '.repeat(40)}PKIX failed`),
    /^.{0,190}PKIX failed$/,
  );
  const wrong =
    "* What went wrong:\nExecution failed for task ':jar'.\n> Could not resolve all files.\n   > Could not find a:b:1.\n\n* Try:\n> Run with --info\n\nBUILD FAILED in 1s\n";
  assert.match(lineIn(wrong), /^Gradle says: Could not find a:b:1\. \(Execution failed/);

  assert.equal(maven.faultIn('error: release version 25 not supported').version, '25');
  assert.equal(maven.faultIn('class file has wrong version 65.0, should be 61.0').version, '21');
  const enforcing = (range) => maven.faultIn(`Detected JDK version 21.0.1 is not in the allowed range ${range}.`);
  assert.deepEqual([enforcing('[25,)').version, enforcing('[17,18)')], ['25', undefined]);
  assert.equal(maven.faultIn('error: release version 6 not supported'), undefined);
  assert.equal(
    gradle.faultIn("> Resolved 'a:b:2' which is not part of the dependency lock state", 'gradle.lockfile').code,
    'stale-lock',
  );
});
