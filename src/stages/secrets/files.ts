/** Lists what a build's result would put on a system. */
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { decompressed } from '../../../layers/tar/decompress.ts';
import { measureTree } from '../../../layers/tar/pack.ts';
import { readTar, type Chunks } from '../../../layers/tar/reader.ts';
import { pathIn, toText, type Entry } from '../../../layers/tree/entry.ts';
import { finishDigest, type Digest } from '../../../store/digest.ts';
import { MplayerError, hasCode } from '../../../store/error.ts';
import { readChunks, readStart } from '../../../store/files.ts';
import type { Layer } from '../../../store/store.ts';
import { withUnpacked, entriesOf } from '../../check/unpack.ts';
import type { Description } from '../../contracts/format.ts';
import { made, type NotMade, type Planned } from '../../engine/planned.ts';
import type { Steps } from '../../engine/steps.ts';
import type { Guarded } from '../../project/review/review.ts';
import { LONGEST_TRACE, tracesOf } from '../../project/secrets.ts';
import type { Root } from '../../roots/root.ts';
import { SOURCE_FOLDER, type Source } from '../source/source.ts';

/** A build's packages, and what they were made of. */
export interface Shipment {
  root: Root;
  source: Source;
  description: Description | NotMade;
  built: Planned;
  packages: Planned;
}

/** The secrets whose traces a file has in it, also when it is compressed. */
async function tracesIn(file: Buffer, traces: Map<Guarded, Buffer[]>): Promise<Guarded[]> {
  const found = new Set<Guarded>();
  async function search(chunks: Chunks): Promise<void> {
    let window = Buffer.alloc(0);
    for await (const chunk of chunks) {
      window = Buffer.concat([window.subarray(-LONGEST_TRACE), chunk]);
      for (const [secret, texts] of traces) if (texts.some((text) => window.includes(text))) found.add(secret);
    }
  }
  await search(decompressed(file)).catch((error: unknown) => {
    // It only starts as a compressed file does.
    if (!hasCode(error, 'bad-tar')) throw error;
    return search(readChunks(file));
  });
  return [...found];
}

/** Lists what would be installed, and finds the `secrets` that a build has put inside other files. */
export async function lookInto(
  steps: Steps,
  { root, source, built, packages }: Shipment,
  secrets: Guarded[],
): Promise<{ entries: Entry[]; traced: Guarded[] }> {
  const [layer] = (await steps.bring([built])) as [Layer];
  const top = join(made(await source.layer()).path, SOURCE_FOLDER);
  const textOf = ({ path }: Guarded): string =>
    readStart(pathIn(top, path), LONGEST_TRACE * 16)
      .toString('latin1')
      .replace(/(?<!\0)\0+$/, '');
  const traces = new Map(
    secrets
      .filter(({ twin }) => !twin)
      .map((one) => [one, tracesOf(textOf(one)).map((text) => Buffer.from(text, 'latin1'))]),
  );
  // A secret is worth the time that it takes to open the finished packages.
  const [opened] = secrets.length > 0 ? await steps.bring([packages]) : [layer];
  const traced: Guarded[] = [];
  const packed = await withUnpacked(steps, root, opened!, async (folder, failure) => {
    if (failure && secrets.length > 0) {
      throw new MplayerError('package-failed', `Cannot unpack the packages to look for secrets: ${failure}`, {
        hint: `List ${toText(secrets[0]!.path)} in .mplayerignore, so that the build does not see it.`,
      });
    }
    const { entries } = await measureTree(folder, steps.session.signal);
    for (const { type, path } of traces.size > 0 ? entries : []) {
      steps.session.signal.throwIfAborted();
      if (type === 'file') traced.push(...(await tracesIn(pathIn(folder, path), traces)));
    }
    return entries;
  });
  return { entries: [...(await entriesOf(steps, layer)), ...(packed ?? [])], traced };
}

/** The digests of the files in some tarballs. */
export async function contentsOf(archives: string[]): Promise<Set<Digest>> {
  const contents = new Set<Digest>();
  for (const file of archives) {
    for await (const [, content] of readTar(decompressed(file))) {
      const hash = createHash('sha256');
      for await (const chunk of content) hash.update(chunk);
      contents.add(finishDigest(hash));
    }
  }
  return contents;
}
