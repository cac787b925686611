/** Finds the one file in which a project's makers describe its packages. */
import { posix } from 'node:path';
import { asText, type Tree } from '../manifests.ts';
import { cargoTables } from './cargo.ts';
import { goreleaser } from './goreleaser.ts';
import { nfpmFile } from './nfpm-file.ts';
import type { Release, ReleaseReader, Wanted } from './release.ts';

const READERS: ReleaseReader[] = [goreleaser, nfpmFile, cargoTables];

/** Of more files than these, none is likely to describe the whole project. */
const MAX_FILES = 20;

/** What mplayer.toml says of where to look. */
export interface Place {
  releaseFile?: string | false;
  folder?: string;
}

export interface Found {
  /** The packages of the file that counts. */
  releases: Release[];
  /** The files that do not. */
  others: string[];
}

/** A workspace's member, as the start of its files' paths. */
export const memberOf = ({ folder = '.' }: Place): string => posix.join(folder, '/').replace(/^\.\/$/, '');

const describesPackage = ([main]: Release[]): boolean =>
  !!main && [main.programs, main.files, main.folders, main.links, Object.keys(main.scripts)].flat().length > 0;

/** Projects keep one file for each format or architecture, and say which in its path. */
function distanceOf(path: string, { format, architecture }: Wanted): number {
  const words = path
    .toLowerCase()
    .replace('x86_64', 'amd64')
    .replace('aarch64', 'arm64')
    .split(/[^a-z0-9]+/);
  const isFor = (kinds: RegExp, own: string): number => {
    const named = words.filter((word) => kinds.test(word));
    return named.length === 0 ? 1 : named.some((word) => word.startsWith(own)) ? 0 : 2;
  };
  const formats = /^(deb(ian)?|rpm|arch(linux)?|apk|alpine|ipk|openwrt)$/;
  return 30 * isFor(formats, format) + 10 * isFor(/^(amd64|arm\w*|i?386)$/, architecture) + path.split('/').length;
}

/** Files for several packages: the one whose name the others only add to, or the top one. Otherwise none is the project's. */
function mainOf(all: Release[][]): Release[] {
  const nameOf = ([main]: Release[]): string => asText(main!.about.name);
  const isStem = (one: Release[]): boolean => all.every((other) => nameOf(other).startsWith(nameOf(one)));
  const isTop = ([main]: Release[]): boolean => /^(\.?nfpm\.ya?ml|Cargo\.toml)$/.test(main!.path);
  return all.find(isStem) ?? all.find(isTop) ?? [];
}

function readAll(tree: Tree, reader: ReleaseReader, paths: string[], wanted: Wanted): Release[] {
  const near = [...paths].sort((a, b) => distanceOf(a, wanted) - distanceOf(b, wanted));
  const all = paths.length > MAX_FILES ? [] : near.map((path) => reader.read(tree, path, wanted));
  const releases = mainOf(all.filter((some) => some.length > 0));
  const isForeign = releases[0] && reader === nfpmFile && distanceOf(releases[0].path, wanted) >= 60;
  return isForeign ? releases.map((release) => ({ ...release, isForeign })) : releases;
}

/** Throws a `badInput` for a file that is broken. */
export function releasesIn(tree: Tree, wanted: Wanted, place: Place): Found {
  const { releaseFile } = place;
  if (releaseFile === false) return { releases: [], others: [] };
  if (releaseFile) {
    const path = posix.normalize(releaseFile);
    return { releases: READERS.find((reader) => reader.owns(path))?.read(tree, path, wanted) ?? [], others: [] };
  }
  // A file at the top describes the whole workspace, unless the member is all that there is.
  const member = memberOf(place);
  const isPart = ['Cargo.toml', 'go.mod', 'go.work'].some((name) => tree.has(name));
  const paths = READERS.map((reader) =>
    reader.paths(tree, member).filter((path) => !isPart || path.startsWith(member)),
  );
  const all = READERS.map((reader, at) => readAll(tree, reader, paths[at]!, wanted));
  const releases = all.find(describesPackage) ?? all.findLast((some) => some.length > 0) ?? [];
  return { releases, others: paths.flat().filter((path) => path !== releases[0]?.path) };
}
