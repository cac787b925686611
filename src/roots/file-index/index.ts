/** Finds the package that has a file. The distribution's lists of files are fetched when first needed, once for each package index. */
import fs from 'node:fs';
import { join } from 'node:path';
import { recipeOf } from '../../../layers/work/recipe.ts';
import type { Made } from '../../../layers/work/seal.ts';
import type { Work } from '../../../layers/work/work.ts';
import { MplayerError } from '../../../store/error.ts';
import type { Need } from '../../contracts/need.ts';
import { made } from '../../engine/planned.ts';
import type { FormatRole } from '../../engine/refs.ts';
import type { Steps } from '../../engine/steps.ts';
import { withIndex, type IndexedRoot } from '../package-index.ts';
import { managerContext, toolsOf, type Root } from '../root.ts';
import { choose, type Choice } from './choose.ts';
import { rowsOf } from './table.ts';

/** Raise it when the table would get other lines. */
const TABLE_FORMAT = 1;

/** A longer line of a list is passed over. */
const MAX_LINE = 1 << 16;

export type FileIndex = (need: Need, loosely?: boolean) => Choice | undefined;

async function makeTable(steps: Steps, root: IndexedRoot, work: Work): Promise<Made> {
  if (steps.session.offline) {
    throw new MplayerError(
      'offline',
      `Missing from the store, and --offline forbids fetching it: the index of files of ${steps.name}`,
      { hint: 'Run `mplayer lock` or a build once with the network.' },
    );
  }
  steps.emit({ type: 'activity', text: `fetching the index of files of ${steps.name}` });
  const tree = fs.mkdtempSync(join(work.folder, 'files'));
  const table = join(tree, 'table');
  fs.writeFileSync(table, '\n');
  for await (const list of root.platform.manager.listFiles(work, managerContext(steps, root), root.index)) {
    let rest = '';
    for await (const chunk of list) {
      work.signal?.throwIfAborted();
      const text = rest + chunk.toString('latin1');
      const end = text.lastIndexOf('\n') + 1;
      fs.appendFileSync(table, rowsOf(text.slice(0, end)), 'latin1');
      rest = text.slice(end, end + MAX_LINE);
    }
  }
  return { tree, epoch: 1 };
}

async function open(steps: Steps, given: Root): Promise<FileIndex> {
  const root = await withIndex(steps, given);
  const layer = await steps
    .aside()
    .step({
      role: 'files' as FormatRole,
      kind: 'source',
      recipe: recipeOf('index', [], { filesOf: root.index.key, format: TABLE_FORMAT }),
      reads: toolsOf(root),
      make: (work) => makeTable(steps, root, work),
    });
  const table = fs.readFileSync(join(made(layer).path, 'table'));
  if (table.length === 1)
    steps.warn(`the repositories of ${steps.name} have no index of files, so no package can be found by a file`);
  return (need, loosely = false) => choose(table, need, loosely);
}

const opened = new WeakMap<Steps, FileIndex>();

export async function fileIndexOf(steps: Steps, root: Root): Promise<FileIndex> {
  if (!opened.has(steps)) opened.set(steps, await open(steps, root));
  return opened.get(steps)!;
}
