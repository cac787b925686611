import { dirname, resolve } from 'node:path';
import { MplayerError } from '../../../../store/error.ts';
import type { ExtraRepository } from '../../../config/config.ts';

/** A `repository:` line for pacman. */
export interface ExtraSource {
  name: string;
  /** As in a mirrorlist. Absent for a repository of the distribution's own mirror. */
  server?: string;
  keyring?: string;
  unsigned: boolean;
}

/** Reads `NAME [URL] [signed-by=FILE | trusted=yes]`. */
export function parseExtraSource({ words, where }: ExtraRepository): ExtraSource {
  const bare = words.map((word) => word.replace(/^\[|\]$/g, '')).filter(Boolean);
  const keyring = bare.find((word) => word.startsWith('signed-by='))?.slice('signed-by='.length);
  const [name = '', server, ...rest] = bare.filter((word) => !/^(signed-by=.|trusted=(yes|no)$)/.test(word));
  const isName = /^\w[\w.+-]*$/.test(name) && !['options', 'local'].includes(name);
  if (!isName || rest.length > 0 || (server && !(/^(https?|file):/.test(server) && URL.canParse(server)))) {
    throw new MplayerError('bad-config', `${where}: this is not a pacman repository`, {
      hint: 'Write a name such as multilib, or NAME URL [signed-by=FILE], after the release.',
      usage: true,
    });
  }
  return {
    name,
    server: server && new URL(server).href.replace(/\/+$/, ''),
    keyring: keyring && resolve(dirname(where), keyring),
    unsigned: bare.includes('trusted=yes'),
  };
}
