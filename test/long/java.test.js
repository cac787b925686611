// Maven and Gradle, with plugins from the real registry and libraries from a private one on loopback.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { NO_NETWORK, REPO, build, misses, mplayer, run, scratch, unpackDeb, writeFiles } from '../support/harness.js';
import { PARENT, dependency, pom } from '../support/java.js';
import { serve } from '../support/loopback.js';
import { unpackaged } from '../support/unpackaged.js';

const triplet = 'debian/trixie/amd64';
const PASSWORD = 'open-sesame';

const published = writeFiles({ 'alto/word': 'sung' });
await run('python3', ['-m', 'zipfile', '-c', 'alto.jar', 'alto'], { cwd: published });
const FILES = {
  '/org/example/alto/maven-metadata.xml':
    '<metadata><versioning><versions><version>1.5</version></versions></versioning></metadata>',
  '/org/example/alto/1.5/alto-1.5.pom': pom('alto', '<groupId>org.example</groupId><version>1.5</version>'),
  '/org/example/alto/1.5/alto-1.5.jar': fs.readFileSync(join(published, 'alto.jar')),
};
let requests = 0;
const registry = await serve(({ url, headers }, response) => {
  requests++;
  const isKnown = headers.authorization === `Basic ${btoa(`ann:${PASSWORD}`)}`;
  response.writeHead(isKnown ? (FILES[url] ? 200 : 404) : 401).end(isKnown ? FILES[url] : undefined);
});
after(registry.stop);

const settings = `<settings><mirrors><mirror><id>near</id><mirrorOf>private</mirrorOf><url>http://${registry.host}</url></mirror></mirrors>
<servers><server><id>near</id><username>ann</username><password>\${env.PASSWORD}</password></server></servers></settings>`;
const env = { MAVEN_ARGS: `-s ${writeFiles({ 'settings.xml': settings })}/settings.xml`, PASSWORD };

const main = (name, value) =>
  `public class ${name} { public static void main(String[] words) throws Exception { System.out.println(${value}); } }`;
const WORD = 'new java.util.Scanner(Voice.class.getResourceAsStream("/alto/word")).next()';
const CHOIR = {
  'pom.xml': pom(
    'choir-parent',
    `<groupId>org.example</groupId><version>\${revision}</version><packaging>pom</packaging>
    <properties><revision>1.0</revision><maven.compiler.source>1.6</maven.compiler.source><maven.compiler.target>1.6</maven.compiler.target></properties>
    <modules><module>core</module><module>cli</module><module>examples</module></modules>
    <repositories><repository><id>private</id><url>https://private.invalid</url></repository></repositories>`,
  ),
  'core/pom.xml': pom('choir-core', `${PARENT}<dependencies>${dependency('alto', '[1,2)')}</dependencies>`),
  'core/src/main/java/Voice.java': `public class Voice { static String word() { return ${WORD}; } }`,
  'cli/pom.xml': pom('choir-cli', `${PARENT}<dependencies>${dependency('choir-core', '${revision}')}</dependencies>`),
  'cli/src/main/resources/META-INF/STRAY.SF': 'Signature-Version: 1.0\n',
  'cli/src/main/java/Main.java': main('Main', 'Voice.word()'),
  'cli/src/main/java/TuneUp.java': main('TuneUp', '440'),
  'examples/pom.xml': pom('choir-examples', PARENT),
  'examples/src/main/java/Sample.java': main('Sample', '0'),
};

test('a project of several modules, with a private library in a range', async () => {
  const folder = unpackaged('choir', CHOIR);
  const denied = await build(folder, { triplet, env: { ...env, PASSWORD: 'wrong' }, status: 1 });
  assert.match(denied.error.message, /alto.*HTTP status 401/);

  const command = '[ "$(choir) $(choir-tune-up)" = "sung 440" ]';
  const first = await build(folder, { triplet, env, args: ['--test-command', command, '--sbom', '--source'] });
  const tree = await unpackDeb(first.packages.find((path) => path.endsWith('.deb')));
  assert.deepEqual(fs.readdirSync(join(tree, 'usr/bin')), ['choir', 'choir-tune-up']);
  assert.ok(!fs.readFileSync(join(tree, 'usr/share/choir/choir-cli-1.0.jar')).includes('STRAY.SF'));
  assert.match(first.stderr, /cannot compile for Java 6/);
  const sbom = fs.readdirSync(join(first.packages[0], '..')).find((name) => name.endsWith('.deb.cdx.json'));
  assert.match(fs.readFileSync(join(first.packages[0], '..', sbom), 'utf8'), /pkg:maven\/org\.example\/alto@1\.5/);

  await mplayer(['lock', folder, triplet], { env });
  const lock = fs.readFileSync(join(folder, 'mplayer.lock'), 'utf8');
  assert.match(lock, /alto-1\.5\.jar/);
  for (const secret of [PASSWORD, registry.host]) assert.ok(!lock.includes(secret), secret);

  const before = requests;
  writeFiles({ 'cli/src/main/java/TuneUp.java': main('TuneUp', '442') }, folder);
  const edited = await build(folder, { triplet, args: ['--locked', '--offline'], prefix: NO_NETWORK });
  assert.deepEqual([misses(edited), requests], [['source', 'build', 'package'], before]);
  await mplayer(['reproduce', folder, triplet], { env });
});

test('a script that calls Maven finds it offline', async () => {
  const folder = join(scratch(), 'called');
  fs.cpSync(join(REPO, 'examples/maven'), folder, { recursive: true });
  const script = 'mvn clean package && install -Dm644 target/*.jar $DESTDIR/usr/share/called/called.jar';
  writeFiles({ 'mplayer.toml': `name = "called"\n[build]\nscript = '${script}'\n` }, folder);
  const { packages } = await build(folder, { triplet });
  assert.ok(fs.existsSync(join(await unpackDeb(packages[0]), 'usr/share/called/called.jar')));
});

for (const name of ['maven', 'gradle'])
  test(`the ${name} example installs and runs`, async () => {
    const args = ['--lint', '--test-command', `mplayer-${name} | grep 'Hello from mplayer'`];
    assert.equal((await build(join(REPO, 'examples', name), { triplet, args })).packages.length, 1);
  });
