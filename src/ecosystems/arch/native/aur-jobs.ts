/** The jobs that read and build a snapshot from the AUR. They run it unchanged. */
import type { Job } from '../../../../layers/sandbox/job.ts';
import { script } from '../../../contracts/script.ts';
import type { AurRecipe } from './aur-client.ts';
import unpack from './aur-unpack.sh';
import aurScript from './aur.sh';
import linkUpstream from './link-upstream.sh';
import { ARCH_ENV, MAKEPKG } from '../syntax/makepkg.ts';

const SCRIPT = script(MAKEPKG, linkUpstream, unpack, aurScript);

/** `unpack` is only the start of a job. */
export function aurJob(what: 'unpack' | 'read' | 'fetch' | 'build', { snapshot }: AurRecipe, carch: string): Job {
  // makepkg's checks of the file are slow, and are for its author.
  const env = { ...ARCH_ENV, CARCH: carch, MAKEPKG_LINT_PKGBUILD: '0' };
  return { script: what === 'unpack' ? unpack : SCRIPT, args: [what], env, files: { snapshot: { base64: snapshot } } };
}
