import { dirname, resolve } from 'node:path';
import { MplayerError } from '../../../../store/error.ts';
import type { ExtraRepository } from '../../../config/config.ts';

/** A `repository:` line for apt. */
export interface ExtraSource {
  /** Absent for a suite of the distribution's own mirror. */
  url?: string;
  suite: string;
  /** Absent for the distribution's usual ones. */
  components?: string[];
  keyring?: string;
  unsigned: boolean;
  /** File and line, for errors. */
  where: string;
}

const LAUNCHPAD = 'https://ppa.launchpadcontent.net';

/** Reads `backports`, `SUITE COMPONENT…`, `ppa:OWNER/NAME [SUITE]` or `[deb] [[OPTION…]] URL [SUITE [COMPONENT…]]`. */
export function parseExtraSource(
  { words, where }: ExtraRepository,
  release: string,
  ppaMirror = LAUNCHPAD,
): ExtraSource {
  const bare = words.map((word) => word.replace(/^\[|\]$/g, '')).filter((word) => word !== '' && word !== 'deb');
  const isOption = (word: string): boolean => /^[a-z-]+=/.test(word);
  const option = (name: string): string | undefined =>
    bare.find((word) => word.startsWith(`${name}=`))?.slice(name.length + 1);
  const [first = '', ...rest] = bare.filter((word) => !isOption(word));
  const key = option('signed-by');
  const trust = { keyring: key && resolve(dirname(where), key), unsigned: option('trusted') === 'yes', where };

  const ppa = /^ppa:~?([\w.+-]+)(?:\/ubuntu(?=\/))?(?:\/([\w.+-]+))?$/.exec(first);
  const isUrl = URL.canParse(first) && /^(https?|file):\/\/[^"#]*[^"#/]\/*$/.test(new URL(first).href);
  if (![...(ppa || isUrl ? [] : [first]), ...rest].every((word) => /^[\w.+~/-]+$/.test(word))) {
    throw new MplayerError('bad-config', `${where}: this is not an apt repository`, {
      hint: 'Write backports, ppa:OWNER/NAME, or URL SUITE COMPONENT… after the release.',
      usage: true,
    });
  }
  if (!ppa && !isUrl) {
    const suite = ['backports', 'proposed', 'proposed-updates'].includes(first) ? `${release}-${first}` : first;
    return { ...trust, suite, components: rest.length > 0 ? rest : undefined };
  }
  const [suite = release, ...components] = rest;
  return {
    ...trust,
    url: ppa ? `${ppaMirror}/${ppa[1]}/${ppa[2] ?? 'ppa'}/ubuntu` : new URL(first).href.replace(/\/+$/, ''),
    suite,
    components: components.length > 0 || suite.endsWith('/') ? components : ['main'],
  };
}
