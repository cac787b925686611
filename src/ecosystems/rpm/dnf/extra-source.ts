import { isAbsolute } from 'node:path';
import { MplayerError } from '../../../../store/error.ts';
import type { ExtraRepository } from '../../../config/config.ts';
import type { ExtraSource } from './setup.ts';

export interface Variables {
  releasever: string;
  basearch: string;
  /** The folder that holds COPR's projects. */
  copr: string;
}

export const isUrl = (text: string): boolean => /^(https?|file):\/\//.test(text) && URL.canParse(text);

/** Reads `copr:OWNER/PROJECT` or `URL`, then dnf's `gpgkey=`, `gpgcheck=` and `repo_gpgcheck=`, or apt's words for the first two. */
export function parseExtraSource({ words, where }: ExtraRepository, variables: Variables): ExtraSource {
  const refuse = (cause: string): never => {
    throw new MplayerError('bad-config', `${where}: ${cause}`, {
      hint: 'After the release, write copr:OWNER/PROJECT, or a URL followed by gpgkey=/PATH or gpgkey=URL.',
      usage: true,
    });
  };
  const expand = (word: string): string =>
    word.replace(/\$\{?(releasever|basearch)\b\}?/g, (_, name: keyof Variables) => variables[name]);
  const [first = '', ...options] = words.map(expand);
  const copr = /^copr:(@?\w[\w.+-]*)\/(\w[\w.+-]*)$/.exec(first);
  if (!copr && !isUrl(first)) refuse(`"${first}" is not a dnf repository`);

  const checks = { packages: true, lists: false };
  const project = copr && `${variables.copr}/${copr[1]}/${copr[2]}`;
  const source: ExtraSource = project
    ? { url: `${project}/fedora-${variables.releasever}-${variables.basearch}`, key: `${project}/pubkey.gpg`, checks }
    : { url: new URL(first).href.replace(/\/+$/, ''), checks };
  for (const option of options) {
    const key = /^(?:gpgkey|signed-by)=(.+)$/.exec(option)?.[1];
    if (key)
      source.key = isUrl(key) || isAbsolute(key) ? key : refuse(`the key ${key} is neither a URL nor an absolute path`);
    else if (['gpgcheck=0', 'trusted=yes'].includes(option)) checks.packages = false;
    else if (option === 'repo_gpgcheck=1') checks.lists = true;
    else if (!['gpgcheck=1', 'repo_gpgcheck=0'].includes(option)) refuse(`unknown option "${option}"`);
  }
  return source;
}
