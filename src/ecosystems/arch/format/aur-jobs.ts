/** The jobs that read and build a snapshot from the AUR. They run it unchanged. */
import { FILES, type Job } from '../../../../layers/sandbox/job.ts';
import { ANSWER } from '../../../contracts/format.ts';
import type { AurRecipe } from './aur-client.ts';
import { ARCH_ENV, MAKEPKG } from './makepkg.ts';

const UNPACK = `${MAKEPKG}
mkdir -p /project /build /sources && cd /project
bsdtar -xf ${FILES}/snapshot --strip-components=1 --no-same-owner
chown -hR 65534:65534 /project /build /sources
SRCDEST=/sources BUILDDIR=/build
`;

/** Each job has the sources in /sources. Their checksums are checked; the keys for their signatures are not known. */
const SCRIPTS = {
  read: `${UNPACK}run_makepkg --printsrcinfo > ${ANSWER}`,
  fetch: `${UNPACK}run_makepkg --verifysource --skippgpcheck\nchown -hR 0:0 /sources`,
  build: `${UNPACK}run_makepkg --holdver --skippgpcheck --nocheck\ndeliver`,
};

export function aurJob(what: keyof typeof SCRIPTS, { snapshot }: AurRecipe, carch: string): Job {
  // makepkg's checks of the file are slow, and are for its author.
  const env = { ...ARCH_ENV, CARCH: carch, MAKEPKG_LINT_PKGBUILD: '0' };
  return { script: SCRIPTS[what], env, files: { snapshot: { base64: snapshot } } };
}
