/** A source that lies on the host, outside the project. */
import fs from 'node:fs';
import { keyOf, recipeOf } from '../../../../layers/work/recipe.ts';
import { digestOfFile, hexOf, type Digest } from '../../../../store/digest.ts';
import { MplayerError } from '../../../../store/error.ts';
import type { UpstreamSource } from '../../../contracts/upstream.ts';
import type { Steps } from '../../../engine/steps.ts';
import { isSettled, signatureOf } from '../../../project/host-files.ts';
import { badInput } from '../../../text/read.ts';

/** The file is read only when its size, times or inode have changed. */
export function digestOfHostFile(steps: Steps, file: string): Digest {
  const [real, now] = [fs.realpathSync(file), Date.now()];
  const stats = fs.statSync(real, { bigint: true });
  const key = keyOf(recipeOf('file-sum', [], { file: real, signature: signatureOf(stats) }));
  steps.hold(key);
  const known = steps.store.memo<Digest>(key);
  const digest = known ?? digestOfFile(real);
  if (!known && isSettled(stats, now)) steps.store.putMemo(key, digest);
  return digest;
}

export function withOwnSum(steps: Steps, source: UpstreamSource, file: string): UpstreamSource {
  const sha256 = hexOf(digestOfHostFile(steps, file));
  if (sha256 === (source.sums.sha256 ?? sha256)) return { ...source, sums: { sha256 } };
  throw new MplayerError('upstream-wrong-sum', `${file} is not the ${source.name} that ${source.from} records`, {
    hint: 'Delete that file, so that the recorded one is used, or correct the record.',
  });
}

export function copyHostFile(sha256: string | undefined, file: string, to: string): void {
  fs.copyFileSync(file, to, fs.constants.COPYFILE_FICLONE);
  fs.chownSync(to, 0, 0);
  fs.chmodSync(to, 0o644);
  if (hexOf(digestOfFile(to)) !== sha256)
    throw badInput(file, undefined, 'it changed during the build', 'Build again.');
}
