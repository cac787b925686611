/** What systemd will act on among a package's files, and the scripts that set it up by presets. */
import { splitPath, type Bytes } from '../../layers/tree/entry.ts';
import { globMatcher } from '../text/glob.ts';
import { command } from './arrange.ts';
import { withoutComments } from './needs.ts';
import presetFunctions from './scripts/presets.sh';
import type { Node } from './tree.ts';

/**
 * The names of the files that systemd acts on. `enabled` are the units that can be enabled. Of those, the package's presets
 * have `disabled` some, and mplayer.toml has `asked` for some.
 */
export type Units = Record<'units' | 'enabled' | 'disabled' | 'asked' | 'sysusers' | 'tmpfiles' | 'inits', Bytes[]>;

/** Not a template, which has no instance to start. */
const UNIT = /^(usr\/)?lib\/systemd\/system\/[^/@]+\.(service|socket|timer|target|path|mount)$/;

/** The first line that matches counts, in the order of the files' names. */
function presetFor(unit: Bytes, presets: Node[]): string {
  const lines = presets.flatMap(({ content }) => [
    ...(content!.text ?? '').matchAll(/^[ \t]*(enable|disable|ignore)[ \t]+(\S+)/gm),
  ]);
  return lines.find(([, , pattern]) => globMatcher(pattern!, {})(unit))?.[1] ?? '';
}

export function unitsAmong(nodes: readonly Node[]): Units {
  const among = (pattern: RegExp): Node[] => nodes.filter(({ path, type }) => type === 'file' && pattern.test(path));
  const namesOf = (some: Node[]): Bytes[] => some.map(({ path }) => splitPath(path)[1]);
  const enabled = namesOf(among(UNIT).filter(({ content }) => /^\s{0,80}\[Install\]/m.test(content!.text ?? '')));
  const presets = among(/^(usr\/)?lib\/systemd\/system-preset\/[^/]+\.preset$/);
  const generated = presets.filter(({ origin }) => !origin);
  return {
    units: namesOf(among(UNIT)),
    enabled,
    disabled: enabled.filter((unit) => ['disable', 'ignore'].includes(presetFor(unit, presets))),
    asked: enabled.filter((unit) => presetFor(unit, generated) === 'enable'),
    sysusers: namesOf(among(/^(usr\/)?lib\/sysusers\.d\/[^/]+\.conf$/)),
    tmpfiles: namesOf(among(/^(usr\/)?lib\/tmpfiles\.d\/[^/]+\.conf$/)),
    inits: namesOf(among(/^etc\/init\.d\/[^/]+$/)),
  };
}

/** Whether a project's own install scripts see to its services. */
export const managesServices = (scripts: string): boolean =>
  /systemctl|systemd_(post|preun)|deb-systemd-/.test(scripts);

export const PRESET_FUNCTIONS = withoutComments(presetFunctions);

/** A line that calls one of those for some units or files, if there are any. */
export const callFor = (start: string, names: Bytes[]): Bytes =>
  names.length > 0 ? `${start} ${command(...names)}` : '';
