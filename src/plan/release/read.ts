/** Turns the makers' release file into settings, as mplayer.toml would give them. What that could not say is named. */
import { posix } from 'node:path';
import { hasCode, type MplayerError } from '../../../store/error.ts';
import type { Conventions } from '../../contracts/format.ts';
import { needsOf, type Want } from '../../contracts/need.ts';
import { RELATIONS } from '../../package/model.ts';
import { MANIFEST_FILE } from '../../project/left-out.ts';
import { isPattern } from '../../project/makers/contents.ts';
import { releasesIn, type Found, type Place } from '../../project/makers/index.ts';
import type { Copy, Entry, RelationKind, Release, Wanted } from '../../project/makers/release.ts';
import { asText } from '../../project/manifests.ts';
import { PACKAGE_NAME } from '../../project/readers/fields.ts';
import { treeOf, type SourceView } from '../../project/source-view.ts';
import { badInput } from '../../text/read.ts';
import { shellWord, someOf } from '../../text/words.ts';
import { hooksIn } from '../hooks.ts';
import { ABSOLUTE, ACCOUNT, INSIDE, SECTION_NAME } from '../manifest/names.ts';
import { Relations } from '../relations.ts';
import { NO_SETTINGS, overlaid, type FurtherSettings, type ListedFile, type Settings } from '../settings.ts';
import { filling } from '../variables.ts';

/** What a release file says, for one format. */
export interface Released {
  path?: string;
  settings: Settings;
  name?: string;
  /** As in a `Release`, for one that lists programs. */
  top?: string;
  /** What its hooks need. */
  wants: Want[];
  /** The parts of the description that it has. */
  fields: string[];
  /** The keys that are not honoured. */
  unused: string[];
  notices: string[];
  warnings: string[];
}

/** A script that reads its arguments, or calls one family's own tools. */
const FOR_ONE_FORMAT =
  /\$\{?[12@*]|#DEBHELPER#|\b(dpkg|debconf|deb-systemd|adduser|addgroup|deluser|\w+-rc\.d|rpm|chkconfig)\b/;

/** A library whose soname changes often, such as libssl1.1 or libicu70. A program gets the one that it is linked to anyway. */
const SOME_RELEASES = /^lib[\w.+-]*(\d\.\d+|\d\d)(?<!lib[xX]11|t64)( *\(.*)?$/;

/** Any version would do, to see whether a text can be read. */
const fill = filling({ name: 'name', version: '1', arch: 'amd64' }, '');

/** Gives the message of the fault that some work finds in its input. */
function faultIn(work: () => unknown): string | undefined {
  try {
    return void work();
  } catch (error) {
    if (hasCode(error, 'bad-input')) return (error as MplayerError).message;
    throw error;
  }
}

class Translation {
  readonly settings: Settings = structuredClone(NO_SETTINGS);
  private readonly places = new Set<string>();

  constructor(
    private readonly source: SourceView,
    private readonly release: Release,
    private readonly conventions: Pick<Conventions, 'requirements'>,
  ) {
    const { settings } = this;
    const { epoch, section, programs, files, folders, links, disabled, unused } = release;
    if (/^[1-9]\d{0,8}$/.test(epoch ?? '')) settings.epoch = Number(epoch);
    else if (epoch && epoch !== '0') unused.push(`epoch (${epoch})`);
    if (section && SECTION_NAME.test(section) && section !== 'default') settings.section = section;
    else if (section) unused.push(`section (${section})`);
    settings.programs = programs.flatMap((copy) => this.copied(copy));
    settings.files = files.flatMap((copy) => this.copied(copy));
    settings.folders = folders.flatMap((folder) => this.placed(folder));
    settings.links = links.flatMap(({ to, target }) => this.placed({ to }, target).map((one) => ({ ...one, target })));
    for (const unit of settings.files.filter(({ to }) => disabled.includes(to)))
      settings.services.push({ name: posix.basename(unit.to), unit: unit.from, enable: false });
    settings.files = settings.files.filter(({ to }) => !disabled.includes(to));
    for (const kind of Object.keys(release.relations)) this.addRelations(kind as RelationKind);
    for (const [name, text] of Object.entries(release.scripts)) this.addScript(name as 'postinst', text);
  }

  private placed({ to, mode, owner, group, config }: Entry, other = '.'): Omit<ListedFile, 'from'>[] {
    const { path, unused, losses } = this.release;
    if (this.places.has(to)) {
      losses.push(`${to} is listed twice, and the first counts`);
      return [];
    }
    if (!to.endsWith('/')) this.places.add(to);
    if (!ABSOLUTE.test(to.replace(/^\/$/, '/.')) || /\p{Cc}/u.test(other) || faultIn(() => fill(to + other))) {
      losses.push(`${JSON.stringify(to)} cannot be a path in the package`);
      return [];
    }
    const accounts = Object.entries({ owner, group }).filter(([kind, name]) => {
      if (name && !ACCOUNT.test(name)) unused.push(`the ${kind} ${name} of ${to}`);
      return name && ACCOUNT.test(name);
    });
    return [{ to, line: 0, by: path, mode, config, ...Object.fromEntries(accounts) }];
  }

  private copied({ from, isMade, ...entry }: Copy): ListedFile[] {
    if (INSIDE.test(from)) return this.placed(entry, from).map((one) => ({ ...one, from, optional: true, isMade }));
    this.release.losses.push(`${from} is not in the project, so ${entry.to} is left out`);
    return [];
  }

  private addRelations(kind: RelationKind): void {
    const { relations, programs, isForeign, unused, notes } = this.release;
    const reader = new Relations('', this.conventions, fill);
    for (const text of new Set(relations[kind])) {
      const items = [{ text, line: 0 }];
      const read = (): unknown =>
        kind === 'depends' ? reader.dependencies(items, true) : reader.others({ ...NO_SETTINGS, [kind]: items });
      if (/\p{Cc}/u.test(text) || faultIn(read)) unused.push(`${kind} ${text} (this format cannot say it)`);
      else if (kind.endsWith('depends') && (isForeign || (programs.length > 0 && SOME_RELEASES.test(text)))) {
        // Every package manager passes over a recommendation that it lacks.
        this.settings.recommends.push(...items);
        notes.push(
          `${text} is only recommended, since its name is ${isForeign ? "another format's" : 'for some releases only'}`,
        );
      } else this.settings[kind].push(...items);
    }
  }

  private addScript(name: keyof Settings['scripts'], given: string): void {
    const { losses, isForeign } = this.release;
    const [scripts, isInline] = [{ [name]: { text: given, line: 0 } }, given.includes('\n')];
    const [shown, text] = isInline ? [name, given] : [given, this.source.text(given)];
    const fault =
      isInline || this.source.has(given)
        ? faultIn(() => hooksIn(this.source.project, { scripts }))?.replace(/^.*?: /s, '')
        : 'it is not in the project';
    if (fault) losses.push(`the script ${shown} is left out: ${fault}`);
    else if (isForeign && (FOR_ONE_FORMAT.test(text) || ['config', 'templates', 'triggers'].includes(name)))
      losses.push(`the script ${shown} is left out: it is written for another format`);
    else Object.assign(this.settings.scripts, scripts);
  }
}

/** What a further package can count on: the build may fail to make the rest, which follows its program anyway. */
function pathsOf({ programs, files, links, folders, services }: Settings): string[] {
  const copies = files.filter(({ isMade }) => !isMade);
  return [
    ...copies.map(({ from, to }) => (to.endsWith('/') && isPattern(from) ? to + posix.basename(from) : to)),
    ...[...programs, ...links, ...folders].map(({ to }) => to),
    ...services.map(({ name }) => `/usr/lib/systemd/system/${name}`),
  ];
}

/** A pass may move these. The units, pages and completions among them follow their program. */
const MAY_MOVE =
  /^\/(etc\/(systemd\/system|udev|bash_completion)|(var\/)?(run|lock)\/|tmp\/)|\/(man|zsh|fish|bash-completion)\//;

/** Adds another package of the file, unless it is a variant: one that has a program or a path of those before it. */
function withFurther(all: Settings, own: Settings, { about }: Release): Settings | undefined {
  const [name, paths, taken] = [asText(about.name), pathsOf(own), pathsOf(all)];
  const isVariant =
    paths.some((path) => taken.some((other) => `${other}/`.startsWith(posix.join(path, '/')))) ||
    own.programs.some(({ from }) => all.programs.some((other) => other.from === from));
  if (isVariant || own.programs.length === 0 || all.programs.length === 0 || !PACKAGE_NAME.test(name)) return undefined;
  const { programs, files, links, folders, services, section, scripts } = own;
  const further: FurtherSettings = {
    ...{
      name,
      files: paths.filter((path) => !MAY_MOVE.test(path)),
      optional: true,
      section,
      scripts,
      depends: own.depends,
    },
    ...Object.fromEntries(RELATIONS.map((kind) => [kind, own[kind]])),
    summary: asText(about.summary).trim().split('\n')[0]!.replace(/\.$/, '') || undefined,
  };
  return overlaid(all, { ...NO_SETTINGS, programs, files, links, folders, services, packages: [further] });
}

/** A hook may need the network, which a build lacks. One that fails leaves a file empty, or holding gzip's header alone. */
function afterOf({ commands }: Release, { files }: Settings): string | undefined {
  const made = files.filter(({ isMade }) => isMade).map(({ from }) => from.replace(/\/[^/]*[*?[{].*/, ''));
  const lines = commands.map((one) => `env -u DESTDIR bash -c ${shellWord(one)} || echo 'mplayer: a hook has failed'`);
  const places = [...new Set(made)].map((path) => shellWord(`./${path}`)).join(' ');
  return lines.length > 0 && places
    ? `${lines.join('\n')}\nfind ${places} -type f -size -32c -delete 2> /dev/null || :`
    : undefined;
}

function translated(source: SourceView, releases: Release[], conventions: Pick<Conventions, 'requirements'>): Settings {
  const [main, ...others] = releases.map((release) => new Translation(source, release, conventions));
  let { settings } = main!;
  for (const [place, other] of others.entries()) {
    const release = releases[place + 1]!;
    const joined = withFurther(settings, other.settings, release);
    if (!joined)
      Object.assign(release, { unused: [`the package ${asText(release.about.name)}`], notes: [], losses: [] });
    settings = joined ?? settings;
  }
  // A further package finds its files by the paths that the makers give.
  const isLocal = settings.packages.some(({ files }) => files.some((path) => path.startsWith('/usr/local/')));
  const after = afterOf(releases[0]!, settings);
  return {
    ...settings,
    options: releases[0]!.options,
    skipPasses: isLocal ? ['usr-local'] : [],
    ...(after && { after }),
  };
}

export function readRelease(
  source: SourceView,
  wanted: Wanted,
  place: Place,
  conventions: Pick<Conventions, 'requirements'>,
): Released {
  const [{ releaseFile }, none] = [place, { settings: NO_SETTINGS, wants: [], fields: [], unused: [], notices: [] }];
  let found: Found = { releases: [], others: [] };
  const search = (): Found => (found = releasesIn(treeOf(source), wanted, place));
  if (releaseFile && (!source.has(posix.normalize(releaseFile)) || search().releases.length === 0))
    throw badInput(
      source.project.path(MANIFEST_FILE),
      undefined,
      `release-file names ${releaseFile}, which is no file of the project that describes a package`,
      "Name nfpm's or GoReleaser's file, or a Cargo.toml with [package.metadata.deb], by its path from the top folder.",
    );
  const fault = faultIn(search);
  if (fault) return { ...none, warnings: [`${fault}. The package takes nothing from this file`] };
  const { releases, others } = found;
  const choosing = `release-file in ${MANIFEST_FILE} chooses`;
  const [main] = releases;
  if (!main)
    return {
      ...none,
      warnings: others.length > 0 ? [`none of ${someOf(others)} describes the whole project. ${choosing} one`] : [],
    };
  const [{ path, about, tools }, settings] = [main, translated(source, releases, conventions)];
  const all = (kind: 'unused' | 'notes' | 'losses'): string[] => [...new Set(releases.flatMap((one) => one[kind]))];
  return {
    path,
    settings,
    name: asText(about.name),
    top: settings.programs.length > 0 ? main.top : undefined,
    wants: needsOf('command', tools).map((need) => ({ need, from: path })),
    fields: Object.entries(about).flatMap(([field, text]) => (text ? field : [])),
    unused: all('unused'),
    notices: [
      ...all('notes').map((text) => `${path}: ${text}`),
      ...(others.length > 0 ? [`${path} is read, and not ${someOf(others)}. ${choosing}`] : []),
    ],
    warnings: all('losses').map((text) => `${path}: ${text}`),
  };
}
