/** The guard on what leaves the machine as a package or as a source package. compile/kept-here.ts has that on remote caches. */
import fs from 'node:fs';
import { toText, type Entry } from '../../../layers/tree/entry.ts';
import { keyOf, recipeOf } from '../../../layers/work/recipe.ts';
import { digestOf, type Digest } from '../../../store/digest.ts';
import { MplayerError } from '../../../store/error.ts';
import { NotMade, made } from '../../engine/planned.ts';
import { PROGRAM } from '../../engine/session.ts';
import type { Steps } from '../../engine/steps.ts';
import { IGNORE_FILE } from '../../project/left-out.ts';
import type { Guarded } from '../../project/review/review.ts';
import { digestOfHostFile } from '../../roots/host-files.ts';
import { someOf } from '../../text/words.ts';
import type { Run } from '../run.ts';
import type { Shipment } from './files.ts';

/** Lists of files, worded. */
interface Findings {
  others: string;
  secrets: string[];
}

const nameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

/** Those that are among the shipped files, under any name. Content that other files have too tells nothing by itself. */
export function shippedOf(guarded: Guarded[], shipped: Pick<Entry, 'path' | 'content'>[]): Guarded[] {
  const contents = new Set(shipped.map(({ content }) => content));
  const named = new Set(shipped.map(({ path, content }) => `${content} ${nameOf(path)}`));
  contents.delete(digestOf(''));
  return guarded.filter(
    ({ path, content, twin }) => contents.has(content) && (!twin || named.has(`${content} ${nameOf(path)}`)),
  );
}

async function inPackages(steps: Steps, shipment: Shipment, guarded: Guarded[]): Promise<Guarded[]> {
  const secrets = guarded.filter(({ secret }) => secret);
  const { entries, traced } = await (await import('./files.ts')).lookInto(steps, shipment, secrets);
  return [...new Set([...shippedOf(guarded, entries), ...traced])];
}

async function findingsOf(found: Guarded[], archives: string[]): Promise<Findings> {
  const isAsked = archives.length > 0 && found.some(({ secret }) => secret);
  const released = isAsked ? await (await import('./files.ts')).contentsOf(archives) : new Set<Digest>();
  const pathsOf = (secrets: boolean): string[] =>
    found
      .filter(({ secret = false, content }) => secret === secrets && !released.has(content))
      .map(({ path }) => toText(path));
  return { others: someOf(pathsOf(false), 20), secrets: pathsOf(true) };
}

/** Warns of each ignored file that would leave, and throws for a secret. A source package has the whole source. */
export async function guard(run: Run, shipment: Shipment, what: 'package' | 'source package'): Promise<void> {
  const { steps } = run;
  const { description, built, packages } = shipment;
  const { guarded: list } = await run.scan();
  if (!list || description instanceof NotMade) return;
  const { archives = [] } = description;
  const inputs = { what, list, archives: archives.map((file) => digestOfHostFile(steps, file)), program: PROGRAM };
  const key = keyOf(recipeOf('shipped', [built, packages].map(made), inputs));
  steps.hold(key);
  let findings = await steps.recall<Findings>(key, false);
  if (!findings) {
    const guarded = JSON.parse(fs.readFileSync(steps.store.blobPath(list), 'utf8')) as Guarded[];
    findings = await findingsOf(what === 'package' ? await inPackages(steps, shipment, guarded) : guarded, archives);
    steps.store.putMemo(key, findings);
  }
  const { others, secrets } = findings;
  if (others)
    steps.warn(
      `in the ${what}, though git ignores them: ${others}. In ${IGNORE_FILE}, PATH leaves a file out and !PATH confirms it`,
    );
  if (secrets.length === 0) return;
  throw new MplayerError(
    'secret-shipped',
    `The ${what} would hold what git does not track and looks like a secret: ${someOf(secrets, 20)}`,
    { hint: `Add the line /${secrets[0]} to ${IGNORE_FILE} to leave it out, or !/${secrets[0]} to ship it.` },
  );
}
