/** The readers of a PKGBUILD, and of stpacman.cfg, which says what a Python project's metadata cannot. */
import type { Description, Plan, PlanOptions, Reading, Said } from '../../../contracts/format.ts';
import type { Inspector } from '../../../contracts/inspector.ts';
import type { Requirement } from '../../../contracts/request.ts';
import type { Project } from '../../../project/project.ts';
import { iniSection } from '../../../rules/python/settings.ts';
import { foldersNamedIn } from '../../../text/words.ts';
import type { Triplet } from '../../../triplet.ts';
import { nativeBuild } from '../native/native.ts';
import { PKGBUILD, readPkgbuild, sideFiles, type Pkgbuild } from '../native/read-pkgbuild.ts';
import { clientsFor } from '../native/upstream.ts';
import { PACKAGE_ENDING, TOOLCHAIN, buildEnv, carchOf } from '../syntax/makepkg.ts';
import { dependencyName, namesOf, pick, requestOf, requirementsIn } from '../syntax/srcinfo.ts';
import type { Own } from './variables.ts';

export const STPACMAN = 'stpacman.cfg';

const KEYS = ['depends', 'makedepends', 'provides', 'conflicts', 'replaces'] as const;

const KEPT = [
  ...['pkgbase', 'pkgname', 'epoch', 'pkgver', 'pkgdesc', 'url', 'arch', 'license', 'groups', 'backup', 'options'],
  ...['depends', 'makedepends', 'checkdepends', 'optdepends', 'provides', 'conflicts', 'replaces'],
];

/** The options that switch a pass off. */
const SKIPS = {
  '!strip': 'strip',
  '!zipman': 'compress',
  '!purge': 'caches',
  libtool: 'libtool',
  staticlibs: 'static-libraries',
};

export function stpacmanLists(
  project: Project,
  warn: (text: string) => void,
): Record<(typeof KEYS)[number], Requirement[]> {
  const section = iniSection(project, STPACMAN, 'default', [...KEYS], warn);
  const lists = KEYS.map((key) => {
    const { value = '', line } = section.get(key) ?? {};
    return [key, requirementsIn([value.replace(/(^|\s)[#;].*|["']/g, ' ')], project.path(STPACMAN), line)];
  });
  return Object.fromEntries(lists);
}

export function readStpacman(project: Project, { warn }: PlanOptions): Reading {
  const lists = stpacmanLists(project, warn);
  const variables = Object.fromEntries(
    Object.entries(lists).map(([name, list]) => [name, [...new Set(list.map(({ text }) => text))]]),
  );
  if (!variables.depends!.map(dependencyName).includes('python')) variables.depends!.push('python');
  const own: Own = { variables, files: {}, providesName: project.has('setup.py') };
  const said = {
    own,
    dependencies: { required: lists.makedepends, optional: lists.depends },
    declareIn: `makedepends in ${STPACMAN}`,
    // What it lists is taken to be complete.
    findsDepends: lists.depends.length === 0,
  };
  return { path: project.path(STPACMAN), origin: 'python', nameScope: 'arch any', describe: () => said };
}

async function byFunctions(
  project: Project,
  inspector: Inspector,
  pkgbuild: Pkgbuild,
  options: PlanOptions,
  carch: string,
): Promise<Description> {
  const [request, native] = [
    requestOf(pkgbuild, true),
    await nativeBuild(project, inspector, pkgbuild, options, carch),
  ];
  return {
    ...native,
    makes: namesOf(pkgbuild.packages),
    declareIn: `makedepends in ${PKGBUILD}`,
    dependencies: { ...request, required: [...request.required, ...clientsFor(native.upstream ?? [])] },
  };
}

function scopeOf(project: Project, carch: string, isNative: boolean): string {
  const text = project.text(PKGBUILD);
  return `arch ${/arch=\(?[\s'"]*any\b/.test(text) && (isNative || /pkgname=\(/.test(text)) ? 'any' : carch}`;
}

export function planFunctions(project: Project, triplet: Triplet, options: PlanOptions): Plan {
  const carch = carchOf(triplet);
  return {
    nameScope: scopeOf(project, carch, true),
    toolchain: TOOLCHAIN,
    ruleTools: [],
    describe: async (inspector) =>
      byFunctions(project, inspector, await readPkgbuild(project, inspector, carch, options, true), options, carch),
  };
}

/** For a build by a rule. `python` is the file that builds a Python project. */
export function readMetadata(project: Project, triplet: Triplet, options: PlanOptions, python?: string): Reading {
  const [carch, path] = [carchOf(triplet), project.path(PKGBUILD)];
  const { makedepends = [] } = python ? stpacmanLists(project, options.warn) : {};

  async function describe(inspector: Inspector): Promise<Said | Description> {
    const pkgbuild = await readPkgbuild(project, inspector, carch, options);
    const { packages, upstream, packager } = pkgbuild;
    // A rule makes one tree, and makes it of the project.
    if (packages.length > 1 && upstream === 'project')
      options.warn(`${path} has several packages, so its own functions build them, and not a build rule`);
    if (packages.length > 1 || upstream !== 'project') return byFunctions(project, inspector, pkgbuild, options, carch);

    const variables = pick(packages[0]!, KEPT);
    const [name, version, summary, homepage] = ['pkgname', 'pkgver', 'pkgdesc', 'url'].map(
      (key) => variables[key]?.[0],
    );
    const [start, end] = python
      ? [name!.replace(/^(python-)?/, 'python-'), variables.arch?.includes('any') ? 'any' : carch]
      : [name, carch];
    const fileName = `${start}-${version}-${options.revision}-${end}${PACKAGE_ENDING}`;
    const files = Object.fromEntries(sideFiles(project, packages[0]!).map((file) => [file.name, file.text]));
    const [own, request] = [{ variables, files, fileName, packager } satisfies Own, requestOf(pkgbuild, false)];
    return {
      own,
      name,
      named: foldersNamedIn(files.install ?? ''),
      skipped: Object.entries(SKIPS).flatMap(([option, pass]) => (variables.options?.includes(option) ? pass : [])),
      states: { name, version, summary, homepage },
      env: buildEnv(variables),
      dependencies: { ...request, required: [...request.required, ...makedepends] },
      declareIn: `makedepends in ${PKGBUILD}`,
      fileNames: [fileName],
      makes: namesOf(packages),
    };
  }

  return { path, origin: 'file', nameScope: python ? 'arch any' : scopeOf(project, carch, false), describe };
}
