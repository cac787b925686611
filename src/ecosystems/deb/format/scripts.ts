/** Writes a package's maintainer scripts: the project's own, joined with the code that its files need. */
import type { Bytes } from '../../../../layers/tree/entry.ts';
import { script } from '../../../contracts/script.ts';
import { command } from '../../../package/arrange.ts';
import { hookFor } from '../../../package/hooks.ts';
import type { Blueprint } from '../../../package/model.ts';
import { EXISTING_ACCOUNTS, OWN_FIRST, createdTwice, type Needs } from '../../../package/needs.ts';
import { unitsAmong } from '../../../package/services.ts';
import type { Node } from '../../../package/tree.ts';
import services from './services.sh';
import type { Upkeep } from './upkeep.ts';

export type Texts = Record<string, Bytes | undefined>;

export const linesOf = (text: Bytes = ''): Bytes[] =>
  text
    .split('\n')
    .map((line) => line.replace(/^[ \t]+|(?<![ \t])[ \t]+$/g, ''))
    .filter((line) => /^[^#]/.test(line));

/** Each part is shell that gets the script's arguments, and runs in a subshell. Its failure ends the script. */
interface Generated {
  /** Runs before anything of the project's. */
  first?: Bytes;
  /** Runs where #DEBHELPER# stands, and else after the project's script. */
  marked?: Bytes;
  /** Runs after the project's script. */
  last?: Bytes;
  /** Functions for the project's script. */
  definitions?: Bytes;
}

const TOKEN = /^[ \t]*#DEBHELPER#[ \t]*$/gm;
const SHELL = /^#![ \t]*(\/usr)?\/bin\/(env[ \t]+)?(ba|da)?sh\b.*\n/;

/** It finds a payload by counting its own lines or bytes. */
const READS_ITSELF = /\b(tail|head|dd|sed|awk)\b.{0,200}(?<!print)[ <=]"?\$(0|\{0\})"?[\s)|]|\0/;

export const hasToken = (own: Bytes): boolean => own.search(TOKEN) >= 0;

const define = (name: string, body?: Bytes): Bytes => (body ? `mplayer_${name}() (\n${body})\n` : '');
const call = (name: string, body?: Bytes): Bytes => (body ? `mplayer_${name} "$@" || exit\n` : '');

/**
 * Returns the control archive's files for one script. A script that cannot take more lines becomes NAME-own, which
 * dpkg keeps beside NAME.
 */
export function joinScript(name: string, own: Bytes | undefined, generated: Generated): Record<string, Bytes> {
  const { first, marked, definitions = '' } = generated;
  const editable = own === undefined || (!READS_ITSELF.test(own) && (SHELL.test(own) || !own.startsWith('#!')));
  if (!first && !marked && !generated.last)
    return own === undefined ? {} : { [name]: editable ? own.replace(TOKEN, '') : own };

  const inPlace = own !== undefined && editable && hasToken(own) ? marked : undefined;
  const last = [inPlace ? undefined : marked, generated.last]
    .flatMap((body) => (body ? `(\n${body}) || exit\n` : []))
    .join('');
  const functions = define('first', first) + define('marked', inPlace) + define('last', last);
  if (own === undefined || !editable) {
    const middle = own === undefined ? '' : '"$0-own" "$@" || exit\n';
    const whole = `#!/bin/sh\nset -e\n${functions}${call('first', first)}${middle}${call('last', last)}`;
    return { [name]: whole, ...(own === undefined ? {} : { [`${name}-own`]: own }) };
  }
  const shebang = SHELL.exec(own)?.[0];
  const body = own.slice(shebang?.length).replace(TOKEN, () => call('marked', inPlace).trimEnd());
  const parent = last && `mplayer_self() { "$0" "$@"; }\n${OWN_FIRST}`;
  return { [name]: `${shebang ?? '#!/bin/sh\n'}${functions}${parent}${call('first', first)}${definitions}${body}` };
}

const CONFIGURING = 'configure|abort-upgrade|abort-deconfigure|abort-remove';

/** Runs some lines when the script's first argument is one of some actions. */
function on(actions: string, lines: Bytes): Bytes {
  return lines && `case $1 in ${actions})\n${lines};; esac\n`;
}

interface ServiceScripts {
  postinst: Bytes;
  prerm: Bytes;
  postrm: Bytes;
  depends: string[];
}

/** What they do for units, init scripts and their kin, as debhelper's would. `between` runs before any is started. */
function serviceScripts(managed: Node[], between: Bytes): ServiceScripts {
  const { units, enabled, disabled, sysusers, tmpfiles, inits } = unitsAmong(managed);
  const all = (start: string, names: Bytes[], end = ''): Bytes =>
    names.length > 0 ? `${start} ${command(...names).trimEnd()}${end}\n` : '';
  // The administrator may have deleted an init script. Under systemd, a unit of its name takes its place.
  const eachInit = (line: string): Bytes =>
    inits
      .map((name) => {
        const skip = line.startsWith('invoke') && units.includes(`${name}.service`) ? ' || systemd_runs' : '';
        return `name=${command(name)}[ ! -x "/etc/init.d/$name" ]${skip} || ${line} || exit\n`;
      })
      .join('');
  const reload = units.length > 0 ? 'reload_units\n' : '';
  const withFunctions = (text: Bytes): Bytes => text && script(services) + text;
  const preparing = all('systemd-sysusers', sysusers, ' || exit') + all('create_tmpfiles', tmpfiles);
  const starting =
    eachInit('update-rc.d "$name" defaults') +
    all(
      'enable_units',
      enabled.filter((unit) => !disabled.includes(unit)),
    ) +
    reload +
    all('invoke_units "${2:+re}start"', units) +
    eachInit('invoke-rc.d "$name" "${2:+re}start"');
  return {
    postinst: ((preparing || starting) && script(services)) + on(CONFIGURING, preparing + between + starting),
    prerm: withFunctions(on('remove', all('invoke_units stop', units) + eachInit('invoke-rc.d "$name" stop'))),
    postrm: withFunctions(
      on('remove', reload) +
        on('upgrade', all('retire_units', units)) +
        on(
          'purge',
          all('forget_units', enabled) + inits.map((name) => command('update-rc.d', name, 'remove')).join(''),
        ),
    ),
    depends: sysusers.length > 0 ? ['systemd | systemd-standalone-sysusers | systemd-sysusers'] : [],
  };
}

type Hooked = Pick<Blueprint, 'hooks'> & { name: string };

/**
 * Runs the project's scripts for events. After a removal that left the configuration, dpkg gives postinst the old
 * version as in an upgrade, so preinst leaves a mark for it.
 */
function hookScripts(project: Hooked): Record<'preinst' | 'postinst' | 'prerm' | 'postrm', Bytes> {
  const mark = command(`/var/lib/misc/${project.name}.installing`).trimEnd();
  const isNew = `{ [ -z "$2" ] || [ -e ${mark} ]; }`;
  const after =
    hookFor(project, 'after-install', `[ "$1" = configure ] && ${isNew}`) +
    hookFor(project, 'after-upgrade', `[ "$1" = configure ] && ! ${isNew}`);
  const unmark = after && `rm -f ${mark}\n`;
  return {
    preinst:
      on('install', (after && `[ -z "$2" ] || : > ${mark}\n`) + hookFor(project, 'before-install')) +
      on('upgrade', hookFor(project, 'before-upgrade')),
    postinst: after + unmark,
    prerm: on('remove', hookFor(project, 'before-remove')),
    postrm: on('remove|purge|abort-install', unmark) + on('remove', hookFor(project, 'after-remove')),
  };
}

/** `managed` are the nodes whose services it sets up. */
export function scriptsOf(
  project: Hooked,
  own: Texts,
  needs: Needs,
  managed: Node[],
  upkeep: Upkeep,
): { scripts: Texts; depends: string[]; warnings: string[] } {
  const [{ name }, hooks] = [project, hookScripts(project)];
  const { depends, postinst, prerm, postrm } = serviceScripts(managed, hooks.postinst);
  const moves = linesOf(own.maintscript)
    .map((line) => `${command('dpkg-maintscript-helper', ...line.split(/[ \t]+/)).trimEnd()} -- "$@" || exit\n`)
    .join('');
  const debconf =
    '[ ! -e /usr/share/debconf/confmodule ] || echo PURGE | debconf-communicate "$DPKG_MAINTSCRIPT_PACKAGE" > /dev/null || :\n';
  const warnings = createdTwice(own.postinst ?? '', 'postinst', needs.owners);
  const hasModules = needs.nodes.some(({ path }) => /^usr\/lib\/python3\/dist-packages\/.*\.py$/.test(path));
  // Debian compiles modules on the installed system.
  const python = (program: string): Bytes =>
    hasModules && !Object.values(own).join().includes(program)
      ? `if command -v ${program} > /dev/null; then ${program} -p ${name}; fi\n`
      : '';
  const text = (file: string): Bytes | undefined =>
    own[file]?.includes('\0') ? own[file] : own[file]?.replaceAll('#PACKAGE#', name);
  const scripts = {
    ...joinScript('preinst', text('preinst'), {
      marked: moves + upkeep.preinst,
      last: on('install|upgrade', needs.accounts) + hooks.preinst,
    }),
    ...joinScript('postinst', text('postinst'), {
      first: upkeep.postinst + on(CONFIGURING, needs.restore),
      marked: moves + python('py3compile') + postinst,
      definitions: warnings.length > 0 ? EXISTING_ACCOUNTS : '',
    }),
    ...joinScript('prerm', text('prerm'), {
      [hasToken(own.prerm ?? '') ? 'marked' : 'first']: moves + hooks.prerm + prerm + python('py3clean') + upkeep.prerm,
    }),
    ...joinScript('postrm', text('postrm'), {
      marked: moves + upkeep.postrm + postrm + hooks.postrm + on('purge', own.templates ? debconf : ''),
    }),
    ...joinScript('config', text('config'), {}),
  };
  return { scripts, depends, warnings };
}
