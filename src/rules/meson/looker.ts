/** meson's log has each thing that it sought, and its files say how much that matters. */
import type { Feature, Looker, Sought } from '../../contracts/feature.ts';
import type { SourceView } from '../../project/source-view.ts';
import { callsIn } from '../../text/calls.ts';
import { liesAside, purposeOf } from '../features/policy.ts';
import { MOST_FILES } from '../wants/includes.ts';
import { otherNeeds } from '../wants/standard.ts';
import { STRING, withoutComments } from './wants.ts';

const filesOf = (source: SourceView): string[] => source.matching(/(^|\/)meson\.build$/).slice(0, 10 * MOST_FILES);

interface Option {
  name: string;
  isOn: boolean;
  on: string;
  off: string;
  description?: string;
}

/** Those that are either on or off. */
function optionsOf(source: SourceView, top: string): Option[] {
  const text = withoutComments(source.text(`${top}meson.options`) || source.text(`${top}meson_options.txt`));
  return callsIn(text, STRING).flatMap(({ inside }) => {
    const field = (key: string): string | undefined =>
      new RegExp(`\\b${key}\\s*:\\s*'?([^',]*)`).exec(inside)?.[1]!.trim();
    const [name, type] = [/^\s*'([\w-]+)'/.exec(inside)?.[1], field('type')];
    if (!name || (type !== 'boolean' && type !== 'feature')) return [];
    const [on, off] = type === 'boolean' ? ['true', 'false'] : ['enabled', 'disabled'];
    const isOn = field('value') !== off;
    return { name, isOn, on: `-D${name}=${on}`, off: `-D${name}=${off}`, description: field('description') };
  });
}

const ASKS = /\b(?:dependency|find_program|find_library)\s*\(\s*'([^']+)'((?:[^()]|\([^()]{0,200}\)){0,500})\)/g;

/** What the calls that spell a name out say of it. */
function remarksOn(source: SourceView, top: string): Map<string, Omit<Sought, 'needs'>> {
  const options = optionsOf(source, top);
  const remarks = new Map<string, Omit<Sought, 'needs'>>();
  for (const file of filesOf(source)) {
    for (const [, name, rest] of withoutComments(source.text(file)).matchAll(ASKS)) {
      const setting = /\brequired\s*:\s*get_option\(\s*'([^']+)'/.exec(rest!)?.[1];
      const before = remarks.get(name!);
      remarks.set(name!, {
        // Another call may ask for it with a fallback.
        required: !/\b(required\s*:(?!\s*true)|kwargs)/.test(rest!) && before?.required !== false,
        aside: liesAside(file) && before?.aside !== false,
        against: options.find((one) => one.name === setting)?.off ?? before?.against,
      });
    }
  }
  return remarks;
}

const LINES = [
  ['pkgconfig', /^(?:(?:Run|Build)-time d|D)ependency (\S+)(?: for \w+ machine)? found: (YES|NO)/],
  ['command', /^Program (.+?) found: (YES|NO)/],
  ['library', /^Library (\S+) found: (YES|NO)/],
  ['header', /^(?:Has|Check usable) header "([^"]+)" .*: (YES|NO)/],
] as const;

export const looker: Looker = {
  seeks: (source) =>
    filesOf(source).some((file) =>
      /\b(dependency|find_program|find_library|\w+_header|import)\s*\(/.test(source.text(file)),
    ),

  settings: (source, top) =>
    optionsOf(source, top).flatMap(({ name, isOn, on, off, description }): Feature | [] => {
      const [need, purpose] = [`option(${name})`, purposeOf(name, description)] as const;
      if (purpose === 'shipped') return isOn ? [] : { need, for: [on] };
      if (purpose === 'tests' && !isOn) return { need, off: 'unwanted', for: [on] };
      return purpose && isOn ? { need, off: 'unwanted', against: [off] } : [];
    }),

  read({ log }, source, top) {
    const remarks = remarksOn(source, top);
    return log.split('\n').flatMap((whole) => {
      // A subproject's lines start with its name.
      const line = whole.replace(/^[\w.+-]*\| ?/, '');
      return LINES.flatMap(([kind, pattern]) => {
        const [, names = '', found] = pattern.exec(line) ?? [];
        const needs = otherNeeds(kind, names.startsWith('without-') ? [] : names.split(' '));
        return needs.length > 0 ? { needs, missed: found === 'NO', ...remarks.get(names.split(' ')[0]!) } : [];
      });
    });
  },
};
