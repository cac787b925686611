/** A distribution's description: from its META file, its build file, and its main module. */
import { posix } from 'node:path';
import { at, jsonIn, textOf, textsOf, type Table, type Tree } from '../../project/manifests.ts';
import type { Context, Fields, FileReader } from '../../project/readers/fields.ts';
import { pageOfRemote } from '../../project/readers/git.ts';
import type { SourceView } from '../../project/source-view.ts';
import { AS_WRITTEN, yamlIn } from '../../project/yaml.ts';
import { MAX_LENGTH, codeIn, valueIn } from './code.ts';

const PERLS = 'Artistic-1.0-Perl OR GPL-1.0-or-later';

/** CPAN::Meta::Spec's names, where SPDX has others. Those without a version tell too little. */
const LICENCES = new Map(
  Object.entries({
    ...{ perl: PERLS, perl_5: PERLS, artistic_1: 'Artistic-1.0', artistic_2: 'Artistic-2.0' },
    ...{ apache_2_0: 'Apache-2.0', freebsd: 'BSD-2-Clause', mozilla_1_1: 'MPL-1.1', mit: 'MIT', zlib: 'Zlib' },
  }),
);

export const metaFiles = (top: string): string[] => [`${top}META.json`, `${top}META.yml`];

export const metaIn = (tree: Tree, path: string): Table =>
  path.endsWith('.json') ? jsonIn(tree, path) : yamlIn(tree, path, AS_WRITTEN);

const lettersOf = (text: string): string => text.toLowerCase().replace(/\.pl$|[^a-z0-9]/g, '');

/** An application is named after itself or its program. Any other distribution is a library, whatever tools it brings. */
function named(source: SourceView, top: string, written?: string): Fields {
  const name = written?.replaceAll('::', '-');
  if (!name || !/^\w[\w.-]{0,100}$/.test(name)) return {};
  const programs = source.paths
    .filter((path) => path.startsWith(top) && /^((bin|scripts?)\/[^/]+|[^/.]+)$/.test(path.slice(top.length)))
    .filter((path) => /^#!.*perl/.test(source.head(path)))
    .map((path) => posix.basename(path));
  const bare = name.replace(/^App-/, '');
  const namesake = programs.find((program) => lettersOf(program) === lettersOf(bare));
  const isApplication = !!namesake || bare !== name || (programs.length > 0 && !name.includes('-'));
  return { name: namesake?.replace(/\.pl$/, '') ?? bare, library: { of: 'perl', name, isApplication } };
}

function fromMeta(top: string, path: string, { source, tree }: Context): Fields {
  const { name, version, abstract, description, license, resources } = metaIn(tree, path);
  const licences = textsOf([license].flat()).map((one) => LICENCES.get(one));
  const repository = at(resources, 'repository');
  return {
    ...named(source, top, textOf(name)),
    version: typeof version === 'number' ? String(version) : textOf(version),
    summary: abstract === 'unknown' ? undefined : textOf(abstract),
    description: textOf(description),
    license: licences.includes(undefined) ? undefined : licences.join(' OR '),
    homepage: [
      textOf(at(resources, 'homepage')),
      textOf(at(repository, 'web')),
      pageOfRemote(textOf(at(repository, 'url') ?? repository) ?? ''),
    ],
  };
}

function fromBuildFile(top: string, path: string, { source }: Context): Fields {
  const code = codeIn(source.text(path));
  return {
    ...named(source, top, valueIn(code, 'DISTNAME|dist_name') ?? valueIn(code, 'NAME|module_name|name')),
    version: valueIn(code, 'VERSION|dist_version') ?? valueIn(code.replace(/\bversion["']?\s{0,80}=>/g, ''), 'version'),
    summary: valueIn(code, 'ABSTRACT|dist_abstract|abstract'),
    license: LICENCES.get(valueIn(code, 'LICENSE|license') ?? ''),
    homepage: valueIn(code, 'homepage'),
  };
}

/** The files that the build takes its version and its summary from. */
function mainFiles(source: SourceView, top: string, file: string): string[] {
  const code = codeIn(source.text(top + file));
  const module = valueIn(code, 'NAME|module_name|name')?.replace(/::|-/g, '/');
  const given = ['VERSION_FROM|(?:dist_)?version_from|all_from', 'ABSTRACT_FROM'].map((keys) => valueIn(code, keys));
  const usual = module ? [`lib/${module}.pm`, `${posix.basename(module)}.pm`, `lib/${module}.pod`] : [];
  return [...new Set([...given, ...usual].flatMap((path) => (path ? posix.join(top, path) : [])))];
}

const VERSION =
  /^[ \t]*(?:our |\$[\w:]{1,200} ?= ?)?\$(?:[\w:]{1,200}::)?VERSION[ \t]*=[ \t]*(?:(?:version->\w+|qv)\( ?)?["']?(v?\d[\d._]*)["';)]|^package [\w:]+ (v?\d[\d._]*)/m;

function fromModule(path: string, { source }: Context): Fields {
  const text = source.text(path).slice(0, MAX_LENGTH);
  /** Its first paragraph, without Pod's marks. */
  const section = (title: string): string | undefined =>
    new RegExp(String.raw`^=head1 ${title}\n\s{0,80}([^\s=](?:.|\n(?!\s*\n)){0,2000})`, 'm')
      .exec(text)?.[1]!
      .replace(/\b[A-Z]<(?:([^<>|]*)\|[^<>]*|([^<>]*))>/g, '$1$2');
  return {
    version: VERSION.exec(codeIn(text))?.slice(1).find(Boolean),
    summary: [/ -+ (.*)/s.exec(section('NAME') ?? '')?.[1], /^# ABSTRACT: (.*)/m.exec(text)?.[1]],
    description: section('DESCRIPTION'),
    license: /same\s+terms\s+as\s+(the\s+)?Perl/i.test(text) ? PERLS : undefined,
  };
}

/** In a checkout, a META file may be that of the last release, so the version that the build takes comes first. */
export function readersOf(top: string, file: string): FileReader[] {
  const main: FileReader = { files: ({ source }) => mainFiles(source, top, file), read: fromModule };
  const statesVersion = ({ source }: Context): boolean => /version_from|all_from/i.test(source.text(top + file));
  return [
    {
      files: (context) => (statesVersion(context) ? mainFiles(context.source, top, file).slice(0, 1) : []),
      read: (path, context) => ({ version: fromModule(path, context).version }),
    },
    { files: () => metaFiles(top), read: (path, context) => fromMeta(top, path, context) },
    { files: () => [top + file], read: (path, context) => fromBuildFile(top, path, context) },
    main,
  ];
}
