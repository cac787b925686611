/** Finds the scripts and packaging files that would not work as Windows saved them. */
import type { Bytes } from '../../../layers/tree/entry.ts';
import { digestOf, type Digest } from '../../../store/digest.ts';
import { notText, isSavedOnWindows, withUnixLines } from '../../text/read.ts';
import type { BuildFiles } from './build-files.ts';
import { THIRD_PARTY, nameOf, type Files } from './files.ts';
import type { Traces } from './traces.ts';

/** To a shell, make or m4 a carriage return is part of a word. meson refuses a byte-order mark. */
const SCRIPT =
  /\.(sh|bash|mk|mak|make|am|ac|m4)(\.in)?$|^((GNU)?[Mm]akefile(\.(in|inc|common))?|configure(\.in)?|VERSION|meson(\.build|\.options|_options\.txt))$/;

/** The names of the files that a patch expects to have CRLF. Its own headers then have none. */
function patchedAsTheyAre(files: Files, candidates: Bytes[]): Set<Bytes> {
  const patches = candidates.filter((path) => /\.(patch|diff)$|(^|\/)patches\//.test(path));
  const headers = patches.flatMap((path) => files.head(path).match(/^\+\+\+ [^\t\r\n]+(?=(\t.*)?\n)/gm) ?? []);
  return new Set(headers.map((header) => nameOf(header.slice(4))));
}

/** `candidates` have CRLF or a mark. Returns those to clean, with the content that they will have. */
export function windowsFiles(
  files: Files,
  candidates: Bytes[],
  { packaging }: BuildFiles,
  traces: Traces[],
  isKept: (path: Bytes) => boolean,
  warn: (text: string) => void,
): Map<Bytes, Digest> {
  // Where the packaging has Unix line endings, no checkout on Windows has given upstream's files theirs.
  if (traces.some(({ isExact }) => isExact?.(files)) && !candidates.some((path) => packaging.has(path)))
    candidates = candidates.filter((path) => traces.some(({ lists }) => lists?.test(path)));
  const patched = patchedAsTheyAre(files, candidates);
  const cleaned = new Map<Bytes, Digest>();
  for (const path of candidates.filter((one) => !THIRD_PARTY.test(one) && !patched.has(nameOf(one)))) {
    const isPackaging = packaging.has(path) || traces.some(({ lists }) => lists?.test(path));
    if (/\.(patch|diff)$/.test(path) || (!isPackaging && isKept(path))) continue;
    if (!isPackaging && !SCRIPT.test(nameOf(path)) && !/^(\xef\xbb\xbf)*#!/.test(files.head(path, 8))) continue;
    const text = files.head(path);
    const clean = withUnixLines(Buffer.from(text, 'latin1'));
    if (/^(\xff\xfe|\xfe\xff)/.test(text)) {
      const fault = notText(clean, files.shown(path));
      // A format that reads its own packaging file refuses it then, and the build may never run any other script.
      if (packaging.has(path) && /\.sh$|\/rules$/i.test(path)) throw fault;
      warn(`${fault.message}. ${fault.hint}`);
    }
    // A script with a payload counts its own bytes.
    const isWholeText = digestOf(Buffer.from(text, 'latin1')) === files.all.get(path)!.content && !clean.includes(0);
    if (isWholeText && (isPackaging || isSavedOnWindows(text))) cleaned.set(path, digestOf(clean));
  }
  return cleaned;
}
