/** What no lock file of the project's own decides is resolved once. Like a source's pin, it lasts as long as the index. */
import { canonicalJson, keyOf, recipeOf } from '../../../layers/work/recipe.ts';
import { digestOf } from '../../../store/digest.ts';
import type { Texts, Unlocked } from '../../contracts/language.ts';
import { LOCK_FILE } from '../../project/left-out.ts';
import { outOfDate } from '../../roots/follow-lock.ts';
import type { LockedResolution } from '../../roots/lock-file.ts';
import { withIndex } from '../../roots/package-index.ts';
import { digestsOf, type Site } from './site.ts';
import { idOf } from './uses.ts';

export const textsOf = ({ files }: LockedResolution): Texts =>
  Object.fromEntries(Object.entries(files).map(([name, lines]) => [name, lines.join('\n')]));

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
  const files = await steps.fetch(`${unlocked.why}, and nothing is resolved yet`, async () => {
    const previous = known ?? locked;
    return (await import('./resolve-now.ts')).resolveNow(site, unlocked, previous && textsOf(previous));
  });
  steps.store.putMemo(key, { name, inputs, files });
  steps.emit({
    type: 'notice',
    text: `${unlocked.why}, so the versions were resolved now. They stay until \`mplayer update\`, and \`mplayer lock\` records them`,
  });
  return { name, inputs, files };
}
