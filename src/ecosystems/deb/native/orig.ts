/** The upstream tarballs of a Debian source tree: beside it, in its repository, or in the archive. */
import fs from 'node:fs';
import { join, resolve } from 'node:path';
import { INPUTS, fileContent } from '../../../../layers/sandbox/job.ts';
import { MplayerError } from '../../../../store/error.ts';
import { listFolder, stat } from '../../../../store/files.ts';
import type { HostPaths, Inspector } from '../../../contracts/inspector.ts';
import { script } from '../../../contracts/script.ts';
import type { Upstream, UpstreamSource } from '../../../contracts/upstream.ts';
import { findCheckout, type Checkout } from '../../../project/git/checkout.ts';
import { parsePackedRefs, positionOf } from '../../../project/git/refs.ts';
import { HostFiles } from '../../../project/host-files.ts';
import type { Project } from '../../../project/project.ts';
import { badInput } from '../../../text/read.ts';
import { binaryKeyring } from '../../keyrings.ts';
import { earlierRelease, upstreamVersion } from '../syntax/changelog.ts';
import recorded from './recorded.sh';
import { verify } from './signature.ts';

/** Where dpkg-source looks, where git-buildpackage and svn-buildpackage keep them, and the folder itself. */
const PLACES = ['..', '../tarballs', '../build-area', '.'];

/** What follows NAME_VERSION. */
const ENDING = /^\.orig(?:-([a-zA-Z\d-]+))?\.tar\.(gz|xz|bz2|lzma|zst)$/;

/** As uscan has them, from the packaging's folder. */
const SIGNING_KEYS = ['upstream/signing-key.asc', 'upstream/signing-key.pgp', 'upstream-signing-key.pgp'];

const FETCH_IT = 'Put the tarball there, with `origtargz` or `uscan --download-current-version`.';

/** What a repository of packaging alone may hold. */
const PACKAGING =
  /^((debian|ubuntu)\d*\/|\.|(README|LICEN[CS]E|COPYING|TODO)[^/]*$|mplayer\.|[^/]*\.orig(-[^/.]+)?\.tar\.[^/]*$)/i;

export interface Tree {
  project: Project;
  inspector: Inspector;
  /** The packaging's folder. */
  folder: string;
  source: string;
  version: string;
  changelog: string;
  /** From --upstream. */
  choice?: Upstream;
}

interface Tarball {
  name: string;
  file: string;
  signature?: [name: string, file: string];
}

/** By component. The main one has none. */
type Tarballs = Map<string, Tarball>;

export const stemOf = ({ source, version }: Tree): string => `${source}_${upstreamVersion(version)}`;

function formatOf({ project, folder }: Tree): string {
  return project.has(`${folder}/source/format`) ? project.text(`${folder}/source/format`, true) : '';
}

export const isQuilt = (tree: Tree): boolean => formatOf(tree).includes('quilt');

const isNative = (tree: Tree): boolean => formatOf(tree).includes('native') || !tree.version.includes('-');

/** Of several for one component, the first. */
function tarballsAmong(files: HostPaths, stem: string): Tarballs {
  const found: Tarballs = new Map();
  for (const [name, file] of Object.entries(files)) {
    const match = name.startsWith(stem) && ENDING.exec(name.slice(stem.length));
    if (!match || found.has(match[1] ?? '')) continue;
    const signature = [`${name}.asc`, `${name}.sig`].find((one) => files[one]);
    found.set(match[1] ?? '', { name, file, signature: signature ? [signature, files[signature]!] : undefined });
  }
  return found;
}

function filesBeside(project: Project, stem: string): HostPaths {
  const files: HostPaths = {};
  for (const place of PLACES.map((path) => resolve(project.folder, path))) {
    for (const name of listFolder(place).sort())
      if (name.startsWith(`${stem}.orig`) && stat(join(place, name))?.isFile()) files[name] ??= join(place, name);
  }
  return files;
}

const tarballsBeside = (tree: Tree): Tarballs => tarballsAmong(filesBeside(tree.project, stemOf(tree)), stemOf(tree));

export const archivesOf = (tree: Tree): string[] => [...tarballsBeside(tree).values()].map(({ file }) => file);

/** What the repository records comes first, then what lies beside the folder, and then the archive's. */
async function searchAll(tree: Tree): Promise<Tarballs> {
  const [{ project, inspector, source, version }, stem] = [tree, stemOf(tree)];
  const beside = filesBeside(project, stem);
  let sources = project.isReleased ? [] : await recordedTarballs(project, inspector, stem, beside);
  if (sources.length === 0 && !project.isReleased && !tarballsAmong(beside, stem).has('')) {
    const published = await inspector.published(source, `${upstreamVersion(version)}-`);
    sources = published.filter(({ name }) => name.startsWith(`${stem}.orig`));
  }
  for (const { name, from, file } of sources)
    if (!file || file !== beside[name]) inspector.notice(`upstream: ${name} comes from ${from}`);
  const found = await inspector.pathsOf(sources);
  return tarballsAmong({ ...found, ...beside, ...found }, stem);
}

/** As with uscan, a signature must be good, and by one of the packaging's keys. */
async function checkSignatures({ project, inspector, folder }: Tree, tarballs: Tarball[]): Promise<void> {
  const key = SIGNING_KEYS.map((path) => `${folder}/${path}`).find((path) => project.has(path));
  if (!key) return;
  for (const { name, file, signature } of tarballs) {
    if (!signature) {
      inspector.notice(`${name} has no signature beside it, so ${key} does not check it`);
      continue;
    }
    const keys = { 'key.0': fileContent(binaryKeyring(project.bytes(key))) };
    const verdict = await verify(inspector, { [signature[0]]: signature[1], [name]: file }, keys);
    if (verdict === 'good') continue;
    const cause =
      verdict === 'bad' ? 'a bad signature' : `a signature by ${verdict.unknown}, which is no key of ${key}`;
    throw new MplayerError('bad-signature', `${project.identity}: ${name} has ${cause}`, {
      hint: `Fetch it and ${signature[0]} again. If upstream has a new key, make sure of that, and add it to ${key}.`,
    });
  }
}

/** The files that a source package of the tree must have. With no tarball among them, one is made of the folder. */
export async function allTarballs(tree: Tree): Promise<HostPaths> {
  if (isNative(tree)) return {};
  const tarballs = await searchAll(tree);
  const earlier = earlierRelease(tree.changelog);
  if (!tarballs.has('') && earlier && !tree.choice && isQuilt(tree)) {
    const cause = `${earlier} was released with ${stemOf(tree)}.orig.tar.*, and there is none beside the folder, in a pristine-tar branch or in the archive`;
    throw badInput(
      tree.project.folder,
      undefined,
      cause,
      `${FETCH_IT} --upstream project makes another of the folder.`,
    );
  }
  if (!tree.project.isReleased) await checkSignatures(tree, [...tarballs.values()]);
  return Object.fromEntries(
    [...tarballs.values()].flatMap(({ name, file, signature }) => [[name, file], ...(signature ? [signature] : [])]),
  );
}

/** Those that the build must unpack, the main one first: all for packaging alone, and else the components that it lacks. */
export async function origTarballs(tree: Tree): Promise<UpstreamSource[]> {
  const [{ project, inspector, folder, choice }, stem] = [tree, stemOf(tree)];
  // A source package's tree is made of them already.
  if (project.isReleased) await checkSignatures(tree, [...tarballsBeside(tree).values()]);
  if (choice === 'project' || (!choice && isNative(tree))) return [];
  const paths = await inspector.sourceFiles();
  const whole = choice === 'fetch' || paths.every((path) => PACKAGING.test(path));
  let tarballs = tarballsBeside(tree);
  if (whole && !tarballs.has('')) tarballs = await searchAll(tree);
  if (whole && !tarballs.has('')) {
    const cause = `there is no ${stem}.orig.tar.* beside it`;
    // To dpkg-source, format 1.0 without a tarball is a native package.
    if (!choice && !isQuilt(tree)) {
      inspector.warn(`${project.folder} holds only packaging, and ${cause}, so it is built as a native package`);
      return [];
    }
    throw badInput(
      project.folder,
      undefined,
      choice ? cause : `it holds only packaging, and ${cause}`,
      `${FETCH_IT} If the package has no upstream source, build with --upstream project.`,
    );
  }
  const lacks = (component: string): boolean =>
    component !== '' && !paths.some((path) => path.startsWith(`${component}/`));
  const wanted = [...tarballs.keys()]
    .sort()
    .filter((component) => whole || lacks(component))
    .map((one) => tarballs.get(one)!);
  await checkSignatures(tree, wanted);
  if (wanted.length > 0)
    inspector.notice(
      `upstream: ${folder}/ builds ${whole ? 'from' : 'the folder with'} ${wanted.map(({ file }) => file).join(', ')}. --upstream project builds the folder alone`,
    );
  return wanted.map(({ name, file }) => ({ name, address: name, from: project.folder, sums: {}, urls: [], file }));
}

const OBJECTS = `${INPUTS}/objects`;

/** The commits of the branches of that name: the local one, then the remotes'. */
function branchesNamed(host: HostFiles, { common }: Checkout, name: string): string[] {
  const packed = parsePackedRefs(host.bytes(join(common, 'packed-refs'), 256 << 20)?.toString('latin1') ?? '');
  const loose = listFolder(join(common, 'refs/remotes')).map((remote) => `refs/remotes/${remote}/${name}`);
  const refs = [`refs/heads/${name}`, ...loose, ...packed.keys()].filter((ref) =>
    new RegExp(`^refs/(heads|remotes/[^/]+)/${name}$`).test(ref),
  );
  const ids = refs.sort().map((ref) => host.text(join(common, ref)).trim() || (packed.get(ref) ?? ''));
  return [...new Set(ids)].filter((id) => /^[\da-f]{40,64}$/.test(id));
}

/**
 * Those that pristine-tar or pristine-lfs records, with their signatures. One that lies `beside` the folder is not made
 * again, but must have the recorded sum.
 */
async function recordedTarballs(
  project: Project,
  inspector: Inspector,
  stem: string,
  beside: HostPaths,
): Promise<UpstreamSource[]> {
  const host = new HostFiles();
  const checkout = findCheckout(host, project.folder, true);
  // It refuses refs that cannot be read.
  if (!checkout || !positionOf(checkout)) return [];
  const branches = ['pristine-tar', 'pristine-lfs'].flatMap((kind) =>
    branchesNamed(host, checkout, kind).flatMap((commit) => [kind, commit]),
  );
  if (branches.length === 0) return [];
  const from = `the ${branches[0]} branch of ${project.folder}`;
  const tools = ['git', ...(branches.includes('pristine-tar') ? ['pristine-tar'] : [])];
  const root = await inspector.onToolchain().withPackages({ required: tools.map((text) => ({ text, from })) });
  const failure = new MplayerError('upstream-missing', `Cannot get ${stem}.orig.tar.* from ${from}`, {
    hint: 'Read the log. Fetch the branch with the upstream source too, or put the tarball beside the folder.',
  });
  const result = await root.withStep({
    name: 'pristine',
    what: `${stem}.orig`,
    job: {
      script: script({ OBJECTS }, recorded),
      args: [stem, ...branches],
      env: { HELD: Object.keys(beside).join(' '), SHA256: checkout.sha256 ? '1' : '' },
    },
    binds: checkout.objects.map((folder, number) => ({ host: folder, guest: `${OBJECTS}/${number}` })),
    output: 'output',
    failure,
    offline: failure,
  });
  const { sums, ...made } = await result.outputs();
  return [...fs.readFileSync(sums!, 'utf8').matchAll(/^(\S+) ([\da-f]{64})?/gm)].flatMap(([, name = '', sha256]) => {
    const inLfs = join(checkout.common, 'lfs/objects', sha256?.replace(/^(..)(..)/, '$1/$2/$&') ?? '');
    const file = made[name] ?? beside[name] ?? inLfs;
    if (!stat(file)?.isFile())
      throw new MplayerError(
        'upstream-missing',
        `The pristine-lfs branch records ${name}, and the repository lacks it`,
        { hint: 'Run `git lfs fetch origin pristine-lfs`, or put the tarball beside the folder.' },
      );
    const [source, signature] = [{ name, address: name, from, urls: [], sums: { sha256 }, file }, made[`${name}.asc`]];
    return signature ? [source, { ...source, name: `${name}.asc`, sums: {}, file: signature }] : [source];
  });
}
