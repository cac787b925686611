/** Finds what a project says of itself in the files that it already has. It runs none of them. */
import { basename } from 'node:path';
import { MANIFEST_SETTINGS, quotedSetting } from '../../text/settings.ts';
import type { Licence } from '../../text/licences.ts';
import { ASIDE, type SourceView } from '../source-view.ts';
import { asSpdx } from '../../text/licences.ts';
import { descriptionInManual, oneLine, purposeInManual, sectionsOf, subtitleOf } from '../../text/prose.ts';
import { DEFAULT, type Fact, type Facts } from './fields.ts';
import { PACKAGE_NAME } from '../../inferred/settings.ts';
import { descriptionOf, introductionIn, summaryOf } from '../../text/wording.ts';

/** What such files say of themselves is near their start. */
const HEAD = 40_000;

interface Clue {
  file: string;
  rank: number;
  patterns: Partial<Record<keyof Facts, RegExp>>;
}

const field = (name: string): RegExp => new RegExp(`^${name}:[ \\t]*(.+)`, 'im');

/** `[package]` or `[workspace.package]` says it, before any table of dependencies does. */
const said = (key: string): RegExp =>
  new RegExp(
    `^\\[(?:workspace\\.)?package\\][^\\n]*\\n(?:(?!\\[)[^\\n]*\\n){0,200}?${key} *= *(?:"""\\s*((?:[^"]|"(?!"")){1,2000})"""|"([^"\\n]+)"|'([^'\\n]+)')`,
    'm',
  );

const inProject = (tail: string): RegExp => new RegExp(`^[ \\t]*project\\s*\\(${tail}`, 'im');

const CLUES: Clue[] = [
  { file: 'setup.py', rank: 50, patterns: MANIFEST_SETTINGS },
  {
    file: 'configure.ac',
    rank: 30,
    patterns: {
      name: /^AC_INIT\(\s*\[?(?:GNU )?([\w.+ -]+)\]?\s*,/m,
      version: /^AC_INIT\([^,]+,\s*\[?(\d[\w.+~-]*)/m,
      homepage: /^AC_INIT\((?:[^,()]*,){4}\s*\[?(http[^\s\])]+)/m,
    },
  },
  {
    file: 'configure',
    rank: 35,
    patterns: {
      name: /^PACKAGE_TARNAME='(.+)'/m,
      version: /^PACKAGE_VERSION='(.+)'/m,
      homepage: /^PACKAGE_URL='(.+)'/m,
    },
  },
  {
    file: 'meson.build',
    rank: 10,
    patterns: {
      name: /^project\s*\(\s*'([^']+)'/m,
      version: /^project\s*\([^)]*?\bversion\s*:\s*'([^']+)'/m,
      license: /^project\s*\([^)]*?\blicense\s*:\s*'([^']+)'/m,
    },
  },
  {
    file: 'CMakeLists.txt',
    rank: 20,
    patterns: {
      name: inProject('\\s*"?([\\w.+-]+)'),
      version: inProject('[^)]*?\\bVERSION\\s+"?([\\w.]+)'),
      summary: inProject('[^)]*?\\bDESCRIPTION\\s+"([^"]+)"'),
      homepage: inProject('[^)]*?\\bHOMEPAGE_URL\\s+"?([^\\s")]+)'),
    },
  },
  { file: 'pyproject.toml', rank: 40, patterns: MANIFEST_SETTINGS },
  { file: 'package.json', rank: 70, patterns: MANIFEST_SETTINGS },
  {
    file: 'go.mod',
    rank: 65,
    patterns: { name: /^module\s+"?(?:\S*?\/)??([^\s/"]+?)(?:[/.]v\d+)?"?\s*(?:\/\/.*)?$/m },
  },
  {
    file: 'Cargo.toml',
    rank: 60,
    patterns: {
      name: said('name'),
      version: said('version'),
      summary: said('description'),
      license: said('license'),
      homepage: said('(?:homepage|repository)'),
    },
  },
  { file: 'Makefile', rank: 80, patterns: { version: /^VERSION[ \t]*[:?]?=[ \t]*(\S+)/m } },
  {
    file: 'debian/control',
    rank: 0,
    patterns: {
      name: field('Package'),
      version: field('Version'),
      summary: field('Description'),
      maintainer: field('Maintainer'),
    },
  },
  { file: 'debian/changelog', rank: 0, patterns: { version: /^\S+ \((?:\d+:)?([^)]+)\)/ } },
  {
    file: 'PKGBUILD',
    rank: 0,
    patterns: {
      name: /^pkgname=["']?([\w.+-]+)/m,
      version: /^pkgver=["']?([\w.+]+)/m,
      summary: quotedSetting('pkgdesc'),
    },
  },
  ...['.tarball-version', 'VERSION', 'version', 'VERSION.txt', 'version.txt'].map((file) => ({
    file,
    rank: 90,
    patterns: { version: /^(\S+)/ },
  })),
];

/** Such a file may only describe a project's tools, so its licence file is believed first. */
const isOther = (path: string): boolean => path === 'package.json';

const IN_CODE =
  /^[ \t]*(?:#[ \t]*define[ \t]+|(?:my|our|readonly|declare -r|export) \$?)?(?:(?:PROG(?:RAM)?|APP|PACKAGE|SCRIPT)_?)?_{0,2}version_{0,2}[ \t=:]+["']?v?(\d+\.[\w.+-]+)/im;
const IN_CHANGELOG = /^[^\n\d]{0,30}?\bv?(\d+(?:\.\d+)+[a-z]?)\b/m;

/** A name that dpkg, rpm and pacman all take. */
function packageName(text: string): string | undefined {
  const ascii = basename(text).normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
  const name = ascii.replace(/[^a-z0-9+.]+/g, '-').replace(/^[+.-]+|[.-]+$/g, '');
  return PACKAGE_NAME.test(name) ? name : undefined;
}

const asVersion = (text: string): string | undefined => /^v?(\d[\w.+~-]{0,40})(?<![._-])/i.exec(text)?.[1];
const asAddress = (text: string): string | undefined => /^https?:\/\/[^\s@$<>]{4,200}$/.exec(text)?.[0];

type Said = [from: string, text: string | undefined];

function first(all: Said[], accept: (text: string) => string | undefined): Fact | undefined {
  for (const [from, text] of all) {
    const value = text && accept(oneLine(text));
    if (value) return { value, from };
  }
  return undefined;
}

/** Those that are named after the project come first. */
function manualsOf(source: SourceView, name: string): string[] {
  const pages = source.matching(/^([^/]+\/){0,3}[^/]+\.[1368](\.in)?$/).filter((path) => !/(^|\/)tests?\//.test(path));
  const own = pages.filter((path) => basename(path).toLowerCase().startsWith(`${name}.`));
  return own.length > 0 || pages.length > 1 ? own : pages;
}

function versionsInCode(source: SourceView, name: string): Said[] {
  const isOwn = (path: string): boolean =>
    [name, 'version', '-version', '--version--', '--init--', '--about--', 'main'].includes(
      basename(path)
        .replace(/\.(c|h|cpp|hpp|py|sh|pl)$/, '')
        .toLowerCase()
        .replaceAll('_', '-'),
    );
  const code = source.matching(/^([^/]+\/){0,2}[^/]+$/).filter((path) => isOwn(path) && !ASIDE.test(path));
  return [
    ...code.slice(0, 20).map((path): Said => [path, IN_CODE.exec(source.text(path).slice(0, HEAD))?.[1]]),
    ...source
      .matching(/^(NEWS|CHANGE(S|LOG)|HISTORY)(\.\w+)?$/i)
      .map((path): Said => [path, IN_CHANGELOG.exec(source.text(path).slice(0, 2000))?.[1]]),
  ];
}

export function factsIn(source: SourceView, licence: Licence): Facts {
  const clues = [...CLUES];
  const texts = clues.sort((a, b) => a.rank - b.rank).map(({ file }) => source.text(file).slice(0, HEAD));
  const said = (key: keyof Clue['patterns']): Said[] =>
    clues.map(({ file, patterns }, place) => [file, patterns[key]?.exec(texts[place]!)?.slice(1).find(Boolean)]);
  // An unpacked release is in a folder such as hello-2.12.
  const [, folder, release] = /^(.*?)(?:[-_]v?(\d+\.[\w.+~-]+|(?<=-)\d[\w.+~-]*))?$/s.exec(
    basename(source.project.folder),
  )!;
  const FOLDER = "the folder's name";
  const name = first(
    [...said('name').filter(([, text]) => `lib${text}` !== folder), [FOLDER, folder]],
    packageName,
  ) ?? { value: 'project', from: DEFAULT };

  // A plain README beside a formatted one often only points to it.
  const [readme = ''] = source
    .matching(/^README(\.(md|markdown|rst|txt|adoc|org))?$/i)
    .sort((a, b) => source.text(b).length - source.text(a).length);
  const sections = sectionsOf(source.text(readme));
  const introduction = introductionIn(sections, name.value);
  const manuals = manualsOf(source, name.value);
  const modules = source.matching(/^([^/]+\/)?[^/]+(?<!uninstalled)\.pc(\.in|\.cmake)?$/);
  const inModules = (field: string): Said[] =>
    modules.map((path) => [path, new RegExp(`^${field}: *([^@$\\n]+)$`, 'm').exec(source.text(path))?.[1]]);
  const summaries: Said[] = [
    ...said('summary'),
    ...manuals.map((path): Said => [path, purposeInManual(source.text(path))]),
    ...inModules('Description'),
    [readme, subtitleOf(source.text(readme))],
    ...(introduction ?? sections[0] ?? []).slice(0, 3).map((text): Said => [readme, text]),
  ];
  const summary = first(summaries, (text) => summaryOf(text, name.value));
  const described: [string, string[] | undefined][] = [
    [readme, introduction],
    ...manuals.map((path): [string, string[]] => [path, [descriptionInManual(source.text(path)) ?? []].flat()]),
    [readme, sections[0]],
  ];
  const [description] = described.flatMap(([from, paragraphs = []]) => {
    const value = descriptionOf(paragraphs, summary?.value);
    return value ? { value, from } : [];
  });
  const links = source.text(readme).match(/https?:\/\/(git(hub|lab)\.com|codeberg\.org)\/[\w.-]+\/[\w.-]*\w/g) ?? [];
  const ownLink = links.map((link) => link.replace(/\.git$/, '')).find((link) => packageName(link) === name.value);
  return {
    name,
    version: first(
      [
        ...said('version').filter(([, text]) => !release || !/^(1|0(\.0)*)$/.test(text ?? '')),
        [FOLDER, release],
        ...versionsInCode(source, name.value),
      ],
      asVersion,
    ),
    summary,
    description,
    license:
      first(
        said('license').filter(([file]) => !isOther(file)),
        asSpdx,
      ) ??
      first([[licence.from ?? '', licence.id]], (id) => id) ??
      first(said('license'), asSpdx),
    homepage: first([...said('homepage'), ...inModules('URL'), [readme, ownLink]], asAddress),
    maintainer: first(said('maintainer'), (text) => /^[^<>]+ <[^<>\s]+@[^<>\s]+>$/.exec(text)?.[0]),
  };
}
