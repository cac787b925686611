/** What a project's source shows about its release. Each answer is remembered under its name. */
import { findingsIn } from '../../../project/readers/index.ts';
import { ASIDE, type SourceView } from '../../../project/source-view.ts';

/** With more files of code than this, one of them is taken to have the date. */
const MOST_FILES = 20_000;

function hasDateInCode(source: SourceView): boolean {
  const code = source.matching(/\.([ch](c|h|pp|xx|\+\+)?|mm?|rs|d)(\.in)?$/);
  const pattern = /\b__(DATE|TIME|TIMESTAMP)__\b|"SOURCE_DATE_EPOCH"/;
  return code.length > MOST_FILES || code.some((path) => pattern.test(source.text(path)));
}

/** A file that has such as `0.0.0` or `dev` where a release has its version. */
export interface Placeholder {
  path: string;
  value: string;
}

const ZERO = String.raw`0\.0\.0(?:-[\w.-]+)?`;

/** A crate's version is also in the lock file, and with the crates that depend on it. */
function inCrates(source: SourceView): Placeholder[] {
  const own = new RegExp(String.raw`^\[(?:workspace\.)?package\][^[]*?^version\s*=\s*"(${ZERO})"`, 'm');
  const files = source.matching(/(^|\/)Cargo\.(toml|lock)$/).filter((path) => !/(^|\/)vendor\//.test(path));
  if (files.length === 0) return [];
  // Helpers that are never published often stay at 0.0.0.
  const stated = findingsIn(source).facts.version;
  const isNumbered = stated?.from.endsWith('Cargo.toml') && !new RegExp(`^${ZERO}$`).test(stated.value);
  const [value] = files.flatMap((path) => (!ASIDE.test(path) && own.exec(source.text(path))?.[1]) || []);
  if (!value || isNumbered) return [];
  if (files.some((path) => source.text(path).includes(`version = "${value}"\nsource = `))) return [];
  return files.filter((path) => source.text(path).includes(`${value}"`)).map((path) => ({ path, value }));
}

function inFile(source: SourceView, path: string, pattern: RegExp): Placeholder[] {
  const value = pattern.exec(source.text(path))?.[1];
  return value === undefined ? [] : [{ path, value }];
}

/** A script that is installed as it is, although the makefile puts the version into the copy that it releases. */
function inScripts(source: SourceView): Placeholder[] {
  const rules = source.matching(/^(GNUm|[Mm])akefile$/).map((path) => source.text(path));
  const [, value] = /\bsed\b.{0,200}?s\W(@\w{0,20}VERSION\w{0,20}@)/.exec(rules.join('\n')) ?? [];
  const scripts = value
    ? source.matching(/^([^/]+\/)?[^/.]+(\.[^/]*(?<!\bin))?$/).filter((path) => !ASIDE.test(path))
    : [];
  const has = (path: string): boolean => source.head(path).startsWith('#!') && source.text(path).includes(value!);
  return scripts.filter(has).map((path) => ({ path, value: value! }));
}

function placeholdersIn(source: SourceView): Placeholder[] {
  const inMake = new RegExp(
    `^VERSION[ \\t]*[:?]?=[ \\t]*(v?${ZERO}|dev|devel|development|unknown|snapshot)[ \\t]*$`,
    'm',
  );
  return [
    ...inCrates(source),
    ...inScripts(source),
    ...inFile(source, 'package.json', new RegExp(String.raw`"version"\s*:\s*"(${ZERO})"`)),
    ...source.matching(/^(GNUm|[Mm])akefile$/).flatMap((path) => inFile(source, path, inMake)),
  ];
}

/** `isRecorded` is for an sdist, an archive of git's, or a project with a fallback: its tools need no help. */
function versionForPython(source: SourceView): { isRecorded: boolean; stated?: string } {
  const isRecorded =
    source.has('PKG-INFO') ||
    /^describe-name: (?!\$Format)\S/m.test(source.text('.git_archival.txt')) ||
    /\bfallback[-_]version\b/.test(source.text('pyproject.toml') + source.text('setup.py'));
  return { isRecorded, stated: findingsIn(source).facts.version?.value };
}

export const STUDIES = {
  'date in code': hasDateInCode,
  'version for Python': versionForPython,
  placeholders: placeholdersIn,
};

export type Study = typeof STUDIES;
