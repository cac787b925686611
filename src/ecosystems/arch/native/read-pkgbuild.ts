/** Reads a PKGBUILD with makepkg, in the container. */
import { normalize } from 'node:path';
import { hasCode } from '../../../../store/error.ts';
import type { PlanOptions } from '../../../contracts/format.ts';
import type { Inspector } from '../../../contracts/inspector.ts';
import { script } from '../../../contracts/script.ts';
import type { Upstream } from '../../../contracts/upstream.ts';
import type { Project } from '../../../project/project.ts';
import { badInput } from '../../../text/read.ts';
import { missorted, respelled } from '../../../text/version.ts';
import { requireAllowed } from '../../withheld.ts';
import { ARCH_ENV, MAKEPKG } from '../syntax/makepkg.ts';
import { pkgverNeeds } from '../syntax/pkgbuild-text.ts';
import { projectSources } from './sources.ts';
import {
  PACKAGE_NAME,
  WORD_LISTS,
  pacmanPreRelease,
  parseSrcinfo,
  requirementsIn,
  type Srcinfo,
  type Variables,
} from '../syntax/srcinfo.ts';
import pkgverScript from './pkgver.sh';
import readPkgbuildScript from './read-pkgbuild.sh';
import { upstreamOf } from './upstream.ts';

export const PKGBUILD = 'PKGBUILD';

const VERSION = /^\w[\w.+~]*$/;

const SCRIPT = script(MAKEPKG, readPkgbuildScript);

/** Without these, it cannot look at the project's files, and its answer outlasts their edits. */
const READS_FILES = /[$<]\(|`|\bsource\s|(^|[\s;&|])(\.|read|mapfile|readarray|for|test)\s|\[ +(! +)?-[a-z] /m;

/** As in `pkgver=$(git describe)`, outside any function. */
const RUNS_COMMANDS = /^\w+=.*(\$\(|`)/m;

export interface Pkgbuild extends Srcinfo {
  /** For errors. */
  path: string;
  text: string;
  /** From its Maintainer comment. */
  packager?: string;
  upstream: Upstream;
  /** Its pkgver() is left to makepkg, so the version is not known before the build. */
  findsVersion: boolean;
}

export function packagerIn(text: string): string | undefined {
  return /^#\s*Maintainer\s*:\s*([^<>\n]+[ \u00a0]<[^<>\s]+>)/im.exec(text)?.[1]?.split(/\s+/).join(' ');
}

export async function readPkgbuild(
  project: Project,
  inspector: Inspector,
  carch: string,
  options: PlanOptions,
  ownFunctions = false,
): Promise<Pkgbuild> {
  const { warn } = options;
  // Spaces after a backslash cannot be seen, and would end the line that it continues.
  const [path, text] = [project.path(PKGBUILD), project.text(PKGBUILD).replace(/\\[ \t]+$/gm, '\\')];
  const job = { script: SCRIPT, env: { ...ARCH_ENV, CARCH: carch }, files: { PKGBUILD: text } };
  const answer = await inspector.query(path, job, { source: READS_FILES.test(text), git: RUNS_COMMANDS.test(text) });
  for (const [, line, problem] of answer.matchAll(/^#line (\d+): (.*)$/gm)) {
    if (/^\s*\w+(\s+=|=\s+[^\s#])/.test(text.split('\n')[Number(line) - 1] ?? ''))
      throw badInput(path, Number(line), problem!, 'A PKGBUILD is bash: write name=value with no space around the =.');
    warn(`${path}:${line}: ${problem}`);
  }
  const { base, packages } = parseSrcinfo(answer, carch);
  const refuse = (cause: string, hint: string): never => {
    throw badInput(path, undefined, cause, hint);
  };
  const names = packages.flatMap(({ pkgname }) => pkgname ?? []);
  if (names.length === 0) refuse('it sets no pkgname', 'Add a line such as pkgname=hello.');
  for (const name of [...names, ...base.pkgbase!].filter((word) => !PACKAGE_NAME.test(word)))
    refuse(`"${name}" cannot be a package's name`, 'Use letters, digits and @._+-, with no leading hyphen or dot.');
  const given = base.pkgver?.[0] ?? refuse('it sets no pkgver', 'Add a line such as pkgver=1.0.');
  const upstream = await upstreamOf(project, inspector, { path, text, base, packages }, options);
  // Its own functions may count on a version that makepkg accepts. multipackager drops a revision that is written into one.
  const byFunctions = ownFunctions || upstream === 'fetch' || packages.length > 1;
  const usable = (value: string): string | undefined =>
    VERSION.test(value) && byFunctions ? value : pacmanPreRelease(value);
  const needs = pkgverNeeds(text);
  const findsVersion = needs !== undefined && (upstream === 'fetch' || (byFunctions && needs === 'files'));
  let [source, version] = [given, usable(given) ?? given.replace(/-[^-]*$/, '')];
  // multipackager ran no function of a PKGBUILD, so its form gets by without this one.
  const written = (error: unknown): string => {
    if (byFunctions || options.native !== false || !hasCode(error, 'bad-input')) throw error;
    warn(`${(error as Error).message}. So the version stays ${version}`);
    return version;
  };
  if (needs && !findsVersion) {
    if (await inspector.asksGit()) {
      source = await computedVersion(project, inspector, { path, text, base, packages }, carch).catch(written);
      version = usable(source) ?? source;
      if (!VERSION.test(version))
        refuse(`pkgver() gives "${source}", which cannot be a version`, 'Have it print only letters, digits and ._+~');
    } else inspector.notice(`${path}: pkgver() has no checkout to ask, so the version stays ${version}`);
  }
  const better = pacmanPreRelease(source);
  if (better && better !== source) warn((better === version ? respelled : missorted)(path, source, better));
  if (!VERSION.test(version)) refuse(`"${version}" cannot be a version`, 'Use letters, digits and ._+~ in pkgver.');
  if (!base.arch?.some((name) => [carch, 'any'].includes(name)))
    refuse(`it is for ${base.arch?.join(', ')}, and not for ${carch}`, `Add ${carch} to its arch list.`);
  if (!/^\d*$/.test(base.epoch?.[0] ?? '')) refuse(`"${base.epoch![0]}" cannot be an epoch`, 'Use a whole number.');
  for (const variables of [base, ...packages]) {
    variables.pkgver = [version];
    if (better && variables.provides)
      variables.provides = variables.provides.map((item) => item.replace(`=${given}`, () => `=${version}`));
    for (const name of WORD_LISTS) requirementsIn(variables[name] ?? [], path);
  }
  const side = packages.flatMap(({ install = [], changelog = [] }) => [...install, ...changelog]);
  await requireAllowed(project, PKGBUILD, side);
  return { path, text, base, packages, packager: packagerIn(text), upstream, findsVersion };
}

/** Runs it on the project, which is a checkout. Throws when it fails. */
async function computedVersion(
  project: Project,
  inspector: Inspector,
  { path, text, base, packages }: Srcinfo & { path: string; text: string },
  carch: string,
): Promise<string> {
  const names = packages.flatMap(({ pkgname }) => pkgname ?? []);
  const { folders } = projectSources(base, names, (file) => project.has(file));
  const args = [...folders, base.pkgbase![0]!, `${base.pkgbase![0]}-${base.pkgver![0]}`];
  const ask = async (on: Inspector, more = {}): Promise<string> => {
    const env = { ...ARCH_ENV, CARCH: carch, ...more };
    const job = { script: script(pkgverScript), args, env, files: { PKGBUILD: text } };
    return (await on.query(`the version from pkgver() in ${path}`, job, { source: true, git: true })).trim();
  };
  const version = await ask(inspector);
  if (version !== '#lacking') return version;
  const optional = requirementsIn([...(base.makedepends ?? []), ...(base.depends ?? [])], path);
  return ask(await inspector.withPackages({ required: [], optional }), { EQUIPPED: '1' });
}

/** The files that `install` and `changelog` name, as text with LF: a script that was saved on Windows would not run. */
export function sideFiles(project: Project, variables: Variables): { name: string; path: string; text: string }[] {
  return ['install', 'changelog'].flatMap((name) =>
    (variables[name] ?? []).map((path) => {
      if (/^(\.\.)?\//.test(normalize(path)) || !project.has(path)) {
        const cause = `${name}=${path} names no file of the project`;
        throw badInput(project.path(PKGBUILD), undefined, cause, 'Put that file beside the PKGBUILD.');
      }
      return { name, path, text: project.text(path).replace(/(?<!\n)$/, '\n') };
    }),
  );
}
