/** A package's units, and what systemd says of them. */
import { splitPath, toBytes } from '../../../layers/tree/entry.ts';
import { unitsAmong } from '../../package/services.ts';
import type { Node, Tree } from '../../package/tree.ts';

/** A unit that another target wants is for an event, such as sleep or shutdown. */
const AT_BOOT =
  /^\s*(Wanted|Required)By\s*=.*\b(multi-user|default|graphical|basic|sysinit|sockets|timers|paths|network[\w-]*|\w+-fs)\.target/m;

/** The links that enable units. */
export const ENABLING = /^etc\/systemd\/(system|user)\/[^/]+\.(wants|requires)\//;

export interface Units {
  /** Those that would start at boot. */
  units: string[];
  /** Those that the packages' presets leave to the administrator. */
  enable: string[];
}

export function unitsOf(given: Node[]): Units {
  const nodes = given.map((node) => ({ ...node, path: node.path.replace(/^etc\/(?=systemd\/system\/)/, 'lib/') }));
  const { enabled, disabled, units, inits } = unitsAmong(nodes);
  const isAtBoot = (unit: string): boolean =>
    nodes.some(({ path, content }) => splitPath(path)[1] === unit && AT_BOOT.test(content?.text ?? ''));
  const own = enabled.filter(isAtBoot);
  const links = nodes.filter(({ target }) => target).map(({ path }) => splitPath(path)[1]);
  const generated = inits
    .map((name) => `${name.replace(/\.sh$/, '')}.service`)
    .filter((unit) => ![...units, ...links].includes(unit));
  return {
    units: [...new Set([...own, ...generated])].filter((unit) => /^[\w:.-]+$/.test(unit)),
    enable: own.filter((unit) => !disabled.includes(unit)),
  };
}

export type State = Record<string, string | undefined>;

/** The output of `systemctl show`, in the order of the units that it was given. */
export function parseStates(text: string): State[] {
  return text
    .split('\n\n')
    .map(
      (part) =>
        Object.fromEntries([...part.matchAll(/^(\w+)=(.*)/gm)].map(([, name, value]) => [name, value])) as State,
    );
}

export const isEnabled = ({ UnitFileState, WantedBy }: State): boolean =>
  UnitFileState === 'enabled' || (UnitFileState === 'generated' && !!WantedBy);

/** Its own condition, such as real hardware or a configuration, has kept it from starting. */
export const isHeldBack = (state: State): boolean =>
  (state.ConditionResult === 'no' && Number(state.ConditionTimestampMonotonic) > 0) ||
  state.Result === 'exec-condition';

export const isWorking = ({ ActiveState = '', SubState }: State): boolean =>
  /^(active|activating|reloading)$/.test(ActiveState) && SubState !== 'exited';

/** Of two units that conflict, only one runs. */
export function givesWay({ ActiveState, Conflicts = '', ConflictedBy = '' }: State, others: State[]): boolean {
  const rivals = `${Conflicts} ${ConflictedBy}`.split(' ');
  return ActiveState === 'inactive' && others.some((other) => rivals.includes(other.Id!) && isWorking(other));
}

/** What a unit names, and the system does not have. */
export function lackOf(
  { User = '', DynamicUser, ExecStart = '', RootDirectory }: State,
  tree: Tree,
): string | undefined {
  const isKnown = tree.system.accounts.before.users.some(({ name }) => name === User);
  if (/^[a-z_]/i.test(User) && DynamicUser !== 'yes' && !isKnown) return `user ${User}`;
  const program = /^\{ path=\/(\S+) ;/.exec(ExecStart)?.[1];
  return program && !RootDirectory && !tree.resolve(toBytes(program)) ? `/${program}` : undefined;
}

/** A word that is part of an option or of a path says nothing. */
const OF_THE_MACHINE = new RegExp(
  [
    '(?<![\\w/-])(kernel|modprobe|hardware|firmware|sensors?|devices?|uinput|acpi|i2c|ipmi|kvm|usb)(?![\\w/-])',
    '(?<!\\w)/(sys/|proc/|dev/(?!null|std))',
    'network is unreachable|name resolution',
    // No container may do these.
    '(set (the )?(date|time|clock)|settime|adjtime|mlock|sched_set|setrlimit|swapon|iopl|ioperm).*not permitted',
  ].join('|'),
  'i',
);

/**
 * A unit's last words, if they blame what no container has: a device, a part of the kernel or a network.
 * One that has ended well may also say that it has not been configured.
 */
export function excuseIn(unit: string, { Result }: State, journal: string[]): string | undefined {
  const isSystemds = (line: string): boolean =>
    line.startsWith(`${unit}: `) || /^(Start|Stopp|Failed to start)/.test(line);
  const excuses = (line: string): boolean =>
    OF_THE_MACHINE.test(line) || (Result === 'success' && /\bno[t ].{0,40}config/i.test(line));
  return journal
    .filter((line) => !isSystemds(line))
    .slice(-2)
    .find(excuses);
}

/** Why a unit that should be at work is not. */
export function faultIn(state: State): string | undefined {
  const { ActiveState, SubState, Result, NRestarts, Type, ExecMainStatus, LoadState } = state;
  if (LoadState !== 'loaded') return `cannot be loaded (${LoadState})`;
  if (Number(NRestarts) > 0 || SubState === 'auto-restart') return 'keeps ending and being restarted';
  if (ActiveState === 'active' || isHeldBack(state)) return undefined;
  if (ActiveState === 'failed')
    return `has failed (${Result}${Number(ExecMainStatus) ? `, status ${ExecMainStatus}` : ''})`;
  if (ActiveState !== 'inactive') return `is still ${ActiveState}`;
  if (Number(state.InactiveExitTimestampMonotonic) === 0) return 'does not run';
  return Type === 'oneshot' ? undefined : 'has ended';
}
