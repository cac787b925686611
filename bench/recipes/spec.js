// What plain rpmspec makes of a spec, beside what mplayer does.
import { script } from '../../src/contracts/script.ts';
import { apart, rowsOf } from './container.js';

export const FILE = /\.spec$/;

const SCALARS = ['NAME', 'EPOCH', 'VERSION', 'SUMMARY', 'LICENSE', 'URL'];
const LISTS = ['REQUIRENEVRS', 'PROVIDENEVRS', 'CONFLICTNEVRS', 'OBSOLETENEVRS', 'RECOMMENDNEVRS'];
const TEXTS = ['DESCRIPTION', 'PREIN', 'POSTIN', 'PREUN', 'POSTUN', 'PRETRANS', 'POSTTRANS'];

/** It prints the first package's fields, each on one line. */
const HEADER = `header() {
  "$@" --queryformat '${[...SCALARS, ...TEXTS].map((tag) => `${tag} %{${tag}}\x01`).join('')}${LISTS.map((tag) => `[${tag} %{${tag}}\x01]`).join('')}\x02' |
    tr '\\n\\001\\002' ' \\001\\n' | sed -n 1p | tr '\\001' '\\n'
}`;

/** Fedora's own macros give these values without a history. */
const TRUTH = `exec > "$ANSWER"; cd /project; mkdir -p /build/rpm; ln -s /project /build/rpm/SOURCES
ask() { rpmspec --define '_topdir /build/rpm' --define 'autorelease(e:s:pb:n) %{?-p:0.}%{?-b*}%{!?-b:1}%{?-e:.%{-e*}}%{?-s:.%{-s*}}%{!?-n:%{?dist}}' --define 'autochangelog %nil' "$@"; }
header ask --query "$1"
ask --query --srpm --queryformat '[build %{REQUIRENEVRS}\\n][source %{SOURCE}\\n][only %{EXCLUSIVEARCH}\\n][never %{EXCLUDEARCH}\\n]' "$1"
ask --query --builtrpms --queryformat 'file %{NVRA}.rpm\\n' "$1"
ask --parse "$1" | sed -nE 's,^(Source|Patch)[0-9]*\\s*:\\s*((https?|ftp)://\\S+)\\s*$,address \\2,Ip'`;

export async function truthOf(run, name) {
  const truth = rowsOf(await run({ script: script(HEADER, TRUTH), args: [name] }));
  const architecture = (await run({ script: script('rpm --eval %_arch > "$ANSWER"') })).trim();
  const only = truth('only');
  if (only.some((one) => one.startsWith('%'))) throw new Error(`the root lacks the macro of ${only}`);
  if (
    truth('never').includes(architecture) ||
    (only.length > 0 && !only.some((one) => [architecture, 'noarch'].includes(one)))
  )
    throw new Error(`it is for ${only}`);
  return truth;
}

const meant = (list) => list.filter((text) => !/^rpmlib\(|-debug(info|source)-/.test(text));

export function compareNative(_, { dependencies, upstream = [], fileNames = [], package: wrapping }, truth) {
  return {
    way: [wrapping ? 'wrapped' : 'native', 'native'],
    'build dependencies': apart(
      dependencies.required.map(({ text }) => text),
      meant(truth('build')),
    ),
    files: apart(fileNames, meant(truth('file'))),
    addresses: apart(
      upstream.map(({ address }) => address).filter((text) => text.includes('://')),
      truth('address'),
    ),
  };
}

export async function comparePacked(run, job, truth) {
  const after = 'set -- /output/*; header rpm --query --package "$1" > "$ANSWER"';
  const packed = rowsOf(await run({ ...job, script: `${job.script}\n${script(HEADER, after)}` }));
  // The release is mplayer's revision, and the main package provides what the others would.
  const unreleased = (list) => list.map((text) => text.replace(/( [<>=]+ \S+)-\S+/g, '$1'));
  return Object.fromEntries([
    ...[...SCALARS, ...TEXTS].map((tag) => [tag, [packed(tag), truth(tag)]]),
    ...LISTS.map((tag) => [tag, [[], apart(unreleased(packed(tag)), unreleased(truth(tag)))[1]]]),
  ]);
}
