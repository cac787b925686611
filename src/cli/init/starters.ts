/** The starter files that belong to no ecosystem. */
import { stringify } from 'smol-toml';
import type { Files } from '../../contracts/starter.ts';
import type { Surroundings, Way } from '../../plan/classify.ts';
import { MANIFEST_FILE } from '../../project/left-out.ts';
import { DEFAULT, type About, type Inferred } from '../../project/readers/fields.ts';
import { oneLine, wrapped } from '../../text/lines.ts';
import type { Lines } from './converted.ts';

/** For an empty folder, since a package must hold something. */
export function programStarter(name: string): Files {
  return { [`bin/${name}`]: `#!/bin/sh\necho 'Hello from ${name}'\n` };
}

const setting = (key: string, value: unknown): string => `${stringify({ [key]: value }).trim()}\n`;

function descriptionSetting(text: string): string {
  const lines = text.split('\n\n').map((paragraph) => wrapped(paragraph, 100).join('\n'));
  return text.includes("'''") ? setting('description', text) : `description = '''\n${lines.join('\n\n')}\n'''\n`;
}

/** A release file, in the terms of mplayer.toml. */
export interface Conversion {
  path: string;
  lines: Lines;
  /** Its scripts are listed, so none is looked for. */
  listsScripts: boolean;
}

/** What would go stale, and what nothing told, is written as a comment. */
export function manifestStarter(
  about: About,
  inferred: Inferred[],
  way?: Way & Surroundings,
  conversion?: Conversion,
): Files {
  const { '': top = [], build = [], ...tables } = conversion?.lines ?? {};
  const joined = (some: string[]): string => some.map((line) => `${line}\n`).join('');
  const lines = inferred.map(({ field, from }) => {
    // Nothing else would tell a version that the converted file, or its member of a workspace, has given.
    if (field === 'version' && from === conversion?.path && from !== 'Cargo.toml')
      return setting(field, about.version.release);
    if (field === 'version')
      return `# The version comes from ${oneLine(from)}. This line would fix it:\n# ${setting(field, about.version.release)}`;
    const value = about[field as 'name'];
    if (from === DEFAULT && field !== 'name') return `# ${setting(field, value)}`;
    return field === 'description' ? descriptionSetting(value) : setting(field, value);
  });
  const system = way?.choice?.rule ?? (way?.scripts ? 'scripts' : conversion?.listsScripts && 'none');
  const needs = way?.wants.map(({ need }) => need) ?? [];
  const text = `\
# What is left out here, mplayer infers.
${lines.join('')}\
${conversion ? `\n# This file takes the place of ${oneLine(conversion.path)}.\n${joined(top)}` : ''}
# mplayer finds what the build and the built files need. These add to that:
# ${setting('build-depends', needs.length > 0 ? needs : ['pkgconfig(zlib)'])}\
# depends = [ "command(curl)" ]

[build]
${system && !way?.choice?.file.startsWith('multipackager') ? setting('system', system) : '# script = "make && make install"\n'}\
${way?.choice?.top ? setting('folder', way.choice.top.slice(0, -1)) : ''}\
${build.some((line) => line.startsWith('options')) ? '' : '# options = []\n'}${joined(build)}\
${Object.entries(tables)
  .map(([name, some]) => `\n[${name}]\n${joined(some)}`)
  .join('')}`;
  return { [MANIFEST_FILE]: text };
}
