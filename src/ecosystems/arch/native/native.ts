/** Builds with the PKGBUILD's own functions, on the project or on the sources that it fetches. */
import type { Description, PlanOptions } from '../../../contracts/format.ts';
import type { Inspector } from '../../../contracts/inspector.ts';
import { script } from '../../../contracts/script.ts';
import type { Project } from '../../../project/project.ts';
import { badInput } from '../../../text/read.ts';
import loginShell from '../../login-shell.sh';
import tarball from '../../tarball.sh';
import { ARCH_ENV, MAKEPKG, PACKAGE_ENDING } from '../syntax/makepkg.ts';
import { listWith, mainSource, parseSource, projectSources } from './sources.ts';
import { WORD_LISTS, assignments, pick, type Variables } from '../syntax/srcinfo.ts';
import noted from '../../../rules/noted.sh';
import nativeScript from './native.sh';
import { sideFiles, type Pkgbuild } from './read-pkgbuild.ts';
import recipe from './recipe.sh';
import upstreamScript from './upstream.sh';
import { checkSignatures, clientsFor, hasSignatures, remoteSources } from './upstream.ts';

const SCRIPT = script(noted, loginShell, MAKEPKG, upstreamScript, nativeScript, 'build_packages "$@"');

/** makepkg reads the file again under fakeroot, and its checks are slow. */
const LINT_ONCE = 'if (( INFAKEROOT )); then lint_pkgbuild() { :; }; fi';

/** Where the functions look for the project when no source stands for it. */
function layoutWithoutSource({ text, base }: Pkgbuild): string[] {
  if (/srcdir\}?"?\/\.\./.test(text) || /\(\)\s*\{\s*cd\s+"?\.\./.test(text)) return ['above'];
  if (base.source?.length) return ['top'];
  const entersName = /\bcd\s+"?(\$\{?srcdir\}?"?\/)?"?\$\{?pkg(name|base)\}?"?(\/|\s|;)/.test(text);
  const name = base.pkgbase![0]!;
  return ['top', `${name}-${base.pkgver![0]}`, ...(entersName ? [name] : [])];
}

function fileNamesOf({ packages }: Pkgbuild, revision: string, carch: string): string[] {
  return packages.map(
    ({ pkgname, pkgver, arch }) =>
      `${pkgname![0]}-${pkgver![0]}-${revision}-${arch?.includes('any') ? 'any' : carch}${PACKAGE_ENDING}`,
  );
}

/** `source` with its checksums, and native.sh's layout. */
function sourcesOf(
  project: Project,
  pkgbuild: Pkgbuild,
  rewritten: string[],
): { variables: Variables; layout: string[] } {
  const { base, packages, upstream } = pkgbuild;
  const has = (file: string): boolean => project.has(file);
  if (upstream === 'project') {
    const { variables, folders } = projectSources(
      base,
      packages.map(({ pkgname }) => pkgname![0]!),
      has,
    );
    return { variables, layout: folders.length > 0 ? ['folder', ...folders] : layoutWithoutSource(pkgbuild) };
  }
  const sources = (base.source ?? []).map(parseSource);
  const strict = mainSource(sources, has) !== undefined;
  const variables = listWith(
    base,
    [...sources.keys()],
    ({ remote, name }) => remote || (strict && !rewritten.includes(name)),
  );
  return { variables, layout: ['fetched', ...sources.filter(({ checkout }) => checkout).map(({ name }) => name)] };
}

export async function nativeBuild(
  project: Project,
  inspector: Inspector,
  pkgbuild: Pkgbuild,
  { revision: given, native }: PlanOptions,
  carch: string,
): Promise<Omit<Description, 'dependencies'>> {
  const { base, packages, path, text, packager, findsVersion } = pkgbuild;
  const side = packages.flatMap((own) => sideFiles(project, own));
  const { variables, layout } = sourcesOf(
    project,
    pkgbuild,
    side.map((file) => file.path),
  );
  const fetches = pkgbuild.upstream === 'fetch';
  // As a spec keeps its Release. multipackager's form always has the revision.
  const [written = ''] = base.pkgrel ?? [];
  const revision = given === '1' && native !== false && /^\d+(\.\d+)?$/.test(written) ? written : given;
  const settled = { ...pick(base, [...(findsVersion ? [] : ['pkgver']), ...WORD_LISTS]), ...variables };
  const folded = Object.keys(settled).map((name) => `${name}_${carch}`);
  const ending = [
    LINT_ONCE,
    ...(findsVersion ? [] : ['unset -f pkgver']),
    `unset ${folded.join(' ')}`,
    // With a new version, makepkg resets each line that starts with pkgrel.
    assignments(settled) + (revision === written ? '' : ` ${assignments({ pkgrel: [revision] })}`),
  ];
  // A packaging repository is its own source package, unless it is to have another revision.
  const own = fetches
    ? text.replace(/^pkgrel=.*/m, (line) => (revision === written ? line : `pkgrel=${revision}`))
    : `${text.trimEnd()}\n\n${ending.slice(1).join('\n')}`;
  const job = {
    script: SCRIPT,
    args: [base.pkgbase![0]!, ...layout],
    env: { ...ARCH_ENV, CARCH: carch, ...(packager ? { PACKAGER: packager } : {}) },
    files: {
      PKGBUILD: `${text.trimEnd()}\n\n${ending.join('\n')}`,
      'side-files': side.map((file) => `${file.path}\n`).join(''),
      ...Object.fromEntries(side.map((file, number) => [number, file.text])),
    },
  };
  const upstream = remoteSources((file) => project.has(file), pkgbuild, variables);
  if (hasSignatures(variables)) {
    const required = clientsFor(upstream);
    const root = required.length > 0 ? await inspector.withPackages({ required }) : inspector;
    const prepare = { ...job, script: 'cp --remove-destination "$FILES/PKGBUILD" /project' };
    await checkSignatures(await root.withUpstream(upstream), path, base, prepare, { source: true });
  }
  return {
    source() {
      if (layout[0] === 'above') {
        const cause = 'it reaches the project through $srcdir/.., which no source package has';
        throw badInput(path, undefined, cause, 'List an archive of it in source.');
      }
      const text = script(MAKEPKG, tarball, recipe, nativeScript, 'build_source "$@"');
      return { job: { ...job, script: text, files: { ...job.files, PKGBUILD: own } } };
    },
    upstream,
    fileNames: findsVersion ? undefined : fileNamesOf(pkgbuild, revision, carch),
    build: {
      job,
      output: 'output',
      facts: { revision, upstream: pkgbuild.upstream },
      sourcePath: 'project',
      resumable: false,
      withoutHistory: fetches,
    },
  };
}
