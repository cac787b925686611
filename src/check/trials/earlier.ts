/** Finds the packages to upgrade from. */
import fs from 'node:fs';
import { basename, join, relative } from 'node:path';
import { MplayerError } from '../../../store/error.ts';
import { stat } from '../../../store/files.ts';
import type { LocalPackage } from '../../contracts/manager.ts';
import { download } from '../../net/download.ts';
import { withoutCredentials } from '../../net/url.ts';
import { command } from '../../package/arrange.ts';
import { notInStore } from '../../ecosystems/repositories.ts';
import { stagePackages } from '../../roots/fetch-packages.ts';
import { storeLocalPackage } from '../../roots/request.ts';
import { namesIn, type Facts, type Reading, type Subject } from '../subject.ts';
import type { Site, Testbed } from './testbed.ts';
import type { Earlier } from './upgrade.ts';
import { Unable } from './verdict.ts';

/** What --from names, as files on the host. `label` is how it was typed. */
export interface From {
  label: string;
  files: string[];
  /** They are one release. Otherwise the one before the new one is chosen from among them. */
  isWhole: boolean;
}

/** A link is followed to a file, but not into a folder. */
export function packagesIn(folder: string, ending: RegExp): string[] {
  const names = fs.readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort();
  return names.map((name) => join(folder, name)).filter((file) => ending.test(file) && stat(file)?.isFile());
}

/** Package files start with their package's name, and those of one project most often share a word. */
function likely(files: string[], names: string[]): string[] {
  const stems = names.map((name) => name.replace(/^(lib|python3?-)|[-\d.]*(-dev|-devel|-libs)?$/g, ''));
  return files.filter((file) => stems.some((stem) => basename(file).toLowerCase().includes(stem.toLowerCase())));
}

/** The most files that are fetched from a repository: the last in its list. */
const MOST_FETCHED = 60;

/** Downloads those of a repository's packages that may be earlier versions, into `folder`. They only ever run in a container. */
export async function fetchFrom(
  { steps, base, trying }: Site,
  address: string,
  names: string[],
  folder: string,
): Promise<string[]> {
  const [{ signal, config, offline }, url] = [steps.session, address.replace(/\/+$/, '')];
  if (offline) throw notInStore(`the packages of ${withoutCredentials(url)}`);
  const fetch = async (from: string): Promise<string | undefined> => {
    const file = join(fs.mkdtempSync(join(folder, 'from')), basename(from).slice(-200));
    return (await download(from, file, { signal, timeoutMs: config.downloadTimeoutMs })) && file;
  };
  const listed = trying.ending.test(url) ? [url] : await trying.listRepository(url, base.platform.triplet, fetch);
  if (!listed)
    throw new MplayerError('no-repository', `${withoutCredentials(url)} is no repository for ${steps.name}`, {
      hint: "Give the address that the package manager's own line would have, or a folder of packages.",
    });
  const starts = (file: string): boolean => names.some((name) => basename(file).startsWith(name));
  const wanted = listed.length > MOST_FETCHED ? listed.filter(starts) : listed;
  const files: string[] = [];
  for (const one of likely(wanted, names)
    .sort((a, b) => a.length - b.length || (a < b ? 1 : -1))
    .slice(0, MOST_FETCHED))
    files.push(...[await fetch(one)].flatMap((file) => file ?? []));
  return files;
}

/** The highest of some versions that is below `limit`, or else the highest of all. */
async function versionBefore(testbed: Testbed, versions: string[], limit: string): Promise<string> {
  if (versions.length === 1) return versions[0]!;
  const choosing = `limit=$1 best= top=; shift
    for one; do
      if [ -z "$top" ] || is_newer "$one" "$top"; then top=$one; fi
      if is_newer "$limit" "$one" && { [ -z "$best" ] || is_newer "$one" "$best"; }; then best=$one; fi
    done
    printf %s "\${best:-$top}" > "$RESULT/version"`;
  const job = {
    script: `source "$FILES/versions"\n${choosing}`,
    files: { versions: command('set', '--', limit, ...versions) },
  };
  return (await testbed.run((await testbed.ready()).stack, job)).read('version');
}

/** As a folder, as a codename, or as a number in a tag such as .fc44. */
export function namesRelease(path: string, release: string): boolean {
  const words = path.split(/[/_~+-]|\.(?=[a-z])/);
  return /^\d/.test(release)
    ? path.split('/').includes(release) ||
        words.some((word) => /^[a-z]/.test(word) && word.replace(/^[a-z]+/, '') === release)
    : words.some((word) => word.replace(/^\d+|[\d.]+$/g, '') === release);
}

/** The release before the new one: its packages of the same names, those that it replaces, and their siblings. */
async function choose(testbed: Testbed, reading: Reading, { files, label }: From): Promise<string[]> {
  const { subjects, site } = testbed;
  const names = subjects.flatMap((one) => [one.name, ...namesIn(one, 'replaces')]);
  const kinds = [site.handover.independent, ...subjects.map(({ architecture }) => architecture)];
  const all: (Facts & { file: string })[] = [];
  for (const file of likely(files, names)) {
    const facts = subjects.some(({ local }) => local.sha256 === reading.digestOf(file))
      ? undefined
      : await reading.factsOf(file);
    if (facts && (kinds.includes(facts.architecture) || kinds.every((kind) => kind === kinds[0])))
      all.push({ ...facts, file });
  }
  // A folder may serve several releases of a distribution, and name each in its files or its folders.
  const forThis = all.filter(({ file }) => namesRelease(relative(label, file), site.base.platform.triplet.release));
  const isHeir = ({ name }: Facts): boolean => names.includes(name);
  const heirs = (forThis.some(isHeir) ? forThis : all).filter(isHeir);
  if (heirs.length === 0)
    throw new Unable(`${label} has no other version of ${subjects[0]!.name} for ${site.steps.name}`);
  const limit = subjects.find(({ name }) => heirs.some((one) => one.name === name)) ?? subjects[0]!;
  const version = await versionBefore(testbed, [...new Set(heirs.map((one) => one.version))], limit.version);
  const sources = heirs.map(({ source }) => source);
  const release = [...all, ...forThis].filter(
    (one) => one.version === version && sources.includes(one.source) && !/-(dbgsym|debug\w*)$/.test(one.name),
  );
  return [...new Map(release.map(({ name, file }) => [name, file])).values()];
}

/** The distribution's own packages of the same names, where their version is another. */
async function distributions(testbed: Testbed): Promise<LocalPackage[]> {
  const { steps, base } = testbed.site;
  const found: LocalPackage[] = [];
  for (const { name, version } of testbed.subjects) {
    const known = await base.platform.manager.versionsOf?.(base.index, name);
    if (known && (known.length === 0 || known.includes(version))) continue;
    const own = (await testbed.offer(base, [name]))?.find((one) => one.name === name && one.version !== version);
    if (!own) continue;
    await steps.withWork('the earlier version', (work) => stagePackages(steps, base, work, [own]));
    found.push({ name: `${name}${base.platform.manager.extension}`, sha256: own.sha256, size: own.size });
  }
  return found;
}

export async function earlierOf(testbed: Testbed, reading: Reading, from?: From): Promise<Earlier> {
  const { store, name } = testbed.site.steps;
  const files = from && (from.isWhole ? from.files : await choose(testbed, reading, from));
  const locals = files?.map((file) => storeLocalPackage(store, basename(file), file)) ?? (await distributions(testbed));
  if (from && locals.length === 0) throw new Unable(`${from.label} has no package for ${name}`);
  const subjects: Subject[] = [];
  for (const local of locals) subjects.push(await reading.open(local));
  return { subjects, from: from?.label ?? name, isNamed: !!from };
}
