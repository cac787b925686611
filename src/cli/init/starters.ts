/** The starter files that belong to no ecosystem. */
import { stringify } from 'smol-toml';
import type { About } from '../../contracts/about.ts';
import type { Inferred } from '../../contracts/format.ts';
import { script } from '../../contracts/script.ts';
import type { Files } from '../../contracts/starter.ts';
import { DEFAULT } from '../../project/readers/fields.ts';
import type { Method } from '../../inferred/method.ts';
import place from '../../rules/place.sh';
import { MANIFEST_FILE } from '../../project/left-out.ts';
import { ADAPTIVE_RULES } from '../../rules/index.ts';
import { oneLine, wrapped } from '../../text/lines.ts';

/** For a folder of scripts. `commands` call the functions of place.sh. */
export function ruleStarter(commands: string): Files {
  const start =
    '#!/bin/bash\n# Installs the project under "$1".\nset -euo pipefail\nshopt -s inherit_errexit\nINSTALLED=$1 MANDIR=/usr/share/man\n';
  return { 'multipackager.sh': `${start}\n${script(place)}\n${commands}` };
}

/** For an empty folder, since a package must hold something. */
export function programStarter(name: string): Files {
  return { [`bin/${name}`]: `#!/bin/sh\necho 'Hello from ${name}'\n` };
}

const setting = (key: string, value: unknown): string => `${stringify({ [key]: value }).trim()}\n`;

function descriptionSetting(text: string): string {
  const lines = text.split('\n\n').map((paragraph) => wrapped(paragraph, 100).join('\n'));
  return text.includes("'''") ? setting('description', text) : `description = '''\n${lines.join('\n\n')}\n'''\n`;
}

/** What would go stale, and what nothing told, is written as a comment. */
export function manifestStarter(about: About, inferred: Inferred[], method?: Method): Files {
  const lines = inferred.map(({ field, from }) => {
    if (field === 'version')
      return `# The version comes from ${oneLine(from)}. This line would fix it:\n# ${setting(field, about.version.release)}`;
    const value = about[field as 'name'];
    if (from === DEFAULT && field !== 'name') return `# ${setting(field, value)}`;
    return field === 'description' ? descriptionSetting(value) : setting(field, value);
  });
  const system = method?.rule ? ADAPTIVE_RULES[method.rule.place]!.system : method?.scripts && 'scripts';
  const needs = method?.wants.map(({ need }) => need) ?? [];
  const text = `\
# What is left out here, mplayer infers.
${lines.join('')}
# mplayer finds what the build and the built files need. These add to that:
# ${setting('build-depends', needs.length > 0 ? needs : ['pkgconfig(zlib)'])}\
# depends = [ "command(curl)" ]

[build]
${system && system !== 'script' ? setting('system', system) : '# script = "make && make install"\n'}\
${method?.rule?.top ? setting('folder', method.rule.top.slice(0, -1)) : ''}\
# options = []
`;
  return { [MANIFEST_FILE]: text };
}
