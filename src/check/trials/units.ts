/** A package's units, and what systemd says of them. */
import { splitPath } from '../../../layers/tree/entry.ts';
import { unitsAmong } from '../../package/services.ts';
import type { Node } from '../../package/tree.ts';

/** A unit that another target wants is for an event, such as sleep or shutdown. */
const AT_BOOT =
  /^\s*(Wanted|Required)By\s*=.*\b(multi-user|default|graphical|basic|sysinit|sockets|timers|paths|network[\w-]*|\w+-fs)\.target/m;

/** `enable` are those that the packages' presets leave to the administrator. */
export function unitsOf(given: Node[]): { units: string[]; enable: string[] } {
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

export const isRunning = ({ ActiveState }: State): boolean => /^(active|activating|reloading)$/.test(ActiveState ?? '');

/** Why a unit that should be at work is not. */
export function faultIn(state: State): string | undefined {
  const { ActiveState, SubState, Result, NRestarts, Type, ExecMainStatus, LoadState } = state;
  if (LoadState !== 'loaded') return `cannot be loaded (${LoadState})`;
  if (Number(NRestarts) > 0 || SubState === 'auto-restart') return 'keeps ending and being restarted';
  if (ActiveState === 'active' || isHeldBack(state)) return undefined;
  if (ActiveState === 'failed')
    return `has failed (${Result}${Number(ExecMainStatus) ? `, status ${ExecMainStatus}` : ''})`;
  if (ActiveState !== 'inactive') return `is still ${ActiveState}`;
  if (Number(state.InactiveExitTimestampMonotonic) === 0) return 'is not started';
  return Type === 'oneshot' ? undefined : 'has ended';
}
