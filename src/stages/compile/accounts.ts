/** The accounts that a build creates go with its result, because they give its files' owners their names. */
import fs from 'node:fs';
import { join } from 'node:path';
import { readFromStack } from '../../../layers/tree/stack.ts';

/** What useradd and its kin write. */
export const ACCOUNT_FILES = /^(etc\/((passwd|group|g?shadow|sub[ug]id)-?|\.pwd\.lock)$|var\/(spool\/)?mail\/)/;

export function keepAccounts(upper: string, tree: string): void {
  for (const path of ['etc/passwd', 'etc/group']) {
    const content = readFromStack([{ path: upper }], path);
    if (!content) continue;
    fs.mkdirSync(join(tree, 'etc'), { recursive: true });
    fs.writeFileSync(join(tree, path), content);
    fs.chmodSync(join(tree, 'etc'), 0o755);
    fs.chmodSync(join(tree, path), 0o644);
  }
}
