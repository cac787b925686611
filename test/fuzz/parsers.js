// The parsers of files that people type, each with a sample that it accepts.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { complaintIn } from '../../layers/oci/complaint.ts';
import { parseGrants } from '../../layers/sandbox/users/subordinate.ts';
import { namesIn, stemOf } from '../../src/pipeline/set/offers.ts';
import { parseDsc } from '../../src/ecosystems/deb/native/dsc.ts';
import { parseHeaders } from '../../src/ecosystems/rpm/header.ts';
import { parseCommandLine } from '../../src/cli/syntax/parse.ts';
import { parseConfig } from '../../src/config/parse.ts';
import { VOCABULARY, loadSigns, loadTraces } from '../../src/ecosystems/index.ts';
import { pacmanPreRelease, parseSrcinfo, requirementsIn } from '../../src/ecosystems/arch/syntax/srcinfo.ts';
import { binaryFields, controlWarnings, mergeStanzas } from '../../src/ecosystems/deb/format/control.ts';
import { changelogTime, strictChangelog, topEntry } from '../../src/ecosystems/deb/syntax/changelog.ts';
import { buildRequest } from '../../src/ecosystems/deb/syntax/control-file.ts';
import { parseDeb822, strictControl } from '../../src/text/deb822.ts';
import { joinScript } from '../../src/ecosystems/deb/format/scripts.ts';
import { parseRequirements } from '../../src/ecosystems/rpm/syntax/requirements.ts';
import * as spec from '../../src/ecosystems/rpm/syntax/spec-file.ts';
import { parseAccounts } from '../../src/package/accounts.ts';
import { parseElf } from '../../src/package/elf.ts';
import { hashLinkage } from '../../src/package/linkage.ts';
import { otherArchitecture } from '../../src/package/processors.ts';
import { parseGitConfig } from '../../src/project/git/config-file.ts';
import { patternsFromTop } from '../../src/project/git/standing.ts';
import { parseIndex } from '../../src/project/git/index-file.ts';
import { parsePackedRefs } from '../../src/project/git/refs.ts';
import { askersAmong, buildFilesOf, productsOf } from '../../src/project/review/build-files.ts';
import { parseLock } from '../../src/roots/lock-file.ts';
import { diagnose } from '../../src/failure/diagnose.ts';
import { parsePythonIni } from '../../src/text/python-ini.ts';
import { decodeText, withUnixLines } from '../../src/text/read.ts';
import { elfFile, reading } from '../support/elf.js';
import { changelogOf, parseCommits } from '../../src/ecosystems/rpm/syntax/autospec.ts';
import { parseListing } from '../../src/ecosystems/rpm/native/upstream.ts';
import { withTildes } from '../../src/text/version.ts';
import { lacksIn, featuresOff } from '../../src/stages/dependencies/lacks.ts';
import { pageOfRemote, versionInTag } from '../../src/project/readers/git.ts';
import { parseMetadata } from '../../src/package/python-metadata.ts';
import { commandLine } from '../../src/plan/listed.ts';
import { parseManifest } from '../../src/plan/manifest/index.ts';
import { descriptionOf, introductionIn, summaryOf } from '../../src/text/wording.ts';
import { parseSections } from '../../src/package/elf.ts';
import { packedObject } from '../../src/project/git/objects.ts';
import { rowsOf } from '../../src/roots/file-index.ts';
import { wantsInAutoconf } from '../../src/rules/autotools/wants.ts';
import { wantsInCmake } from '../../src/rules/cmake/wants.ts';
import { headersIn } from '../../src/rules/wants/includes.ts';
import { wantsInMakefile } from '../../src/rules/make/wants.ts';
import { looker as autotoolsLooker } from '../../src/rules/autotools/looker.ts';
import { looker as cmakeLooker } from '../../src/rules/cmake/looker.ts';
import { readAsked } from '../../src/rules/features/asked.ts';
import { looker as mesonLooker } from '../../src/rules/meson/looker.ts';
import { wantsInMeson } from '../../src/rules/meson/wants.ts';
import { asSpdx, licenceInNotice, startOfCommonText } from '../../src/text/licences.ts';
import { oneLine, wrapped } from '../../src/text/lines.ts';
import * as prose from '../../src/text/prose.ts';
import { JAVA_PARSERS } from './java.js';
import { LANGUAGE_PARSERS, READER_PARSERS } from './languages.js';
import { MAINTAINERS_PARSERS } from './maintainers.js';
import { RELEASE_PARSERS } from './release-files.js';
import { RULE_PARSERS } from './rules.js';
import { RUN_TIME_PARSERS } from './run-time.js';
import { SITE_PARSERS } from './site.js';
import { TRIAL_PARSERS } from './trials.js';

/** An index with one object, which lies at the start of its pack. */
const ONE_OBJECT = Buffer.alloc(1060);
ONE_OBJECT.writeUInt32BE(0xff744f63);
for (let first = 0; first < 256; first++) ONE_OBJECT.writeUInt32BE(1, 8 + first * 4);

const [TRACES, SIGNS] = [await loadTraces(), await loadSigns()];
const SID = { type: 'debian', release: 'sid', architecture: 'amd64' };

const ofText = (sample, parse) => ({ sample, parse: (bytes) => parse(decodeText(bytes, 'f')) });

export const PARSERS = {
  ...LANGUAGE_PARSERS,
  ...JAVA_PARSERS,
  ...READER_PARSERS,
  ...MAINTAINERS_PARSERS,
  ...RELEASE_PARSERS,
  ...RULE_PARSERS,
  ...RUN_TIME_PARSERS,
  ...SITE_PARSERS,
  ...TRIAL_PARSERS,
  control: ofText(
    `Source: demo
Maintainer: A <a@example.org>
Build-Depends: a:native (>= 1:2~b) [!i386 !any-arm] <!nocheck> <x y> | b, # why
 c

Package: demo
Version: 1.0-1
Architecture: any
Depends: \${misc:Depends}, d (<< 2)
Description: one
 two
`,
    (text) => {
      const stanzas = parseDeb822(text, 'f');
      strictControl(text, stanzas);
      const stanza = mergeStanzas({ path: 'f', stanzas });
      controlWarnings(stanza, 'f');
      buildRequest(stanza, 'f', { architecture: 'amd64', profiles: [] });
      binaryFields(stanza, 'f', SID, '1');
    },
  ),
  changelog: ofText(
    'demo (1.0-1) unstable; urgency=low\n\n  * One.\n\n -- A <a@example.org>  Mon, 05 Jan 2026 12:00:00 +0100\n',
    (text) => [changelogTime(text), strictChangelog(text), topEntry(text, 'f')],
  ),
  version: ofText('1:2.0.0-beta-2.dev3+a-1', (text) => [withTildes(text), pacmanPreRelease(text)]),
  ini: ofText('[DEFAULT]\na = "b" ; c\n[arch 2015.08.01 amd64]\nd: e,\n  f\n', (text) => parsePythonIni(text, 'f')),
  config: ofText(
    `distro: debian sid amd64
mount: /a--/b
mirror: debian http://127.0.0.1/d # e
repository: debian sid backports
cache_limit: 1.5G
download_timeout: 1m30s
memory: 2G
cpus: 0.5
pids: 99
private_users: yes
cache_path: "/a b"
`,
    (text) => parseConfig(text, 'f', VOCABULARY, () => {}),
  ),
  spec: ofText(
    'Name: demo\nRelease: 1%{?dist}\n%build\n%if %{a}\nb \\\nc\n%endif\n%changelog\n* Mon Jan 05 2026 A - 1\n',
    (text) => [
      spec.changelogTime(text),
      spec.withPreparation(spec.withRelease(spec.withoutBuildSections(text), '2'), 'a'),
    ],
  ),
  'rpm-dependencies': ofText('a >= 1, pkgconfig(b) (c or (d and e)) f (<< 2)', (text) => parseRequirements(text, 'f')),
  srcinfo: ofText('pkgbase = a\n\tdepends = b>=1\n\tdepends_x86_64 = c\n\npkgname = a\n\tdepends =\n', (text) =>
    parseSrcinfo(text, 'x86_64'),
  ),
  'arch-dependencies': ofText('a >= 1, b (>= 2) c=3', (text) => requirementsIn([text], 'f')),
  lock: ofText(fs.readFileSync(new URL('../fixtures/format-1.lock', import.meta.url), 'utf8'), (text) =>
    parseLock(text, 'f'),
  ),
  log: {
    sample: fs.readFileSync(new URL('../fixtures/failures/cmake-build.log', import.meta.url), 'utf8'),
    parse: (bytes) => [diagnose, lacksIn, featuresOff].map((read) => read(bytes, SIGNS)),
  },
  'mplayer.toml': ofText(
    'name = "demo"\ndepends = ["a"]\n[files]\n"a.b" = "/c/"\n[deb.services.d]\ncommand = """/e"""\n',
    (text) => parseManifest(text, 'f', ['deb']),
  ),
  "Python's metadata": ofText(
    'Name: a\nAuthor-email: "b" <c@d>\nProject-URL: e, f\n\n```\ng\n```\n\n[h](i) j\n',
    parseMetadata,
  ),
  "a service's command": ofText(`/bin/a it's "b c" 'd' \\; ;`, commandLine),
  readme: ofText(
    '# a - b c\n\n[![d](e)](f) A is a *g* [h](i) <b>`j`</b>.\n\n.SH NAME\na \\- b\n.SH DESCRIPTION\n',
    (text) => {
      const sections = prose.sectionsOf(text);
      const paragraphs = introductionIn(sections, 'a') ?? sections.flat();
      const others = [prose.subtitleOf, prose.purposeInManual, prose.descriptionInManual].map((read) => read(text));
      return [summaryOf(paragraphs[0] ?? '', 'a'), descriptionOf(paragraphs), others];
    },
  ),
  lines: ofText('a b\u00ad 统计，\n工具 เครื่องมือ', (text) => wrapped(oneLine(text), 8)),
  licence: ofText(
    'GNU GENERAL PUBLIC LICENSE\n Version 2, June 1991\nTERMS AND CONDITIONS SPDX-License-Identifier: MIT',
    (text) => [asSpdx, licenceInNotice, startOfCommonText].map((read) => read(text)),
  ),
  'build files': ofText(
    "if a\nPKG_CHECK_MODULES([A], [b >= 1])\nfind_package(C REQUIRED)\ndependency('d') # e\nF = $(shell pkg-config g) -lh\n/* i */\n#include <j.h>\n",
    (text) => [
      headersIn(text),
      [wantsInAutoconf, wantsInCmake, wantsInMeson, wantsInMakefile].map((read) => read('f', text)),
    ],
  ),
  'looks at a build': ofText(
    "option('man', type: 'feature')\ndependency('a', required: b)\nProgram c found: NO\n/project/d(1):  find_library(E NAMES f )\nchecking for g in -lh... no\nmodules 0 i\nifdef J\ninstall-man:\n\tcc -o k -ll\n",
    (text) => {
      const source = { has: () => false, text: () => text, matching: () => ['f'] };
      return [autotoolsLooker, cmakeLooker, mesonLooker].map((looker) => [
        looker.seeks(source, ''),
        looker.settings(source, ''),
        looker.read({ log: text, built: () => text }, source, ''),
        readAsked(text),
      ]);
    },
  ),
  'list of files': ofText(
    'usr/include/a/b.h   c/d,e/f\nusr/lib/python3/dist-packages/g-1.dist-info/METADATA h\n',
    rowsOf,
  ),
  'git-names': ofText('git@example.org:a/b-v1_2.git', (text) => [versionInTag(text, ['b']), pageOfRemote(text)]),
  'git-pack': {
    sample: '\x10x\x01\x03\0\0\0\0\x01',
    parse: (bytes) => [ONE_OBJECT, bytes].map((index) => packedObject(reading(index), reading(bytes), '0'.repeat(40))),
  },
  'git-index': {
    sample: `DIRC\0\0\0\x04\0\0\0\x01${'\0'.repeat(63)}a\0link\0\0\0\x24${'a'.repeat(20)}\0\0\0\0\0\0\0\x01${'\0'.repeat(28)}`,
    parse: (bytes) => parseIndex(bytes, 20, 'f').shared?.isDeleted(1),
  },
  'git-refs': {
    sample: `# pack-refs\n${'a'.repeat(40)} refs/tags/v1.0\n^${'b'.repeat(40)}\n`,
    parse: (bytes) => parsePackedRefs(bytes.toString('latin1')),
  },
  'git-settings': {
    sample: '[core]\n\tfileMode = "false" # a\n[includeIf "gitdir:a\\"b/"] path = c\\\n d\nbare\n',
    parse: (bytes) => parseGitConfig(bytes.toString(), 'f'),
  },
  'git-ignore': {
    sample: '# a\n!/a/**/[b-c]*.o\n[[:digit:]]\\ \n',
    parse: (bytes) => patternsFromTop(bytes.toString('latin1'), 'a/'),
  },
  'build-file': {
    sample: 'A = b $(C)\n$(A): c\n\tmkdir d; cc -o $(A) \\\n e\n\tinstall a b\ndist:\n\tgit -C . describe\n',
    parse(bytes) {
      const text = bytes.toString('latin1');
      const files = { all: new Map([['Makefile']]), has: () => false, head: () => text };
      return [askersAmong(buildFilesOf(files, TRACES), files, TRACES), productsOf(text, true)];
    },
  },
  'dist-git sources': {
    sample: `SHA512 (a.tar.gz) = ${'a'.repeat(128)}\n${'b'.repeat(32)}  b.zip\n`,
    parse: (bytes) => parseListing(bytes.toString()),
  },
  'spec history': {
    sample: [
      'b',
      'a',
      '2-MPLAYER3_',
      '',
      '9',
      'A',
      'Two\n\n... more\n- item\n',
      'a',
      '',
      '1-1',
      'c',
      '8',
      'A',
      'One',
      '',
    ].join('\0'),
    parse: (bytes) => changelogOf(parseCommits(bytes.toString())),
  },
  'spec macros': {
    sample: 'Name: a\n%{?deps}\nBuildRequires: %{b}\n%prep\n%setup -qcn a\n',
    parse: (bytes) => [spec.mayHaveFiles, spec.mayRequireMore, spec.createsFolder].map((ask) => ask(bytes.toString())),
  },
  'Windows text': { sample: '\uFEFF#!/bin/sh\r\na\r\r\n', parse: withUnixLines },
  'subordinate ids': ofText('a:100000:65536\n7:200000:1\n', parseGrants),
  dsc: ofText(`Source: a\nChecksums-Sha256:\n ${'0'.repeat(64)} 1 a.tar.xz\nFiles:\n 00 1 a.tar.xz\n`, (text) =>
    parseDsc(text, 'f'),
  ),
  'names in a relation': ofText('(a >= 1 or pkgconfig(b)) | c:any (>= 2)', (text) => namesIn(text).map(stemOf)),
  'RPM headers': {
    // The sample is text, so each header's first three bytes are put in afterwards.
    sample: `${'l'.repeat(96)}${'###\x01\0\0\0\0\0\0\0\x01\0\0\0\x08\0\0\x01\x11\0\0\0\x06\0\0\0\0\0\0\0\x01abcdefg\0'.repeat(2)}`,
    parse(bytes) {
      const whole = Buffer.from(bytes.toString('latin1').replaceAll('###', '\x8e\xad\xe8'), 'latin1');
      return parseHeaders(reading(whole), whole.length);
    },
  },
  accounts: {
    sample: 'a:x:1:2:b c:/d:/bin/sh\ne:x:3:a,f\n',
    parse: (bytes) => parseAccounts(bytes.toString('latin1'), bytes.toString('latin1')),
  },
  elf: {
    // All its bytes are ASCII.
    sample: elfFile({ bits: 32, little: true, tags: [[1, 'a']] }).toString('latin1'),
    parse: (bytes) => [
      parseElf(reading(bytes))?.needed.map((tag) => tag.skip(1)),
      parseSections(reading(bytes), bytes.length),
      hashLinkage(createHash('sha256'), reading(bytes), bytes.length),
    ],
  },
  'static-library': {
    sample: `!<arch>\n${'a.o/'.padEnd(48)}${'20'.padEnd(10)}\`\n${'\x7fELF\x02\x01'.padEnd(18, '\0')}>\0`,
    parse: (bytes) => otherArchitecture(reading(bytes), 'arm64'),
  },
  'maintainer-script': {
    sample: '#!/bin/sh -e\ntail -n 1 a\n  #DEBHELPER#\n',
    parse: (bytes) => joinScript('postinst', bytes.toString('latin1'), { first: 'a\n', marked: 'b\n' }),
  },
  'registry-error': {
    sample: '{"errors":[{"code":"DENIED","message":"No, a.","detail":"b"},null]}',
    parse: (bytes) => complaintIn(bytes, ['a']),
  },
  arguments: ofText('build . debian/sid/amd64 -qr2 --output=a --with b -- c', (text) =>
    // The kernel passes no word of 128 KiB, and few systems this many words.
    parseCommandLine(text.slice(0, 100_000).split(' ')),
  ),
};
