/** Signed packages. They are no layer, since a signature holds its time: each is a blob, kept for the same files and key. */
import fs from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { keyOf, recipeOf } from '../../layers/work/recipe.ts';
import { digestOfFile, type Digest, type Key } from '../../store/digest.ts';
import type { Store } from '../../store/store.ts';
import { handoverOf, type Output } from '../check/packages.ts';
import { SIGNATURE_ENDING, type Signed } from '../contracts/handover.ts';
import type { Steps } from '../engine/steps.ts';
import type { Platform } from '../roots/root.ts';
import { someOf } from '../text/words.ts';
import type { Signer } from './signer.ts';

/** `from` is the unsigned file. */
export async function writeSigned({ bytes, restFrom }: Signed, from: string, to: string): Promise<void> {
  fs.writeFileSync(to, bytes);
  if (restFrom !== undefined)
    await pipeline(fs.createReadStream(from, { start: restFrom }), fs.createWriteStream(to, { flags: 'a' }));
}

async function storeSigned(store: Store, signed: Signed, unsigned: Output[]): Promise<Digest> {
  if (signed.restFrom === undefined) return store.putBlob(signed.bytes);
  const to = store.temporaryPath();
  await writeSigned(signed, unsigned.find(({ name }) => name === signed.name)!.file, to);
  return store.adoptBlob(to, digestOfFile(to));
}

const detachedKey = (signer: Signer, digest: Digest, name: string): Key =>
  keyOf(recipeOf('signature', [], { digest, name, key: signer.publicKey }));

/** The signature that was made beside a package of this content. Another would differ, and be made at every build. */
export function deliveredSignature({ store }: Steps, signer: Signer, file: string, name: string): Buffer | undefined {
  const blob = store.memo<Digest>(detachedKey(signer, digestOfFile(file), name));
  return blob && store.hasBlob(blob) ? fs.readFileSync(store.blobPath(blob)) : undefined;
}

/** The outputs with the signed files in their places, and then the signatures that are files of their own. */
export async function signOutputs(
  steps: Steps,
  platform: Platform,
  signer: Signer,
  unsigned: Output[],
  warns: boolean,
): Promise<Output[]> {
  const { store } = steps;
  const files = unsigned.map(({ name, file }) => [name, digestOfFile(file)] as const);
  const key = steps.heldKey('signed', { files, key: signer.publicKey });
  let blobs = store.memo<[name: string, blob: Digest][]>(key);
  if (!blobs?.every(([, blob]) => store.hasBlob(blob))) {
    const signPackages = await (await handoverOf(platform)).packageSigner();
    blobs = [];
    for (const signed of await signPackages(unsigned, signer.sign))
      blobs.push([signed.name, await storeSigned(store, signed, unsigned)]);
    store.putMemo(key, blobs);
    if (blobs.length > 0) steps.notice(`signed: ${someOf(blobs.map(([name]) => name))}`);
  }
  for (const [, blob] of blobs) steps.hold(blob);
  for (const [name, digest] of files) {
    const [signature, blob] = blobs.find(([other]) => other === name + SIGNATURE_ENDING) ?? [];
    if (!signature) continue;
    const own = detachedKey(signer, digest, signature);
    if (store.memo(own) !== blob) store.putMemo(own, blob);
    steps.hold(own);
  }
  if (blobs.length === 0 && warns)
    steps.warn(
      `--sign-key signs nothing here: ${someOf(unsigned.map(({ name }) => name))} can hold no signature. --repo adds a signed index`,
    );
  const signed = blobs.map(([name, blob]) => ({ name, file: store.blobPath(blob) }));
  return [...new Map([...unsigned, ...signed].map((output) => [output.name, output])).values()];
}
