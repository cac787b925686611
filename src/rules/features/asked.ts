/** Reads what look.sh has noted. */
import type { Sought } from '../../contracts/feature.ts';
import { needsOf, type NeedKind } from '../../contracts/need.ts';
import { otherNeeds } from '../wants/standard.ts';

/** One for each name that does not come with the compilers. */
export function soughtAs(kind: NeedKind, names: string[], more: Omit<Sought, 'needs'> = {}): Sought[] {
  return otherNeeds(kind, names).map((need) => ({ needs: [need], ...more }));
}

export function readAsked(text: string): { sought: Sought[]; pretended: boolean } {
  const sought = [...new Set(text.split('\n'))].flatMap((line) => {
    const [kind, ...words] = line.split(' ');
    if (kind === 'no-pkg-config') return soughtAs('command', ['pkg-config'], { missed: true, required: true });
    if (kind === 'linked') return soughtAs('library', words, { missed: false, linked: true });
    if (kind === 'modules')
      return needsOf('pkgconfig', words.slice(1)).map((need) => ({ needs: [need], missed: words[0] !== '0' }));
    const [, header, library] = /fatal error: (\S+): No such file|cannot find -l([\w.+-]+)/.exec(line) ?? [];
    return soughtAs(header ? 'header' : 'library', [header ?? library ?? ''], { missed: true });
  });
  return { sought, pretended: /^pretended /m.test(text) };
}
