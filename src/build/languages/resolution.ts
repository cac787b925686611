/** What no lock file of the project's own decides is resolved once. Like a source's pin, it lasts as long as the index. */
import fs from 'node:fs';
import { join } from 'node:path';
import { canonicalJson, keyOf, recipeOf } from '../../../layers/work/recipe.ts';
import { digestOf } from '../../../store/digest.ts';
import { listFolder, lstat } from '../../../store/files.ts';
import type { Texts, Unlocked } from '../../contracts/language.ts';
import { LOCK_FILE } from '../../project/left-out.ts';
import { outOfDate } from '../../roots/follow-lock.ts';
import type { LockedResolution } from '../../roots/lock-file.ts';
import { withIndex } from '../../roots/package-index.ts';
import { digestsOf, type Site } from './site.ts';
import { idOf } from './uses.ts';

const MAX_BYTES = 8 << 20;

export const textsOf = ({ files }: LockedResolution): Texts =>
  Object.fromEntries(Object.entries(files).map(([name, lines]) => [name, lines.join('\n')]));

async function resolveNow(
  site: Site,
  unlocked: Unlocked,
  previous?: LockedResolution,
): Promise<LockedResolution['files']> {
  const { steps } = site.run;
  const [{ notInStore, runOnline }, { withWork }] = [
    await import('./online.ts'),
    await import('../../../layers/work/work.ts'),
  ];
  if (steps.session.offline) throw notInStore(`the versions to use, since ${unlocked.why}`);
  steps.emit({ type: 'activity', text: `resolving the ${site.language.title} dependencies` });
  return withWork(steps.store, steps.hooks('the resolution'), async (work) => {
    const what = `resolve the ${site.language.title} dependencies`;
    const output = await runOnline(site, work, unlocked, what, { previous: previous && textsOf(previous) });
    const names = listFolder(output).filter((name) => {
      // A symlink would lead to the host.
      const stats = lstat(join(output, name))!;
      return stats.isFile() && stats.size <= MAX_BYTES && /^\w[\w.-]*$/.test(name);
    });
    return Object.fromEntries(
      names.sort().map((name) => [name, fs.readFileSync(join(output, name), 'utf8').split('\n')]),
    );
  });
}

export async function resolution(site: Site, unlocked: Unlocked): Promise<LockedResolution> {
  const { steps, project, empty } = site.run;
  const name = `${idOf(site.use)} ${unlocked.name}`;
  const inputs = digestOf(canonicalJson([digestsOf(unlocked.files), unlocked.job.args, unlocked.job.files?.wanted]));
  const locked = empty.lock?.target.resolved?.find((one) => one.name === name);
  if (locked?.inputs === inputs) return locked;
  if (empty.lock) {
    const why = `${unlocked.why}, and ${LOCK_FILE} ${locked ? 'has versions for other manifests' : 'has no versions in its place'}`;
    if (empty.lock.strict) throw outOfDate(why);
    steps.warn(`${why}. \`mplayer lock\` records them.`);
  }

  const index = (await withIndex(steps, site.root)).index.key;
  const key = keyOf(recipeOf('resolution', [], { folder: project.folder, name, index }));
  steps.hold(key);
  const known = steps.store.memo<LockedResolution>(key);
  if (known?.inputs === inputs) return known;
  const files = await steps.fetch(`${unlocked.why}, and nothing is resolved yet`, () =>
    resolveNow(site, unlocked, known ?? locked),
  );
  steps.store.putMemo(key, { name, inputs, files });
  steps.emit({
    type: 'notice',
    text: `${unlocked.why}, so the versions were resolved now. They stay until \`mplayer update\`, and \`mplayer lock\` records them`,
  });
  return { name, inputs, files };
}
