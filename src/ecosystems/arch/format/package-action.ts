/** Wraps /install_root in a package, by a PKGBUILD that holds the project's metadata and nothing of its code. */
import type { Action } from '../../../contracts/format.ts';
import { script } from '../../../contracts/script.ts';
import adjust from '../../../installed/adjust.sh';
import { PIECES } from '../../../installed/pieces.ts';
import { assignments, pick } from './assignments.ts';
import { ARCH_ENV, MAKEPKG } from './makepkg.ts';
import packageFunctions from './package-functions.sh';
import packageScript from './package.sh';
import type { Variables } from './srcinfo.ts';

const KEPT = [
  ...['pkgbase', 'pkgname', 'epoch', 'pkgver', 'pkgdesc', 'url', 'arch', 'license', 'groups', 'backup', 'options'],
  ...['depends', 'makedepends', 'checkdepends', 'optdepends', 'provides', 'conflicts', 'replaces'],
];

const SCRIPT = script(MAKEPKG, adjust, packageScript);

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
      files: { ...files, PKGBUILD: text + script(packageFunctions) },
    },
    output: 'output',
    facts: { revision },
    completion: {
      inputs: PIECES,
      run: async (root, built) => (await import('./complete.ts')).complete(root, built, files.install ?? ''),
    },
  };
}
