/** A .dsc with its tarballs. */
import { basename } from 'node:path';
import { script } from '../../../../contracts/script.ts';
import type { Part, SourcePackageFormat } from '../../../../contracts/source-package.ts';
import { badInput, readText } from '../../../../text/read.ts';
import { TOOLCHAIN } from '../control-file.ts';

function listed(text: string, field: string): string[][] {
  const lines = new RegExp(String.raw`^${field}:.*((?:\n[ \t].*)*)`, 'im').exec(text)?.[1] ?? '';
  return (lines.match(/\S.*/g) ?? []).map((line) => line.trim().split(/\s+/));
}

/** The files that it names. Its signature is not checked, since a maintainer's key is in no keyring of mplayer's. */
export function parseDsc(text: string, file: string): Part[] {
  const sums = new Map(listed(text, 'Checksums-Sha256').map(([sum, , name]) => [name, sum!.toLowerCase()]));
  const names = listed(text, 'Files').map((words) => (words.length === 3 ? words[2]! : ''));
  if (names.length === 0 || names.some((name) => !/^\w[^/\0]{0,254}$/.test(name)))
    throw badInput(file, undefined, 'its Files field does not list plain file names', 'Make it with `dpkg-source -b`.');
  return [...new Set(names)].map((name) => ({ name, sha256: sums.get(name) }));
}

export const dsc: SourcePackageFormat = {
  partsOf: (file) => [{ name: basename(file) }, ...parseDsc(readText(file), file)],
  toolchain: TOOLCHAIN,
  // It also copies the upstream tarballs to /output, where a source tree has them.
  job: { script: script('dpkg-source --extract "$PACKAGES/$1" /output/source; chown -hR 0:0 /output') },
  upstream: 'project',
};
