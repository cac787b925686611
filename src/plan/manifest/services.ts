/** The keys for what happens on the installed system: its services, accounts and scripts. */
import type { Event, OwnScript } from '../../package/model.ts';
import { UNIT_ENDING, type Settings } from '../settings.ts';
import { either, flag, list, text, type Fields, type Keys, type Value } from './kinds.ts';
import { ACCOUNT, INSIDE, account, located, words } from './names.ts';

export const SERVICE = {
  command: [
    text('/usr/bin/app --serve', 'a command that starts with its path', /^\/[^\p{Cc}]+$/u),
    "A program's path and its arguments, for `ExecStart`. Quotes group words. `$`, `%`, `;` and an apostrophe stay text.",
  ],
  description: [text('What it does'), 'For the unit'],
  user: [account, 'Who runs it. One that no table describes is created too.'],
  unit: [
    text('app.service', 'a file inside the project', INSIDE),
    "In place of those three: the project's own unit file. A `.timer` or a `.socket` keeps its kind.",
  ],
  timer: [
    text('daily', 'a time as OnCalendar has it', /^[\w*:,.~/ +-]+$/),
    "When it runs, as systemd's `OnCalendar` has it: `daily`, `Mon 04:00`. A command then runs once each time.",
  ],
  enable: [flag, "Whether installing enables it, or its timer. Without this, each distribution's custom decides."],
} satisfies Keys;

export function serviceOf(service: Fields<typeof SERVICE>, value: Value): Settings['services'][number] {
  const [name, { command, description, user, unit, timer }] = [value.key, service];
  const [kind, given] = [name, unit ?? '.service'].map((one) => UNIT_ENDING.exec(one)?.[1]);
  if (kind && given && kind !== given)
    throw value.fault(
      `${name} is a ${kind}, and what it is given is a ${given}`,
      `Write unit = "FILE.${kind}", or take the ending off the name.`,
    );
  if (timer && (kind ?? given ?? 'service') !== 'service')
    throw value.fault(`${name} is no service, so it cannot have a timer`, 'Give the timer to its service.');
  if (unit ? !(command || description || user) : command) return { name, ...service };
  throw value.fault(`the service ${name} needs either a command, or a unit alone`, 'Write command = "/usr/bin/app"');
}

export const USER = {
  home: [
    text('/var/lib/app', 'a path from the root', /^(\/(?!\.)[\w.+-]+)+$/),
    'One below `/var` is created, with mode 750',
  ],
  description: [text('What it is for', 'text without :, % or quotes', /^[^\p{Cc}:%"\\]+$/u), 'Its comment'],
  groups: [words(list('video', "groups' names", ACCOUNT)), 'The groups that it joins'],
} satisfies Keys;

const hook = located(
  either(
    (given) => typeof given === 'string' && given.trim().includes('\n'),
    text('#!/bin/sh\\nldconfig', 'a shell script', /^[^\0]*\n[^\0]*$/),
    text('packaging/installed.sh', 'a file inside the project', INSIDE),
  ),
);

export const SCRIPTS = {
  'before-install': [hook, 'Runs before the files arrive, when no version is installed'],
  'after-install': [hook, 'Runs after that, and before any service starts'],
  'before-upgrade': [hook, "Runs before the files replace another version's"],
  'after-upgrade': [hook, 'Runs after that, and before any service restarts'],
  'before-remove': [hook, 'Runs before the services stop and the files go, but not in an upgrade'],
  'after-remove': [hook, 'Runs after that'],
  preinst: [hook, "Runs as the format's own script does, with its arguments: `preinst`, `%pre` or `pre_install`"],
  postinst: [hook, 'Likewise: `postinst`, `%post` or `post_install`'],
  prerm: [hook, 'Likewise: `prerm`, `%preun` or `pre_remove`'],
  postrm: [hook, 'Likewise: `postrm`, `%postun` or `post_remove`'],
  config: [hook, "A .deb's script for debconf"],
  templates: [hook, "A .deb's questions for debconf"],
  triggers: [hook, "A .deb's list of triggers"],
} satisfies Record<Event | OwnScript, Keys[string]>;
