// Samples of Maven's and Gradle's files, and ways to read them without a folder.
import { read as gradle } from '../../src/rules/gradle/read.ts';
import { pomXml } from '../../src/rules/maven/about.ts';
import { read as maven } from '../../src/rules/maven/read.ts';
import { treeWith } from './manifests.js';

export const pom = (name, more = '') =>
  `<project><modelVersion>4.0.0</modelVersion><artifactId>${name}</artifactId>${more}</project>`;

export const dependency = (name, version) =>
  `<dependency><groupId>org.example</groupId><artifactId>${name}</artifactId><version>${version}</version></dependency>`;

export const PARENT =
  '<parent><groupId>org.example</groupId><artifactId>choir-parent</artifactId><version>${revision}</version></parent>';

export const MAVEN = {
  'pom.xml': `<?xml version="1.0" encoding="ISO-8859-1"?>\n<!-- <version>9</version> -->\n${pom(
    'choir-parent',
    `<dependencies>${dependency('alto', '7')}</dependencies><groupId>org.example</groupId><version>\${revision}</version><packaging>pom</packaging>
    <description><![CDATA[Sings <loud> in]]> \${parts} parts &amp; more</description><url>https://example.org/\${project.artifactId}</url>
    <licenses><license><name>The Apache Software License, Version 2.0</name></license><license><name>MIT License</name></license></licenses>
    <developers><developer><name>S&oslash;ren</name></developer></developers>
    <properties><revision>0</revision><parts>four</parts><jdk>17</jdk></properties><modules><module>cli</module></modules>
    <profiles><profile><modules><module>next/other.xml</module></modules></profile></profiles>`,
  )}`,
  '.mvn/maven.config': '-Drevision=1.2.3\n',
  'cli/pom.xml': pom(
    'choir-cli',
    `${PARENT}<properties><maven.compiler.release>\${jdk}</maven.compiler.release></properties>`,
  ),
  'cli/lockfile.json': JSON.stringify({
    dependencies: [
      {
        ...{
          groupId: 'org.example',
          artifactId: 'alto',
          version: '7',
          checksumAlgorithm: 'SHA-256',
          checksum: 'ab'.repeat(32),
        },
        children: [{ groupId: 'org.example', artifactId: 'bass', version: '1', included: false }],
      },
    ],
  }),
  'cli/src/main/java/Main.java': 'class Main {}\n',
  'next/other.xml': pom('next', '<properties><maven.compiler.release>25</maven.compiler.release></properties>'),
};

export const GRADLE = {
  'build.gradle.kts': 'version = "1.0"\njava { toolchain { languageVersion = JavaLanguageVersion.of(21) } }\n',
  'gradle.lockfile': 'empty=\n',
  'gradle/wrapper/gradle-wrapper.properties': `distributionUrl=https\\://example.org/gradle-8.11.1-bin.zip\ndistributionSha256Sum=${'AB'.repeat(32)}\n`,
};

export const SETTINGS = `<settings>
<mirrors><mirror><id>near</id><url>https://near.example/all/</url><mirrorOf>external:*,!own,!theirs,!plain</mirrorOf></mirror></mirrors>
<servers>
  <server><id>near</id><username>ann</username><password>\${env.SECRET}</password></server>
  <server><id>own</id><configuration><httpHeaders><property><name>Private-Token</name><value>opens</value></property></httpHeaders></configuration></server>
  <server><id>theirs</id><username>ann</username><password>never</password></server>
</servers>
<proxies><proxy><host>proxy.example</host><port>3128</port><nonProxyHosts>*.example|localhost</nonProxyHosts></proxy></proxies>
<profiles>
  <profile><id>work</id><properties><key>hush</key></properties><repositories><repository><id>own</id><url>https://own.example/m2</url></repository></repositories></profile>
  <profile><id>idle</id><repositories><repository><id>idle</id><url>https://idle.example</url></repository></repositories></profile>
</profiles>
<activeProfiles><activeProfile>work</activeProfile></activeProfiles>
</settings>`;

export const readMaven = (files) => maven(treeWith(files), { top: '' });
export const readGradle = (files) => gradle(treeWith(files), { top: '' });
export const aboutPom = (files, path = 'pom.xml') => pomXml(path).read(path, { tree: treeWith(files) });
