/** Describes the packages of an installed tree to pack.sh: NAME, NAME-libs where there are programs too, and NAME-devel. */
import { splitPath, type Bytes } from '../../../../../layers/tree/entry.ts';
import type { Stack } from '../../../../../layers/tree/stack.ts';
import type { About } from '../../../../contracts/about.ts';
import type { Completed, RuntimePackages } from '../../../../contracts/format.ts';
import { splitOf } from '../../../../package/split.ts';
import { asFile } from '../../../../package/survey.ts';
import { wrapped } from '../../../../text/lines.ts';
import { complete, surveyOf, type Wishes } from '../complete.ts';

interface Inputs {
  about: About;
  version: string;
  revision: string;
  depends: RuntimePackages;
}

/** A backslash would hide the percent sign after it, or join two lines. */
const literal = (text: string): string => text.replaceAll('%', '%%').replaceAll('\\', '\\%{nil}');

/** rpm looks for sections and comments after it has expanded a line, so only a no-break space in front hides one. */
function descriptionOf(paragraphs: string[]): string {
  const lines = paragraphs.map((paragraph) => wrapped(paragraph, 78).join('\n')).join('\n\n');
  return literal(lines.replace(/^(?=[#%])/gm, '\u00a0'));
}

/** Each path with its part, and each folder that holds one part's files alone. */
function homesOf(parts: Record<string, Bytes[]>): Bytes {
  const homes = new Map<Bytes, string>();
  for (const [part, paths] of Object.entries(parts)) {
    for (const path of paths)
      for (let way = path; way; way = splitPath(way)[0]) homes.set(way, (homes.get(way) ?? part) === part ? part : '');
  }
  return [...homes].map(([path, part]) => (part ? `/${path}\0${part}\0` : '')).join('');
}

export function specOf(root: Stack, built: string, inputs: Inputs, wishes: Wishes): Completed {
  const { about, version, revision, depends } = inputs;
  const found = surveyOf(root, built);
  const { libraries, development, rest, holds, independent } = splitOf(found);
  const shared = libraries.flatMap(({ paths }) => paths);
  const hasLibs = shared.length > 0 && holds === 'programs';
  const onlyDevel = shared.length === 0 && holds === 'documents' && development.length > 0;
  const exactly = (name: string): string => `${name}${independent ? '' : '%{?_isa}'} = %{version}-%{release}`;
  const requires = (texts: string[]): string[] => texts.map((text) => `Requires: ${text}`);
  const paragraphs = about.description.split('\n\n');
  const subpackage = (name: string, role: string, tags: string[]): string[] => [
    `%package ${name}`,
    `Summary: ${role} for %{name}`,
    ...tags,
    `%description ${name}`,
    descriptionOf([...paragraphs, `This package holds the ${role.toLowerCase()}.`]),
  ];
  const spec = [
    `Name: ${about.name}`,
    `Version: ${version}`,
    `Release: ${revision}%{?dist}`,
    `Summary: ${literal(about.summary.replace(/^\p{Ll}/u, (letter) => letter.toUpperCase()))}`,
    `License: ${about.license}`,
    `Packager: ${literal(about.maintainer)}`,
    ...(about.homepage ? [`URL: ${literal(about.homepage)}`] : []),
    ...(independent ? ['BuildArch: noarch'] : []),
    ...requires([...depends.main.map(literal), ...(hasLibs ? [exactly('%{name}-libs')] : [])]),
    '%description',
    descriptionOf(paragraphs),
    ...(hasLibs ? subpackage('libs', 'Shared libraries', []) : []),
    ...(development.length > 0
      ? subpackage('devel', 'Development files', [
          ...requires([
            ...depends.development,
            ...(onlyDevel ? depends.main.map(literal) : [exactly(hasLibs ? '%{name}-libs' : '%{name}')]),
          ]),
          ...(onlyDevel || development.some((path) => path.endsWith('.a'))
            ? ['Provides: %{name}-static = %{version}-%{release}']
            : []),
        ])
      : []),
  ];
  const homes = homesOf({
    '': onlyDevel ? [] : [...rest, ...(hasLibs ? [] : shared)],
    libs: hasLibs ? shared : [],
    devel: [...development, ...(onlyDevel ? rest : [])],
  });
  // The licence goes in the package that the others need.
  const licensed = onlyDevel ? 'devel' : hasLibs ? 'libs' : '';
  const { files, warnings } = complete(found, wishes);
  return { files: { ...files, 'package.spec': `${spec.join('\n')}\n`, homes: asFile(homes), licensed }, warnings };
}
