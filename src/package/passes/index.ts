/** The one list of passes, in the order in which they run. */
import type { Changed } from '../../events.ts';
import { apply } from '../apply.ts';
import type { Lack } from '../lacks.ts';
import type { Tree } from '../tree.ts';
import { bundled, caches, emptyFolders, libtool, staticLibraries, volatile } from './clutter.ts';
import { completionFolders, completions } from './completions.ts';
import { compress, documents, licence } from './documents.ts';
import { exclude, files } from './files.ts';
import { destdir, folders, links, mergedUsr, usrLocal } from './folders.ts';
import { desktop, units } from './integration.ts';
import { manuals } from './manuals.ts';
import { modes, owners } from './modes.ts';
import type { Context, Pass } from './pass.ts';
import { interpreters, libraries, processors, startPaths, strip } from './programs.ts';
import { python } from './python.ts';
import { soundness, state, unitAccounts } from './soundness.ts';
import { thirdParty } from './third-party.ts';

const EXTRAS = [manuals, completions, desktop, units];

export const PASSES: Pass[] = [
  ...[files, destdir, mergedUsr, usrLocal, folders, completionFolders, ...EXTRAS, exclude],
  ...[volatile, python, caches, libtool, staticLibraries, bundled, emptyFolders],
  ...[links, startPaths, interpreters, modes, owners, libraries, processors, strip],
  ...[state, unitAccounts, soundness],
  ...[documents, licence, thirdParty, compress],
];

export interface Passed {
  tree: Tree;
  changes: Changed[];
  warnings: string[];
  lacks: Lack[];
}

export function runPasses(first: Tree, context: Context, passes = PASSES): Passed {
  const { origin, skipped, asked } = context.project;
  const passed: Passed = { tree: first, changes: [], warnings: [], lacks: [] };
  let wasHeld = false;
  for (const pass of passes) {
    const isUsual = pass.scope === 'all' || (pass.scope === 'inferred' && origin !== 'file');
    if (skipped.includes(pass.name) || !(isUsual || asked.includes(pass.name))) continue;
    const findings = [...pass.run(passed.tree, context)];
    const changes = findings.filter((one) => one.action !== 'warn' && one.action !== 'lack');
    const { tree, changed, isHeld = false } = apply(passed.tree, pass.name, changes);
    passed.tree = tree;
    passed.changes = passed.changes.concat(changed);
    passed.warnings.push(...findings.flatMap((one) => (one.action === 'warn' ? one.text : [])));
    passed.lacks = passed.lacks.concat(findings.flatMap((one) => (one.action === 'lack' ? one.lack : [])));
    wasHeld ||= isHeld;
  }
  if (!wasHeld || passed.changes.length === 0) return passed;
  // A later pass may have removed the link that held something.
  const again = runPasses(
    passed.tree,
    context,
    PASSES.filter((pass) => ![files, ...EXTRAS, exclude].includes(pass)),
  );
  return {
    ...again,
    changes: [...passed.changes, ...again.changes],
    warnings: [...new Set([...passed.warnings, ...again.warnings])],
  };
}
