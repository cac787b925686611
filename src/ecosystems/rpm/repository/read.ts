/** Reads an RPM for a repository. Its header says what it is, and createrepo_c writes its entries. */
import { gunzipSync } from 'node:zlib';
import { hexOf } from '../../../../store/digest.ts';
import type { Entries, Identity, Unread, Workshop } from '../../../contracts/repository.ts';
import { script } from '../../../contracts/script.ts';
import { escapeMarkup } from '../../../text/words.ts';
import { checked, unreadable } from '../../identity.ts';
import { headersOf, tagsIn } from '../header.ts';

const TAGS = { name: 1000, version: 1001, release: 1002, epoch: 1003, summary: 1004, arch: 1022, sourceRpm: 1044 };

export async function identify(file: string): Promise<Identity> {
  const headers = headersOf(file);
  if (!headers) throw unreadable(file, 'it is no RPM, or is cut short');
  const tag = tagsIn(headers.main);
  const [name, epoch, sourceRpm] = [tag(TAGS.name), Number(tag(TAGS.epoch)), tag(TAGS.sourceRpm)];
  // Some packers name no source package, so it is the lead that tells one.
  const isSource = headers.lead.readUInt16BE(6) === 1;
  return checked(file, {
    name,
    version: `${epoch ? `${epoch}:` : ''}${tag(TAGS.version)}-${tag(TAGS.release)}`,
    architecture: isSource ? 'src' : tag(TAGS.arch),
    kind: isSource ? 'source' : /-debug(info|source)$/.test(name) ? 'debug' : 'binary',
    source: /^(.+)-[^-]+-[^-]+$/.exec(sourceRpm)?.[1] ?? name,
    summary: tag(TAGS.summary),
    text: '',
  });
}

/** The kinds of index, each with its top element. */
export const LISTS = {
  primary: 'metadata xmlns="http://linux.duke.edu/metadata/common" xmlns:rpm="http://linux.duke.edu/metadata/rpm"',
  filelists: 'filelists xmlns="http://linux.duke.edu/metadata/filelists"',
  other: 'otherdata xmlns="http://linux.duke.edu/metadata/other"',
};

const DESCRIBE = script(
  'createrepo_c --quiet --simple-md-filenames --no-database --general-compress-type gz --outputdir "$REPOSITORY" "$PACKAGES"',
);

/** So many packages' entries are in memory at once. */
const BATCH = 500;

/** By the package's sum, which is the first in its entry. */
function entriesIn(list: Buffer): Map<string, string> {
  const entries = gunzipSync(list)
    .toString()
    .matchAll(/<package [^]*?<\/package>\n/g);
  return new Map([...entries].map(([entry]) => [/pkgid="(?:YES">)?(\w{64})/.exec(entry)?.[1] ?? '', entry]));
}

export async function describe(packages: Unread[], workshop: Workshop): Promise<Entries[]> {
  const [kinds, described] = [Object.keys(LISTS), [] as Entries[]];
  for (let start = 0; start < packages.length; start += BATCH) {
    const some = packages.slice(start, start + BATCH);
    const given = Object.fromEntries(some.map(({ file, digest }) => [`${hexOf(digest)}.rpm`, { file }]));
    const wanted = kinds.map((kind) => `repodata/${kind}.xml.gz`);
    const errand = { what: 'reading the RPMs', job: { script: DESCRIBE }, given, wanted, tools: ['createrepo-c'] };
    const lists = (await workshop(errand)).map(entriesIn);
    for (const { digest, href, path } of some) {
      const texts = lists.map((list) => list.get(hexOf(digest)));
      if (texts.includes(undefined)) throw unreadable(path, 'createrepo_c refuses it');
      const placed = (text: string): string =>
        text
          .replace(/<location href="[^"]*"/, () => `<location href="${escapeMarkup(href)}"`)
          // The time of its copy would differ from run to run.
          .replace(/<time file="\d+" build="(\d+)"/, '<time file="$1" build="$1"');
      described.push(Object.fromEntries(kinds.map((kind, place) => [kind, Buffer.from(placed(texts[place]!))])));
    }
  }
  return described;
}
