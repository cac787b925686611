/** What a project's packages hold, as far as another project can ask for it. */
import { join } from 'node:path';
import type { Description } from '../../contracts/format.ts';
import type { Planned } from '../../engine/planned.ts';
import { runQuery } from '../../roots/query.ts';
import { layersOf, withOnly, type Root } from '../../roots/root.ts';
import { outputsOf } from '../../stages/outputs.ts';
import { handoverOf } from '../../check/installable.ts';
import type { Run } from '../../stages/run.ts';

export interface Offer {
  name: string;
  provides: string[];
  /** In the package manager's syntax. */
  depends: string[];
  /** Without their first slash. */
  paths: string[];
  /** The package itself. One that is only expected has none. */
  file?: string;
}

/** Reads the answer of a Handover's `contentsJob`. */
function parseContents(text: string, folder: string): Offer[] {
  const offers: Offer[] = [];
  for (const [, kind, value] of text.matchAll(/^(file|name|provides|depends|path) +(\S.*)$/gm)) {
    if (kind === 'file') offers.push({ name: '', provides: [], depends: [], paths: [], file: join(folder, value!) });
    const offer = offers.at(-1)!;
    if (kind === 'name') offer.name = value!;
    if (kind === 'provides' || kind === 'depends') offer[kind].push(value!);
    if (kind === 'path') offer.paths.push(value!.replace(/^\.?\//, ''));
  }
  return offers;
}

export async function offersOf({ steps }: Run, root: Root, packages: Planned): Promise<Offer[]> {
  const { installable, contentsJob } = await handoverOf(root.platform);
  const outputs = (await outputsOf(steps, packages)).filter(({ name }) => installable.test(name));
  if (outputs.length === 0) return [];
  const answer = await runQuery(steps, root.platform, {
    what: 'what the packages hold',
    job: { ...contentsJob, args: outputs.map(({ name }) => name) },
    stack: [...layersOf(withOnly(root, 'base')), packages],
    private: true,
  });
  // A package's own text must not name another file than those.
  const offers = parseContents(answer, join(outputs[0]!.file, '..'));
  return offers.filter(({ file }) => outputs.some((output) => output.file === file));
}

/** The packages that its packaging names, before it is built. */
export function declaredOffers({ makes = [] }: Description): Offer[] {
  return makes.map((name) => ({ name, provides: [], depends: [], paths: [] }));
}

/** Files of the source that are likely to be installed, each at its usual place. */
export async function guessedOffer(run: Run): Promise<Offer> {
  const paths = (await run.scan()).entries.flatMap(({ path }) => {
    if (/(^|\/)(tests?|examples?|vendor|third.?party|deps|extern(al)?)\//.test(path)) return [];
    const [, name, kind] = /([^/]+)\.(h|hpp|pc)(\.in|\.cmake|\.cmakein)?$/.exec(path) ?? [];
    if (!kind) return [];
    if (kind === 'pc') return [`usr/lib/pkgconfig/${name}.pc`];
    return [`usr/include/${path.replace(/^(.*\/)?include\/|^(src|lib)\//, '').replace(/\.in$/, '')}`];
  });
  return { name: 'guess', provides: [], depends: [], paths };
}
