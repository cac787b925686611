/** Reads a spec with the target's rpmspec. */
import { MplayerError } from '../../../../store/error.ts';
import type { Inspector } from '../../../contracts/inspector.ts';
import type { Requirement } from '../../../contracts/request.ts';
import { script } from '../../../contracts/script.ts';
import { badInput } from '../../../text/read.ts';
import { respelled, withTildes } from '../../../text/version.ts';
import type { Triplet } from '../../../triplet.ts';
import rpmOptions from './options.sh';
import { tagIn, withRelease, withVersion, type SpecFile } from './spec-file.ts';
import specQueryScript from './spec-query.sh';
import stageSources from './stage-sources.sh';
import { rpmArchitecture, rpmEnv, type PackageName } from './target.ts';

const SCRIPT = script(rpmOptions, stageSources, specQueryScript);

export interface SpecPackage extends PackageName {
  requires: string[];
  provides: string[];
}

/** A Source or a Patch. */
export interface SpecSource {
  /** As SOURCE0 or PATCH3. */
  macro: string;
  name: string;
  address: string;
}

export interface SpecFacts {
  /** The main one first. */
  packages: SpecPackage[];
  buildRequires: Requirement[];
  buildConflicts: string[];
  /** Whether its meaning depends on the project's files, as with `Version: %(cat VERSION)`. */
  readsProject: boolean;
  /** The rest is only for a native build. These are the packages that have a %files section. */
  built: PackageName[];
  /** The path of Source0, and the folder that %setup expects in it. */
  archive: string;
  folder: string;
  sources: SpecSource[];
}

/** Signs that parsing a spec may open other files. */
const MAY_READ = /%\(|%include\b|%\{?(load|lua)\b/;
/** A vendor's macro may open the source that it is given, as %sysusers_create_compat does. */
const NAMES_SOURCE = /%\{?(SOURCE|S:)\d/;

export function sourcesEnv(triplet: Triplet, { sourceFolders }: SpecFile): Record<string, string> {
  return { ...rpmEnv(triplet), SOURCE_FOLDERS: sourceFolders.join(' ') };
}

function nameIn(value: string): PackageName {
  const [name = '', version = '', release = '', architecture = ''] = value.split(' ');
  return { name, version, release, architecture };
}

/** rpm refuses a version with a hyphen. This one is a pre-release. */
class RefusedVersion extends MplayerError {
  constructor(
    { code, message, hint }: MplayerError,
    readonly version: string,
  ) {
    super(code, message, { hint });
  }
}

function refuse({ path, addedLines = 0 }: SpecFile, error: string): never {
  const [, line, cause = error] = /^(?:\S+: ?)?line (\d+): (.*)/.exec(error) ?? [];
  // rpm quotes it with its macros expanded.
  const version = /Illegal char '-'.* in: *Version *: *(\S+)/i.exec(cause)?.[1] ?? '';
  const better = withTildes(version);
  const hint = better ? `Write the pre-release as ${better}.` : 'Correct the spec. The message is from rpm.';
  const failure = badInput(path, line ? Number(line) - addedLines : undefined, cause.trim(), hint);
  throw better ? new RefusedVersion(failure, version) : failure;
}

export async function querySpec(
  inspector: Inspector,
  triplet: Triplet,
  spec: SpecFile,
  mode: 'native' | 'metadata',
): Promise<SpecFacts> {
  const job = { script: SCRIPT, args: [mode], env: sourcesEnv(triplet, spec), files: { 'package.spec': spec.text } };
  const reads = MAY_READ.test(spec.text.replace(/^.*\n/, (line) => (spec.addedLines ? '' : line)));
  const source = mode === 'native' || reads || NAMES_SOURCE.test(spec.text);
  const answer = await inspector.query(spec.path, job, { source, git: reads });
  const rows = [...answer.matchAll(/^(\w+) (.*)$/gm)].map(([, kind, value]) => ({ kind, value: value! }));
  const values = (wanted: string, among = rows): string[] =>
    among.filter(({ kind, value }) => kind === wanted && !value.startsWith('rpmlib(')).map(({ value }) => value);
  const [error] = values('error');
  if (error) refuse(spec, error);
  for (const text of values('warning')) inspector.warn(`${spec.path}: ${text}`);

  const [only, architecture] = [values('only'), rpmArchitecture(triplet)];
  if (
    values('never').includes(architecture) ||
    (only.length > 0 && !only.includes(architecture) && !only.includes('noarch'))
  )
    throw badInput(
      spec.path,
      undefined,
      `the package is not for ${architecture}`,
      'Change ExclusiveArch or ExcludeArch, or build for another triplet.',
    );

  const starts = [...rows.keys()].filter((place) => rows[place]!.kind === 'package');
  return {
    packages: starts.map((start, number) => {
      const own = rows.slice(start, starts[number + 1]);
      return { ...nameIn(rows[start]!.value), requires: values('requires', own), provides: values('provides', own) };
    }),
    buildRequires: values('build').map((text) => ({ text, from: spec.path })),
    buildConflicts: values('conflict'),
    readsProject: values('reads').length > 0,
    built: values('built').map(nameIn),
    archive: values('archive').at(-1) ?? '',
    folder: values('folder').at(-1) ?? '',
    sources: values('file').flatMap((value) => {
      const [, macro, name, address] = /^(\w+) (?!\.\.?\/)([^/]+)\/(.*)$/.exec(value) ?? [];
      return macro ? [{ macro, name: name!, address: address! }] : [];
    }),
  };
}

/** Fedora's older way, as in `Release: 0.1.rc1`, which the revision would replace. */
const MAY_HAVE_STAGE = /^0\.(?!\d*(%\{\??dist\})?$)/;

/** Gives the spec the revision as its Release, and a pre-release the version that sorts before the release. */
export async function withSortedVersion(
  file: SpecFile,
  revision: string,
  query: (spec: SpecFile) => Promise<SpecFacts>,
  warn: (text: string) => void,
): Promise<{ spec: SpecFile; facts: SpecFacts }> {
  const revised = { ...file, text: withRelease(file.text, revision) };
  let [facts, written]: [SpecFacts?, string?] = [];
  try {
    facts = await query(revised);
    written = facts.packages[0]!.version;
  } catch (error) {
    if (!(error instanceof RefusedVersion)) throw error;
    written = error.version;
  }
  if (facts && MAY_HAVE_STAGE.test(tagIn(file.text, 'Release') ?? '') && !withTildes(written)) {
    const { release } = (await query(file)).packages[0]!;
    written += `-${release.replace(/^0\.(\d+\.)?|\.fc\d+$/g, '')}`;
  }
  const version = withTildes(written);
  if (!version) return { spec: revised, facts: facts! };
  warn(respelled(file.path, written, version));
  const spec = { ...revised, text: withVersion(revised.text, version) };
  return { spec, facts: await query(spec) };
}
