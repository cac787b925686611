/** What git ignores in a checkout: by the user's list, info/exclude, and each folder's .gitignore. */
import { join, resolve } from 'node:path';
import ignore from 'ignore';
import { toText, type Bytes } from '../../../layers/tree/entry.ts';
import type { HostFiles } from '../host-files.ts';
import { settingIn, type Checkout } from './checkout.ts';

/** Longer lines are passed over. */
const MAX_PATTERN = 1024;

const matcher = (): ignore.Ignore => ignore({ ignorecase: false, allowRelativePaths: true });

/** The list of the user who called sudo, if one did. */
function usersList(host: HostFiles, { top, common }: Checkout): string {
  const { SUDO_UID, HOME = '/root', XDG_CONFIG_HOME } = process.env;
  const accounts = SUDO_UID ? host.text('/etc/passwd').split('\n') : [];
  const home = accounts.map((line) => line.split(':')).find((fields) => fields[2] === SUDO_UID)?.[5] ?? HOME;
  const folder = join(XDG_CONFIG_HOME || join(home, '.config'), 'git');
  const configs = [join(folder, 'config'), join(home, '.gitconfig'), join(common, 'config')];
  const named = settingIn(configs.map((file) => host.text(file)).join('\n'), 'excludesfile');
  return named === undefined ? join(folder, 'ignore') : resolve(top, named.replace(/^~(?=\/)/, home));
}

/** git passes over a pattern that makes no sense. */
function isSound(pattern: string): boolean {
  try {
    matcher().add(pattern.replace(/^!/, '')).test('a');
    return true;
  } catch {
    return false;
  }
}

/** A folder's patterns, as they would be written at the top. */
export function patternsFromTop(text: string, folder: string): string[] {
  const way = folder.replace(/[\\*?[]/g, '\\$&');
  return text
    .replace(/^\uFEFF/, '')
    .split(/\r?\n/)
    .filter((line) => line.length <= MAX_PATTERN && /^(?!#|!?\/? *$)/.test(line))
    .map((line) => {
      const [, not, pattern] = /^(!?)(.*)$/s.exec(line)!;
      return `${not}/${way}${/\/[^ ]/.test(pattern!) ? '' : '**/'}${pattern!.replace(/^\//, '')}`;
    })
    .filter(isSound);
}

/**
 * Tells whether the patterns match a path in the checkout's folder; a folder's ends in a slash. `lists` are the folders
 * below it that have a .gitignore, in the same form.
 */
export function ignoreRules(host: HostFiles, checkout: Checkout, lists: Bytes[]): (path: Bytes) => boolean {
  const { top, common, prefix } = checkout;
  const above = [...prefix.matchAll(/[^/]+\//g)].map(({ index }) => prefix.slice(0, index));
  const folders = [...above, ...lists.map((folder) => prefix + folder)].sort((a, b) => a.length - b.length);
  const rules = matcher();
  // The last pattern that matches decides.
  for (const file of [usersList(host, checkout), join(common, 'info/exclude')])
    rules.add(patternsFromTop(host.text(file), ''));
  for (const folder of folders.map(toText)) {
    if (!folder || !rules.ignores(folder))
      rules.add(patternsFromTop(host.text(join(top, folder, '.gitignore')), folder));
  }
  return (path) => prefix + path !== '' && rules.ignores(toText(prefix + path));
}
