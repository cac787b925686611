/** What a release file says of the project itself, and which member of a workspace the package is for. */
import { posix } from 'node:path';
import { hasCode } from '../../../store/error.ts';
import { memberOf, releasesIn, type Place } from '../makers/index.ts';
import type { Release } from '../makers/release.ts';
import { folderOf, type Tree } from '../manifests.ts';
import { ASIDE } from '../source-view.ts';
import type { Fields, FileReader } from './fields.ts';

/** A template may ask for the project's name, which the other readers have yet to tell. */
const UNTOLD = '${name}';

/** Every format gets the same description, which is the .deb's. The plan warns of a file that is broken. */
function releaseIn(tree: Tree, place: Place): Release | undefined {
  try {
    return releasesIn(tree, { format: 'deb', architecture: 'amd64', name: UNTOLD }, place).releases[0];
  } catch (error) {
    if (hasCode(error, 'bad-input')) return undefined;
    throw error;
  }
}

interface MakersReaders {
  description: FileReader;
  version: FileReader;
  /** Some readers of a project's top folder, for the member's. */
  inMember(readers: FileReader[]): FileReader[];
}

export function makersReaders(tree: Tree, place: Place): MakersReaders {
  const release = releaseIn(tree, place);
  const known = Object.entries(release?.about ?? {}).filter(([, text]) => !text?.includes('${'));
  const { version, ...others }: Fields = Object.fromEntries(known);
  const files = (): string[] => (release ? [release.path] : []);
  // cargo-deb's table may be a member's.
  const member = memberOf(place) || (release?.path.endsWith('Cargo.toml') ? folderOf(release.path) : '');
  function inMember(reader: FileReader): FileReader {
    const all = tree.paths.filter((path) => (reader.files as RegExp).test(posix.basename(path)));
    const isOneOfSeveral = all.some((path) => folderOf(path) !== member && !ASIDE.test(path));
    return {
      ...reader,
      files: () => all.filter((path) => folderOf(path) === member),
      member: isOneOfSeveral ? member : undefined,
    };
  }
  return {
    description: { files, read: () => others },
    version: { files, read: () => ({ version }) },
    inMember: (readers) => (member ? readers.map(inMember) : []),
  };
}
