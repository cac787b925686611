/** Describes the packages of an installed tree to package.sh: one for each library, one for development, and the rest. */
import type { FileContent } from '../../../../../layers/sandbox/job.ts';
import type { Bytes } from '../../../../../layers/tree/entry.ts';
import type { Stack } from '../../../../../layers/tree/stack.ts';
import type { About } from '../../../../contracts/about.ts';
import type { Completed, RuntimePackages } from '../../../../contracts/format.ts';
import { splitOf } from '../../../../package/split.ts';
import { asFile } from '../../../../package/survey.ts';
import { wrapped } from '../../../../text/lines.ts';
import { complete, shlibsLine, surveyOf } from '../complete.ts';

interface Inputs {
  about: About;
  version: string;
  depends: RuntimePackages;
  strip: boolean;
  architecture: string;
  services: string;
}

interface Part {
  name: string;
  section: string;
  depends: string[];
  /** What sets it apart from the project's other packages. */
  role?: string;
  /** Without them, it gets what is left. */
  paths?: Bytes[];
  soname?: Bytes;
}

const lowered = (text: string): string => text.toLowerCase().replaceAll('_', '-');

/** As section 8.1 of Debian's policy has it. */
export function libraryPackage(soname: string): string {
  return lowered(soname.replace(/(?<=\d)\.so\./, '-').replace(/\.so\.?/, ''));
}

function developmentPackage(name: string, sonames: string[]): string {
  const [own, stems] = [
    name.replace(/^lib/, ''),
    sonames.map((soname) => lowered(soname).replace(/^lib|(-[\d.]+)?\.so.*/g, '')),
  ];
  return `lib${stems.length === 1 && !stems[0]!.includes(own) ? stems[0] : own}-dev`;
}

function controlOf(
  { about, version }: Inputs,
  architecture: string,
  { name, section, depends, role, soname, paths }: Part,
): string {
  // A dollar and a brace would be a variable that nothing has filled in.
  const paragraphs = [...about.description.split('\n\n'), ...(role ? [`This package holds the ${role}.`] : [])];
  const lines = paragraphs.map((paragraph) =>
    wrapped(paragraph, 78)
      .map((line) => ` ${line.replace(/^\./, ' .')}\n`)
      .join(''),
  );
  const fields = {
    Package: name,
    Source: name === about.name ? '' : about.name,
    Version: version,
    Architecture: architecture,
    Maintainer: about.maintainer,
    Depends: [...new Set(depends)].join(', '),
    Section: section,
    Priority: 'optional',
    'Multi-Arch': soname && paths!.every((path) => path.includes('-linux-')) ? 'same' : '',
    Homepage: about.homepage,
    Description: `${about.summary}${role ? ` (${role})` : ''}\n${lines.join(' .\n').trimEnd()}`.replaceAll('${', '$ {'),
  };
  return Object.entries(fields)
    .map(([field, value]) => (value ? `${field}: ${value}\n` : ''))
    .join('');
}

/** Debian compiles modules on the installed system. */
function pythonScripts(name: string, paths: Bytes[]): Record<string, string> {
  if (!paths.some((path) => /^usr\/lib\/python3\/dist-packages\/.*\.py$/.test(path))) return {};
  const calling = (program: string): string =>
    `#!/bin/sh\nset -e\n#DEBHELPER#\nif command -v ${program} > /dev/null; then ${program} -p ${name}; fi\n`;
  return { postinst: calling('py3compile'), prerm: calling('py3clean') };
}

export function packagesOf(root: Stack, built: string, inputs: Inputs, target?: string): Completed {
  const { about, version, depends, strip, services } = inputs;
  const found = surveyOf(root, built, target);
  const { libraries, development, rest, holds, independent } = splitOf(found);
  const exactly = (name: string): string => `${name} (= ${version})`;
  const hasMain = holds !== 'documents' || libraries.length + development.length === 0;
  const parts = libraries.map(({ soname, paths }): Part => {
    const needed = !hasMain ? depends.main : holds === 'data' ? [exactly(about.name)] : [];
    return { name: libraryPackage(soname), section: 'libs', depends: needed, role: 'shared library', paths, soname };
  });
  if (development.length > 0) {
    const used = libraries.length > 0 ? parts.map(({ name }) => name) : hasMain ? [about.name] : [];
    const name = developmentPackage(
      about.name,
      libraries.map(({ soname }) => soname),
    );
    const needed = [...used.map(exactly), ...depends.development, ...(used.length > 0 ? [] : depends.main)];
    parts.push({ name, section: 'libdevel', depends: needed, role: 'development files', paths: development });
  }
  // Documents go with the development files, and so does all that is left when a part has the project's own name.
  const namesake = parts.find(({ name }) => name === about.name);
  const last = namesake ?? (hasMain ? undefined : parts.at(-1)!);
  const main: Part = last
    ? {
        ...last,
        depends: [...last.depends.filter((text) => text !== exactly(last.name)), ...(hasMain ? depends.main : [])],
      }
    : { name: about.name, section: 'misc', depends: depends.main };
  const others = parts.filter((part) => part !== last);

  const architecture = independent ? 'all' : inputs.architecture;
  const elsewhere = others.flatMap(({ soname }) => soname ?? []);
  const exported = found.libraries.exported.filter((soname) => !elsewhere.includes(soname));
  const ldconfig = found.libraries.ldconfig && (exported.length > 0 || elsewhere.length === 0);
  const given = {
    name: main.name,
    version,
    placed: [],
    moreConffiles: true,
    miscDepends: false,
    services,
    strip,
    managesAll: true,
  };
  const { files, ...completed } = complete(
    { ...found, libraries: { ...found.libraries, exported, ldconfig } },
    pythonScripts(main.name, rest),
    given,
  );
  const more: Record<string, FileContent> = { control: controlOf(inputs, architecture, main) };
  for (const [number, part] of others.entries()) {
    const members = part.soname
      ? {
          shlibs: shlibsLine(part.soname, `${part.name} (>= ${version.replace(/-[^-]*$/, '')})`),
          triggers: 'activate-noawait ldconfig\n',
        }
      : {};
    const own = {
      ...members,
      control: controlOf(inputs, architecture, part),
      members: Object.keys(members)
        .map((name) => `644 ${name}\n`)
        .join(''),
      paths: asFile(part.paths!.map((path) => `${path}\0`).join('')),
    };
    for (const [name, content] of Object.entries(own)) more[`${number}.${name}`] = content;
  }
  const line = (prefix: string, { name }: Part): string =>
    `${prefix}:${name}:${name}_${version}_${architecture}.deb:shlibs\n`;
  more.packages = others.map((part, number) => line(`${number}.`, part)).join('') + line('', main);
  more['shlibs.local'] = parts.map(({ name, soname }) => (soname ? shlibsLine(soname, exactly(name)) : '')).join('');
  return { ...completed, files: { ...files, ...more } };
}
