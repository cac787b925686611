/** The upstream tarballs that lie beside a Debian source tree. */
import { basename, join, resolve } from 'node:path';
import { listFolder, stat } from '../../../../store/files.ts';
import type { Inspector } from '../../../contracts/inspector.ts';
import type { Upstream, UpstreamSource } from '../../../contracts/upstream.ts';
import type { Project } from '../../../project/project.ts';
import { badInput } from '../../../text/read.ts';

/** Where dpkg-source looks, where git-buildpackage and svn-buildpackage keep them, and the folder itself. */
const PLACES = ['..', '../tarballs', '.'];

/** What follows NAME_VERSION. */
const ENDING = /^\.orig(?:-([a-zA-Z\d-]+))?\.tar\.(gz|xz|bz2|lzma|zst)$/;

/** What a repository of packaging alone may hold. */
const PACKAGING =
  /^((debian|ubuntu)\d*\/|\.|(README|LICEN[CS]E|COPYING|TODO)[^/]*$|mplayer\.|[^/]*\.orig(-[^/.]+)?\.tar\.[^/]*$)/i;

interface Tree {
  /** The packaging's folder. */
  folder: string;
  source: string;
  version: string;
}

/** By component. The main one has none. */
function tarballsOf(project: Project, stem: string): Map<string, UpstreamSource> {
  const found = new Map<string, UpstreamSource>();
  for (const place of PLACES.map((path) => resolve(project.folder, path))) {
    for (const name of listFolder(place).sort()) {
      const match = name.startsWith(stem) && ENDING.exec(name.slice(stem.length));
      const file = join(place, name);
      if (!match || found.has(match[1] ?? '') || !stat(file)?.isFile()) continue;
      found.set(match[1] ?? '', { name, address: name, from: project.folder, sums: {}, urls: [], file });
    }
  }
  return found;
}

const stemOf = ({ source, version }: Omit<Tree, 'folder'>): string =>
  `${source}_${version.replace(/^\d+:|-[^-]*$/g, '')}`;

/** The paths of all that belong to the tree, with their signatures, by their names. */
export function allTarballs(project: Project, tree: Omit<Tree, 'folder'>): Record<string, string> {
  const files = [...tarballsOf(project, stemOf(tree)).values()].flatMap(({ file }) => [file!, `${file}.asc`]);
  return Object.fromEntries(files.filter((file) => stat(file)?.isFile()).map((file) => [basename(file), file]));
}

/** Those that the build must unpack, the main one first: all for packaging alone, and else the components that it lacks. */
export async function origTarballs(
  project: Project,
  inspector: Inspector,
  { folder, source, version }: Tree,
  choice?: Upstream,
): Promise<UpstreamSource[]> {
  const formatFile = `${folder}/source/format`;
  const format = project.has(formatFile) ? project.text(formatFile, true) : '';
  if (choice === 'project' || (!choice && (format.includes('native') || !version.includes('-')))) return [];
  const stem = stemOf({ source, version });
  const tarballs = tarballsOf(project, stem);
  const paths = await inspector.sourceFiles();
  const whole = choice === 'fetch' || paths.every((path) => PACKAGING.test(path));
  if (whole && !tarballs.has('')) {
    const cause = `there is no ${stem}.orig.tar.* beside it`;
    // To dpkg-source, format 1.0 without a tarball is a native package.
    if (!choice && !format.includes('quilt')) {
      inspector.warn(`${project.folder} holds only packaging, and ${cause}, so it is built as a native package`);
      return [];
    }
    throw badInput(
      project.folder,
      undefined,
      choice ? cause : `it holds only packaging, and ${cause}`,
      'Put the tarball there, with `origtargz` or `uscan --download-current-version`. If the package has no upstream source, build with --upstream project.',
    );
  }
  const lacks = (component: string): boolean =>
    component !== '' && !paths.some((path) => path.startsWith(`${component}/`));
  const wanted = [...tarballs.keys()]
    .sort()
    .filter((component) => whole || lacks(component))
    .map((one) => tarballs.get(one)!);
  if (wanted.length > 0)
    inspector.notice(
      `upstream: ${folder}/ builds ${whole ? 'from' : 'the folder with'} ${wanted.map(({ file }) => file).join(', ')}. --upstream project builds the folder alone`,
    );
  return wanted;
}
