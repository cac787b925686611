/** Checks a build's result for files that git ignores. */
import fs from 'node:fs';
import { toText, type Entry } from '../../../layers/tree/entry.ts';
import { keyOf, recipeOf } from '../../../layers/work/recipe.ts';
import { digestOf, type Digest } from '../../../store/digest.ts';
import { MplayerError } from '../../../store/error.ts';
import type { Layer } from '../../../store/store.ts';
import type { Steps } from '../../engine/steps.ts';
import { IGNORE_FILE } from '../../project/left-out.ts';
import type { IgnoredFile } from '../../project/review/review.ts';
import type { Root } from '../../roots/root.ts';
import { someOf } from '../../text/words.ts';

/** Lists of files, worded. */
interface Findings {
  others: string;
  secrets: string[];
}

const nameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

/** Those that are among the shipped files, under any name. Content that other files have too tells nothing by itself. */
export function shippedOf(ignored: IgnoredFile[], shipped: Pick<Entry, 'path' | 'content'>[]): IgnoredFile[] {
  const contents = new Set(shipped.map(({ content }) => content));
  const named = new Set(shipped.map(({ path, content }) => `${content} ${nameOf(path)}`));
  contents.delete(digestOf(''));
  return ignored.filter(
    ({ path, content, twin }) => contents.has(content) && (!twin || named.has(`${content} ${nameOf(path)}`)),
  );
}

/** Warns of each ignored file that is shipped, and throws for a secret. `list` is the review's blob. */
export async function checkShipped(steps: Steps, root: Root, built: Layer, list: Digest): Promise<void> {
  const key = keyOf(recipeOf('shipped', [built], { list }));
  steps.hold(key);
  let findings = await steps.recall<Findings>(key, false);
  if (!findings) {
    const ignored = JSON.parse(fs.readFileSync(steps.store.blobPath(list), 'utf8')) as IgnoredFile[];
    const { shippedFiles } = await import('./files.ts');
    const certain = ignored.some(({ secret }) => secret);
    const found = shippedOf(ignored, await shippedFiles(steps, root, built, certain));
    const pathsOf = (secrets: boolean): string[] =>
      found.filter(({ secret = false }) => secret === secrets).map(({ path }) => toText(path));
    findings = { others: someOf(pathsOf(false), 20), secrets: pathsOf(true) };
    steps.store.putMemo(key, findings);
  }
  const { others, secrets } = findings;
  if (others)
    steps.warn(
      `in the package, though git ignores them: ${others}. In ${IGNORE_FILE}, PATH leaves a file out and !PATH confirms it`,
    );
  if (secrets.length === 0) return;
  throw new MplayerError(
    'secret-shipped',
    `The package would hold what git ignores and looks like a secret: ${someOf(secrets, 20)}`,
    { hint: `Add the line /${secrets[0]} to ${IGNORE_FILE} to leave it out, or !/${secrets[0]} to ship it.` },
  );
}
