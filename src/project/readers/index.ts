/** Finds what a project says of itself in the files that it already has. It runs none of them. */
import { basename } from 'node:path';
import { hasCode, type MplayerError } from '../../../store/error.ts';
import { asSpdx, type Licence } from '../../text/licences.ts';
import { oneLine } from '../../text/lines.ts';
import { descriptionOf, isPhrase, summaryOf } from '../../text/wording.ts';
import type { Place } from '../makers/index.ts';
import { treeOf, type SourceView } from '../source-view.ts';
import { appStream } from './appstream.ts';
import { configureAc, configureScript } from './autoconf.ts';
import { cargoToml } from './cargo.ts';
import { cmakeLists } from './cmake.ts';
import { PACKAGE_NAME, UNNAMED, type About, type Facts, type Fields, type FileReader } from './fields.ts';
import { goMod } from './go.ts';
import { licenceOf } from './licence.ts';
import { makersReaders } from './makers.ts';
import { mesonBuild } from './meson.ts';
import { packageJson } from './npm.ts';
import { debianChangelog, debianControl, pkgbuild, spec } from './packaging.ts';
import { manualPage, pkgConfig, readmeIntroduction, readmeStart } from './prose.ts';
import { pyproject, setupCfg, setupPy } from './python.ts';
import { changelog, makefile, versionFile, versionInCode } from './versions.ts';

const FOLDER = "the folder's name";
const LICENCE = 'the licence';

type Source = FileReader | typeof FOLDER | typeof LICENCE;

/** Which wins: each field comes from the first of these that has a value that suits it. */
const readersWith = (makers: ReturnType<typeof makersReaders>, ofRule: FileReader[]): Source[] => [
  debianControl,
  debianChangelog,
  pkgbuild,
  spec,
  makers.description,
  ...makers.inMember([pyproject, setupPy, setupCfg, cargoToml, goMod, packageJson]),
  ...ofRule,
  mesonBuild,
  cmakeLists,
  configureAc,
  configureScript,
  pyproject,
  setupPy,
  setupCfg,
  cargoToml,
  goMod,
  appStream,
  // A package.json may only describe a project's tools, so the licence file is believed first.
  LICENCE,
  packageJson,
  makefile,
  versionFile,
  FOLDER,
  versionInCode,
  changelog,
  // The makers' scripts often put another in its place.
  makers.version,
  readmeIntroduction,
  manualPage,
  pkgConfig,
  readmeStart,
];

export interface Findings {
  facts: Facts;
  licence: Licence;
  warnings: string[];
}

interface Said {
  from: string;
  fields: Fields;
  reader: Source;
}

type Suits = (text: string, said: Said, facts: Facts) => string | undefined;

function packageName(text: string): string | undefined {
  const ascii = basename(text).normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  const name = ascii.replace(/[^a-z0-9+.]+/g, '-').replace(/^[+.-]+|(?<![.-])[.-]+$/g, '');
  return PACKAGE_NAME.test(name) ? name : undefined;
}

/** Each field as a package may have it, or nothing for a text that is none. A field may depend on those before it. */
function fieldsFor(folder: string, release?: string): Record<keyof About, Suits> {
  return {
    // The folder libfoo may build a project that calls itself foo.
    name: (text) => (`lib${text}` === folder ? undefined : packageName(text)),
    version(text) {
      const isPlaceholder =
        text !== release && (/^(0$|v?0\.0\.0(-|$))/.test(text) || (release && /^(1|0(\.0)*)$/.test(text)));
      // In 1.$(MINOR), the number before the variable is not the version.
      if (isPlaceholder || /^[\w.]*\.[$%@{]/.test(text)) return undefined;
      return /^v?(\d[\w.+~-]{0,40})(?<![._-])/i.exec(text.normalize('NFKC'))?.[1];
    },
    summary(text, { reader }, { name }) {
      const summary = summaryOf(text, name?.value ?? UNNAMED);
      return summary && (!(reader as FileReader).isProse || isPhrase(summary)) ? summary : undefined;
    },
    // What lies outside a member describes the whole workspace.
    description: (text, { from }, { summary }) =>
      from.startsWith(summary?.member ?? '') ? descriptionOf(text.split('\n\n'), summary?.value) : undefined,
    license: (text, { reader }) => (reader === LICENCE ? text : asSpdx(text.normalize('NFKC'))),
    homepage: (text) => /^https?:\/\/[^\s@$<>]{4,200}$/.exec(text)?.[0],
    maintainer: (text) => /^[^<>]+ <[^<>\s]+@[^<>\s]+>$/.exec(text)?.[0],
  };
}

export function findingsIn(source: SourceView, place: Place = {}, ofRule: FileReader[] = []): Findings {
  const licence = licenceOf(source);
  const warnings = new Set(licence.warnings);
  // An unpacked release is in a folder such as hello-2.12.
  const [, folder = '', release] = /^(.*?)(?:[-_]v?(\d+\.[\w.+~-]+|(?<=-)\d[\w.+~-]*))?$/s.exec(
    basename(source.project.folder),
  )!;
  const [suits, tree] = [fieldsFor(folder, release), treeOf(source)];
  const [all, facts]: [Said[], Facts] = [[], {}];

  function choose(field: keyof About): void {
    for (const said of all)
      for (const text of [said.fields[field]].flat()) {
        const plain = text && (field === 'description' ? text.split(/\n\s*\n/) : [text]).map(oneLine).join('\n\n');
        const value = plain && suits[field](plain, said, facts);
        if (!value) continue;
        const [{ member }, { library }] = [said.reader as FileReader, said.fields];
        if (!value.includes('\uFFFD'))
          return void (facts[field] = {
            value,
            from: said.from,
            ...(member && { member }),
            ...(library && { library }),
          });
        warnings.add(`${tree.shown(said.from)} is not UTF-8, so its ${field} is not used. Save it as UTF-8.`);
      }
  }

  function read(reader: FileReader): Said[] {
    const context = { source, tree, name: facts.name?.value ?? UNNAMED };
    const paths = reader.files instanceof RegExp ? source.matching(reader.files) : reader.files(context);
    return paths.flatMap((from) => {
      try {
        return source.has(from) ? { from, reader, fields: reader.read(from, context) } : [];
      } catch (error) {
        if (!hasCode(error, 'bad-input')) throw error;
        const { message, hint } = error as MplayerError;
        warnings.add(`${message}. The package's description takes nothing from this file. ${hint}`);
        return [];
      }
    });
  }

  for (const reader of readersWith(makersReaders(tree, place), ofRule)) {
    if (reader === FOLDER) all.push({ from: FOLDER, reader, fields: { name: folder, version: release } });
    else if (reader === LICENCE) all.push({ from: licence.from ?? '', reader, fields: { license: licence.id } });
    else all.push(...read(reader));
    if (!facts.name) choose('name');
  }
  for (const field of Object.keys(suits)) choose(field as keyof About);
  return { facts, licence, warnings: [...warnings] };
}
