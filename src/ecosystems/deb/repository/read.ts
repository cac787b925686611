/** Reads a .deb or a .dsc for its stanza in an index. The tests compare that with apt-ftparchive's. */
import fs from 'node:fs';
import { basename, dirname } from 'node:path';
import { decompressed } from '../../../../layers/tar/decompress.ts';
import { readTar } from '../../../../layers/tar/reader.ts';
import { hexOf } from '../../../../store/digest.ts';
import type { Entries, Identity, Unread } from '../../../contracts/repository.ts';
import { withReader, type Read } from '../../../package/elf.ts';
import { formatStanza, parseDeb822, type Stanza } from '../../../text/deb822.ts';
import { readText } from '../../../text/read.ts';
import { checked, descriptionIn, inArchive, unreadable } from '../../identity.ts';

const [AR_MAGIC, AR_HEADER] = ['!<arch>\n', 60];
const MOST_MEMBERS = 64;

/** The bytes of the control archive. Nothing unless the file holds that and all of its data. */
export function controlMember(read: Read, size: number): { start: number; end: number } | undefined {
  if (read(0, AR_MAGIC.length).toString() !== AR_MAGIC) return undefined;
  let control: { start: number; end: number } | undefined;
  for (let [at, left] = [AR_MAGIC.length, MOST_MEMBERS]; left > 0; left--) {
    const [, name = '', length] = /^(.{16}).{32}(\d{1,10}) *`\n$/.exec(read(at, AR_HEADER).toString('latin1')) ?? [];
    const [start, end] = [at + AR_HEADER, at + AR_HEADER + Number(length)];
    if (!(end > start && end <= size)) return undefined;
    if (name.startsWith('control.tar')) control = { start, end: end - 1 };
    if (name.startsWith('data.tar')) return control;
    at = end + (end % 2);
  }
  return undefined;
}

async function controlOf(file: string): Promise<string> {
  const member = withReader(Buffer.from(file), (read) => controlMember(read, fs.statSync(file).size));
  if (!member) throw unreadable(file, 'it is no .deb, or is cut short');
  for await (const [{ path, size }, content] of readTar(decompressed(file, member)))
    if (/^(\.\/)?control$/.test(path)) return await descriptionIn(file, size, content);
  throw unreadable(file, 'it has no control file');
}

/** An index says these of the file, so the package's own word does not count. */
const OF_THE_FILE = ['filename', 'directory', 'size', 'md5sum', 'sha1', 'sha256', 'sha512'];

function stanzaIn(text: string, file: string): Stanza {
  const [stanza, ...more] = parseDeb822(text, file);
  if (!stanza || more.length > 0) throw unreadable(file, 'it does not describe one package');
  for (const name of OF_THE_FILE) stanza.delete(name);
  return stanza;
}

const valueIn = (stanza: Stanza, name: string): string => stanza.get(name)?.value.trim() ?? '';

/** `text` is the control file. */
export function binaryIdentity(text: string, file: string): Identity {
  const stanza = stanzaIn(text, file);
  const name = valueIn(stanza, 'package');
  return checked(file, {
    name,
    version: valueIn(stanza, 'version'),
    architecture: valueIn(stanza, 'architecture'),
    kind: name.endsWith('-dbgsym') ? 'debug' : 'binary',
    source: valueIn(stanza, 'source').split(' ')[0] || name,
    summary: valueIn(stanza, 'description').split('\n')[0]!,
    text: formatStanza(stanza.values()),
  });
}

const SIGNED = /^\s*-----BEGIN PGP SIGNED MESSAGE-----\n(?:.+\n)*\n([^]*?)^-----BEGIN PGP SIGNATURE-----/m;

async function sourceIdentity(file: string): Promise<Identity> {
  const whole = readText(file);
  const text = SIGNED.exec(whole)?.[1] ?? whole;
  const stanza = stanzaIn(text, file);
  const name = valueIn(stanza, 'source');
  stanza.delete('source');
  stanza.delete('package');
  return checked(file, {
    ...{ name, source: name, version: valueIn(stanza, 'version'), architecture: 'source', kind: 'source', summary: '' },
    text: `Package: ${name}\n${formatStanza(stanza.values())}`,
    parts: (await import('../native/dsc.ts')).parseDsc(text, file),
  });
}

export async function identify(file: string): Promise<Identity> {
  if (file.endsWith('.dsc')) return sourceIdentity(file);
  return binaryIdentity(await inArchive(file, () => controlOf(file)), file);
}

/** Each list of a source package's files gets the .dsc itself. */
async function sourceStanza({ text, href, file, size }: Unread): Promise<string> {
  const [{ sumOf }, bytes] = [await import('../../../sums.ts'), fs.readFileSync(file)];
  const listed = text.replace(
    /^(?:Files|Checksums-(Sha1|Sha256|Sha512)):$/gim,
    (field, kind: string = 'md5') => `${field}\n ${sumOf(kind.toLowerCase(), [bytes])} ${size} ${basename(href)}`,
  );
  return `${listed}Directory: ${dirname(href)}\n\n`;
}

const binaryStanza = ({ text, href, size, digest }: Unread): string =>
  `${text}Filename: ${href}\nSize: ${size}\nSHA256: ${hexOf(digest)}\n\n`;

export function describe(packages: Unread[]): Promise<Entries[]> {
  return Promise.all(
    packages.map(async (one) => ({
      stanza: Buffer.from(one.kind === 'source' ? await sourceStanza(one) : binaryStanza(one)),
    })),
  );
}
