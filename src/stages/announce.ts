/** Tells the user what mplayer inferred: everything the first time, and after that what has changed. */
import { DEFAULT, type Inferred } from '../project/readers/fields.ts';
import { namesInBase, type Root } from '../roots/root.ts';
import type { Run } from './run.ts';

const MOST_SHOWN = 64;

const REMEDY = '`mplayer init FOLDER toml` writes it out to be corrected';

export function announce({ steps, project }: Run, root: Root, inferred: Inferred[]): void {
  const key = steps.heldKey('announced', { folder: project.folder });
  const lines = inferred.map(({ field, value, from }) => {
    const text = value.replace(/\s+/g, ' ');
    return `  ${field.padEnd(11)} ${text.length > MOST_SHOWN ? `${text.slice(0, MOST_SHOWN - 1)}…` : text}  (from ${from})`;
  });
  const told = steps.store.memo<Record<string, string[]>>(key) ?? {};
  const news = lines.filter((line) => !Object.values(told).some((some) => some.includes(line)));
  if (String(told[steps.name]) !== String(lines)) steps.store.putMemo(key, { ...told, [steps.name]: lines });
  const heading = news.length === lines.length ? `no packaging file, so this is inferred. ${REMEDY}:` : 'now inferred:';
  for (const text of news.length > 0 ? [heading, ...news] : []) steps.notice(text);
  const name = inferred.find(({ field }) => field === 'name')?.value;
  if (name && namesInBase(root).includes(name))
    steps.warn(
      `every system has a package named ${name}, and this one would take its place. mplayer.toml can give it another name`,
    );
  const guessed = inferred.filter(({ field, from }) => from === DEFAULT && field !== 'description');
  if (guessed.length > 0)
    steps.warn(
      `nothing tells the ${guessed.map(({ field }) => field).join(', ')}. Set ${guessed.length > 1 ? 'them' : 'it'} in mplayer.toml`,
    );
}
