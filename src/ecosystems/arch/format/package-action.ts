/** Wraps /install_root in a package, by a PKGBUILD that holds the project's metadata and nothing of its code. */
import { FILES } from '../../../../layers/sandbox/job.ts';
import type { Action } from '../../../contracts/format.ts';
import { assignments, pick } from './assignments.ts';
import { ARCH_ENV, MAKEPKG } from './makepkg.ts';
import type { Variables } from './srcinfo.ts';

const KEPT = [
  ...['pkgbase', 'pkgname', 'epoch', 'pkgver', 'pkgdesc', 'url', 'arch', 'license', 'groups', 'backup', 'options'],
  ...['depends', 'makedepends', 'checkdepends', 'optdepends', 'provides', 'conflicts', 'replaces'],
];

/**
 * Where a build may leave word for this step: `variables`, more lines for the PKGBUILD, or `finished`, packages that
 * need no wrapping.
 */
export const NOTES = '/install_root/.mplayer';

/**
 * Owners and modes reach fakeroot through a tar. Ids from 1000 up belong to some machine's users. The variables were
 * checked when they were read, and makepkg's own checks would take longer than the rest of the step.
 */
const FUNCTIONS = `lint_pkgbuild() { :; }
package() {
  bsdtar -xpf /tmp/files.tar -C "$pkgdir"
  chmod 755 "$pkgdir"
  find "$pkgdir" -uid +999 -exec chown -h 0 {} +
  find "$pkgdir" -gid +999 -exec chgrp -h 0 {} +
}
`;

/** Some of Arch's folders are links, and pacman refuses a package that has a folder there. Argument: the file name, where it is not makepkg's. */
const SCRIPT = `${MAKEPKG}
if [ -d ${NOTES}/finished ]; then cp ${NOTES}/finished/* /output; exit; fi
mkdir /tmp/wrap && cp ${FILES}/* /tmp/wrap
if [ -d ${NOTES} ]; then cat ${NOTES}/variables >> /tmp/wrap/PKGBUILD; rm -r ${NOTES}; fi
cd /install_root
for folder in bin sbin lib lib64 usr/sbin usr/lib64; do
  if [ -L /$folder ] && [ -d $folder ] && [ ! -L $folder ]; then
    real=.$(readlink -f /$folder)
    mkdir -p $real && cp -a --no-clobber $folder/. $real && rm -r $folder
  fi
done
# Stripping starts several programs for each file, even where there is nothing to strip.
LC_ALL=C grep -rqaE $'^(\\177ELF|!<arch>)' . || echo 'options+=(!strip)' >> /tmp/wrap/PKGBUILD
bsdtar --numeric-owner -cf /tmp/files.tar .
cd /tmp/wrap
run_makepkg
if [ -n "$1" ]; then install -m 644 /tmp/makepkg/*.pkg.tar* "/output/$1"; else deliver; fi
`;

export interface Wrapping {
  variables: Variables;
  /** `install` and `changelog`, where there are such. */
  files: Record<string, string>;
  fileName?: string;
  revision: string;
  carch: string;
  packager?: string;
}

export function packageAction({ variables, files, fileName, revision, carch, packager }: Wrapping): Action {
  const kept = pick(variables, KEPT);
  const text = assignments({
    ...kept,
    pkgrel: [revision],
    ...(kept.arch ? { arch: [kept.arch.includes('any') ? 'any' : carch] } : {}),
    backup: (kept.backup ?? []).map((path) => path.replace(/^\/+/, '')),
    // The rule built without the flags that a debug package needs.
    options: (kept.options ?? []).filter((option) => option !== 'debug'),
    ...Object.fromEntries(Object.keys(files).map((name) => [name, [name]])),
  });
  return {
    job: {
      script: SCRIPT,
      args: [fileName ?? ''],
      env: { ...ARCH_ENV, CARCH: carch, ...(packager ? { PACKAGER: packager } : {}) },
      files: { ...files, PKGBUILD: text + FUNCTIONS },
    },
    output: 'output',
    facts: { revision },
  };
}
