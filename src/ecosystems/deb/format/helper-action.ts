/** Follows a build with what the files of the debian folder ask for. */
import type { BuildAction } from '../../../contracts/format.ts';
import { script } from '../../../contracts/script.ts';
import warn from '../../../rules/warn.sh';
import type { DebianFolder } from './debian-folder.ts';
import helperFiles from './helper-files.sh';

export function withHelperFiles(build: BuildAction, name: string, { lists, placed }: DebianFolder): BuildAction {
  if (lists.length + placed.length === 0) return build;
  const files = {
    ...build.job.files,
    'rule.sh': build.job.script,
    'helper.name': `${name}\n`,
    'helper.lists': lists.map(({ kind, file }) => `${kind} ${file}\n`).join(''),
    'helper.placed': placed.map(({ mode, path }) => `${mode} ${path}\n`).join(''),
    ...Object.fromEntries(lists.map(({ kind, content }) => [`helper.${kind}`, content])),
    ...Object.fromEntries(placed.map(({ content }, number) => [`helper.${number}`, content])),
  };
  return { ...build, job: { ...build.job, script: script(warn, helperFiles), files } };
}
