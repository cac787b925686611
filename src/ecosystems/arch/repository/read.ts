/** Reads an Arch package for its entries in a database. The tests compare those with repo-add's. */
import { decompressed } from '../../../../layers/tar/decompress.ts';
import { encodeEntry, padding } from '../../../../layers/tar/header.ts';
import { readTar } from '../../../../layers/tar/reader.ts';
import { hexOf } from '../../../../store/digest.ts';
import type { Entries, Identity, Unread } from '../../../contracts/repository.ts';
import { linesOf } from '../../../text/words.ts';
import { checked, descriptionIn, inArchive, unreadable } from '../../identity.ts';

/** The values of a key of .PKGINFO. */
const valuesIn = (text: string, key: string): string[] =>
  [...text.matchAll(new RegExp(String.raw`^${key} *= *(\S.*)`, 'gm'))].map(([, value]) => value!.trimEnd());

/** `text` is the .PKGINFO. */
export function identityIn(text: string, file: string): Identity {
  const value = (key: string): string => valuesIn(text, key).at(-1) ?? '';
  const [name, source] = [value('pkgname'), value('pkgbase')];
  return checked(file, {
    name,
    version: value('pkgver'),
    architecture: value('arch'),
    kind: name === `${source}-debug` ? 'debug' : 'binary',
    source: source || name,
    summary: value('pkgdesc'),
    text,
  });
}

export function identify(file: string): Promise<Identity> {
  return inArchive(file, async () => {
    for await (const [{ path, size }, content] of readTar(decompressed(file)))
      if (path === '.PKGINFO') return identityIn(await descriptionIn(file, size, content), file);
    throw unreadable(file, 'it has no .PKGINFO');
  });
}

/** A database's fields, by their keys in .PKGINFO. */
const FIELDS = {
  ...{
    NAME: 'pkgname',
    BASE: 'pkgbase',
    VERSION: 'pkgver',
    DESC: 'pkgdesc',
    GROUPS: 'group',
    ISIZE: 'size',
    URL: 'url',
  },
  ...{ LICENSE: 'license', ARCH: 'arch', BUILDDATE: 'builddate', PACKAGER: 'packager', REPLACES: 'replaces' },
  ...{ CONFLICTS: 'conflict', PROVIDES: 'provides', DEPENDS: 'depend', OPTDEPENDS: 'optdepend' },
  ...{ MAKEDEPENDS: 'makedepend', CHECKDEPENDS: 'checkdepend' },
};

const section = (name: string, values: string[]): string =>
  values.length > 0 ? linesOf([`%${name}%`, ...values, '']) : '';

/** It ends at the first empty line, so a name with a line break is left out. */
async function filesIn(file: string): Promise<Buffer> {
  const paths: string[] = [];
  for await (const [{ path, type }] of readTar(decompressed(file)))
    if (/^[^.\n][^\n]*$/.test(path)) paths.push(type === 'directory' ? path.replace(/\/?$/, '/') : path);
  return Buffer.from(linesOf(['%FILES%', ...paths.sort()]), 'latin1');
}

function member(path: string, bytes?: Buffer): Buffer {
  const [type, mode, content] = bytes
    ? (['file', 0o644, bytes] as const)
    : (['directory', 0o755, Buffer.alloc(0)] as const);
  const header = encodeEntry({ path, type, mode, size: content.length, uid: 0, gid: 0, mtime: 0 });
  return Buffer.concat([header, content, Buffer.alloc(padding(content.length))]);
}

export async function describe(packages: Unread[]): Promise<Entries[]> {
  const described: Entries[] = [];
  for (const { name, version, href, size, digest, text, file } of packages) {
    const desc = [
      ...[section('FILENAME', [href]), section('CSIZE', [String(size)]), section('SHA256SUM', [hexOf(digest)])],
      ...Object.entries(FIELDS).map(([field, key]) => section(field, valuesIn(text, key))),
    ];
    const folder = `${name}-${version}`;
    const db = Buffer.concat([member(folder), member(`${folder}/desc`, Buffer.from(desc.join('')))]);
    const files = member(`${folder}/files`, await inArchive(file, () => filesIn(file)));
    described.push({ db, files: Buffer.concat([db, files]) });
  }
  return described;
}
