/** Tells a pre-release by its version, in the ways that projects spell one. */

/** Snapshots on the way to a release. They come before its first alpha. */
const EARLY = 'dev|devel|snapshot|nightly|canary|next|test';
/** A letter alone, as in 3.3a, usually marks a later release. */
const STAGE = `(?:${EARLY}|alpha|beta|milestone|pre|preview|prerelease|rc|cr)(?![a-z])|[abm](?=\\d{1,3}(?![a-z\\d]))`;
const PRE_RELEASE = new RegExp(
  `^((?:\\d+:)?(?:\\d+(?:\\.\\d+)*(?=[._a-z])|\\d[a-z\\d.+]*(?=[-~])))[-._]?~*(${STAGE})(-\\d+)?([^-]*)(?:-.*)?$`,
  'i',
);

const MAX_LENGTH = 200;

export interface PreRelease {
  /** The version that it leads to. */
  release: string;
  /** In lower case, each with its number: `rc.1`, or `a1` and then `dev2`. Their alphabetical order is their order in time. */
  stages: { text: string; early: boolean }[];
}

/** What follows a further hyphen is a revision, and is left out. */
export function preReleaseOf(version: string): PreRelease | undefined {
  const [, release, stage, number = '', rest] = (version.length <= MAX_LENGTH && PRE_RELEASE.exec(version)) || [];
  if (!release) return undefined;
  const texts = `${stage}${number.replace('-', '.')}${rest}`.toLowerCase().split(/(?<=\d)[._]?~*(?=dev(?![a-z]))/);
  return { release, stages: texts.map((text) => ({ text, early: new RegExp(`^(${EARLY})(?![a-z])`).test(text) })) };
}

/** A pre-release as dpkg and rpm must have it. Nothing for another version, or for one that has a tilde already. */
export function withTildes(version: string): string | undefined {
  const found = preReleaseOf(version);
  if (!found || version[found.release.length] === '~') return undefined;
  return found.release + found.stages.map(({ text, early }) => (early ? '~~' : '~') + text).join('');
}

export function respelled(file: string, written: string, version: string): string {
  return `${file}: the version ${written} is a pre-release, so it becomes ${version}, which sorts before the release`;
}

/** For a build by the project's own recipe, whose commands may count on the version as it is written. */
export function missorted(file: string, written: string, better: string): string {
  return `${file}: the version ${written} looks like a pre-release, but its release will not upgrade it. Write ${better}.`;
}

/** A version that is no pre-release, without the characters that some format gives a meaning. */
export function plainVersion(version: string): string {
  return version.replace(/[-_]/g, '.');
}

/** For versions of dotted numbers. A part that is left out counts as 0. */
export function isOlder(version: string, than: string): boolean {
  const [ours, theirs] = [version, than].map((text) => text.split('.').map((part) => parseInt(part) || 0));
  for (let place = 0; place < Math.max(ours!.length, theirs!.length); place++) {
    const difference = (ours![place] ?? 0) - (theirs![place] ?? 0);
    if (difference !== 0) return difference < 0;
  }
  return false;
}

export const minorOf = (version: string): string => version.split('.').slice(0, 2).join('.');

const PEP_440 =
  /^v?(?:(\d+)!)?(\d+(?:\.\d+)*)(?:[-_.]?(alpha|a|beta|b|preview|pre|rc|c)[-_.]?(\d*))?(?:[-_.]?post[-_.]?(\d*))?(?:[-_.]?dev[-_.]?(\d*))?(\+[a-z0-9._-]+)?$/;

/**
 * Spells a Python version so that a package manager sorts it as PEP 440 does: 1.0.dev1, 1.0a1, 1.0rc1, 1.0, 1.0.post1.
 * `leads` are what the manager needs in front of a stage, of a post-release's number and of a development release's.
 * A version that is not of PEP 440 stays as it is.
 */
export function spellPython(
  written: string,
  leads: [pre: string, post: string, dev: string],
): { epoch?: string; version: string } {
  const [, epoch, release, stage, number, later, early, local = ''] =
    PEP_440.exec(written.trim().toLowerCase().slice(0, MAX_LENGTH)) ?? [];
  if (!release) return { version: written };
  const parts = [
    [leads[0] + (/^[ab]/.exec(stage ?? '')?.[0] ?? 'rc'), number],
    [leads[1], later],
    [leads[2], early],
  ];
  const stages = parts.map(([lead, digits]) => (digits === undefined ? '' : lead + (digits || '0')));
  return { epoch, version: release + stages.join('') + plainVersion(local) };
}
