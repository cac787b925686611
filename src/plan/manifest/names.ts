/** What the names, paths and texts of mplayer.toml may be. */
import type { Located } from '../settings.ts';
import { text, then, type Kind } from './kinds.ts';

export const LINES = /^[^\0]+$/;
export const INSIDE = /^(?!\/|(.*\/)?\.\.(\/|$))[^\p{Cc}]+$/u;
export const ABSOLUTE = /^\/(?!(.*\/)?\.\.(\/|$))[^\p{Cc}]+$/u;
export const SECTION_NAME = /^([a-z-]+\/)?[a-z][a-z0-9-]*$/;
export const ACCOUNT = /^[a-z_][a-z0-9_-]{0,30}$/;

export const NAMES = {
  file: { pattern: INSIDE, what: 'a file of the project', hint: 'Name it from the top folder, without "..".' },
  path: {
    pattern: ABSOLUTE,
    what: 'a path in the package',
    hint: 'Write it from the root, in quotes: "/usr/bin/app".',
  },
  service: { pattern: /^\w[\w.-]{0,99}$/, what: "a service's name", hint: 'Use letters, digits, - and _.' },
  package: {
    pattern: /^([a-z0-9]|\$\{name\})[a-z0-9+.-]{1,127}$/,
    what: "a package's name",
    hint: 'Use two or more of a-z, 0-9, +, . and -.',
  },
  account: { pattern: ACCOUNT, what: "an account's name", hint: 'Use a-z, 0-9, - and _.' },
  variable: {
    pattern: /^(?!MPLAYER_)[A-Za-z_]\w*$/,
    what: "a variable's name",
    hint: 'Use letters, digits and _, and do not start with MPLAYER_.',
  },
};

export const words = (kind: Kind<Located[]>): Kind<string[]> => then(kind, (items) => items.map((item) => item.text));
export const located = (kind: Kind<string>): Kind<Located> => then(kind, (read, { line }) => ({ text: read, line }));
export const account = text('backup', "an account's name", ACCOUNT);
export const place = text('/etc/app/', 'a path from the root', ABSOLUTE);
