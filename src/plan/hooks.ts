/** Reads the scripts that mplayer.toml names for events. */
import { script } from '../contracts/script.ts';
import type { Blueprint, Hook } from '../package/model.ts';
import { MANIFEST_FILE } from '../project/left-out.ts';
import type { Project } from '../project/project.ts';
import { badInput } from '../text/read.ts';
import { sortedSet } from '../text/words.ts';
import type { Located, Settings } from './settings.ts';
import withoutSystemd from './without-systemd.sh';

/** It becomes one argument of a shell, which may have 128 KiB. */
const MAX_BYTES = 64 << 10;

/** Only these are on every system, before any dependency is. */
const SHELL = /^#![ \t]*(?:\/usr)?\/bin\/(?:env[ \t]+)?(?:(bash)|(?:da)?sh)(?:[ \t]+(-[a-z]+))?[ \t]*$/m;

/** Where systemd does not run, as in a container, a script's call of systemctl would fail the whole install. */
function forAnySystem({ shell, text }: Hook): Hook {
  if (!/^[^#\n]*\bsystemctl\b/m.test(text)) return { shell, text };
  // A script that looks for the command must still see that there is none.
  const looks = /\b(command -v|which|type( -\w)?|hash) +systemctl\b/.test(text);
  const definition = `[ -d /run/systemd/system ] || ${looks ? '! command -v systemctl > /dev/null || ' : ''}${script(withoutSystemd).trim()}`;
  return { shell, text: text.replace(/^(#!.*\n)?/, (first) => `${first}${definition}\n`) };
}

/** The folders that scripts spell out, which the files in them must therefore keep. */
export function foldersIn(all: Blueprint['hooks'][]): string[] {
  const code = all
    .flatMap((hooks) => Object.values(hooks).map(({ text }) => text.replace(/^[ \t]*#.*/gm, '')))
    .join('\n');
  return sortedSet(code.match(/\/(usr\/(local|etc|var|man)|etc\/(systemd\/system|udev\/rules\.d))(?=\/)/g) ?? []);
}

/** A text of several lines is the script itself. */
function hookIn(project: Project, { text: given, line }: Located): Hook {
  const file = given.includes('\n') ? MANIFEST_FILE : given;
  if (file === given && !project.has(file))
    throw badInput(
      project.path(MANIFEST_FILE),
      line,
      `the script ${file.slice(0, 200)} is no file of the project`,
      'Put the commands in a file, and name it by its path from the top folder.',
    );
  const text = file === given ? project.text(file) : `${given}\n`;
  if (Buffer.byteLength(text) > MAX_BYTES)
    throw badInput(
      project.path(file),
      undefined,
      'it is over the limit of 64 KiB',
      'Install it, and call it from a short script.',
    );
  const [first, bash, options] = SHELL.exec(text.split('\n', 1)[0]!) ?? [];
  if (text.startsWith('#!') && !first)
    throw badInput(
      project.path(file),
      1,
      'an install script must be for sh or bash',
      'Install this one under [files], and call it from a shell script.',
    );
  return { shell: [bash ? '/bin/bash' : '/bin/sh', ...(options ? [options] : [])], text };
}

export function hooksIn(project: Project, { scripts }: Pick<Settings, 'scripts'>): Blueprint['hooks'] {
  return Object.fromEntries(
    Object.entries(scripts).map(([event, file]) => {
      const hook = hookIn(project, file);
      return [event, ['templates', 'triggers'].includes(event) ? hook : forAnySystem(hook)];
    }),
  );
}
