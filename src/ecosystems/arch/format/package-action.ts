/** Wraps /install_root in a package, by a PKGBUILD that holds the project's metadata and nothing of its code. */
import type { Action } from '../../../contracts/format.ts';
import { script } from '../../../contracts/script.ts';
import adjust from '../../../package/adjust.sh';
import { PIECES } from '../../../package/pieces.ts';
import policyScript from '../../../package/policy.sh';
import { licenceFiles, policyEnv, type Policy } from '../../../package/policy.ts';
import warn from '../../../rules/warn.sh';
import { ARCH_ENV, MAKEPKG } from '../syntax/makepkg.ts';
import { assignments, pick, type Variables } from '../syntax/srcinfo.ts';
import packageFunctions from './package-functions.sh';
import packageScript from './package.sh';

const KEPT = [
  ...['pkgbase', 'pkgname', 'epoch', 'pkgver', 'pkgdesc', 'url', 'arch', 'license', 'groups', 'backup', 'options'],
  ...['depends', 'makedepends', 'checkdepends', 'optdepends', 'provides', 'conflicts', 'replaces'],
];

const SCRIPT = script(MAKEPKG, warn, adjust, policyScript, 'PACKAGE_ENDING=${ENDING-$PACKAGE_ENDING}', packageScript);

export interface Wrapping {
  variables: Variables;
  /** `install` and `changelog`, where there are such. */
  files: Record<string, string>;
  fileName?: string;
  revision: string;
  carch: string;
  packager?: string;
  policy: Policy;
  /** The installed files give its architecture, libraries and configuration, and it is named as Arch names packages. */
  inferred?: boolean;
}

export function packageAction({
  variables,
  files,
  fileName,
  revision,
  carch,
  packager,
  policy,
  inferred,
}: Wrapping): Action {
  const wishes = { strip: policy.strip && !variables.options?.includes('!strip'), carch: inferred ? carch : undefined };
  const kept = pick(variables, KEPT);
  const text = assignments({
    ...kept,
    pkgrel: [revision],
    ...(kept.arch ? { arch: [kept.arch.includes('any') ? 'any' : carch] } : {}),
    backup: (kept.backup ?? []).map((path) => path.replace(/^\/+/, '')),
    // --debug-packages decides.
    options: (kept.options ?? []).filter((option) => option !== 'debug'),
    ...Object.fromEntries(Object.keys(files).map((name) => [name, [name]])),
  });
  return {
    job: {
      script: SCRIPT,
      args: [fileName ?? ''],
      env: {
        ...ARCH_ENV,
        CARCH: carch,
        ...(packager ? { PACKAGER: packager } : {}),
        ...(inferred ? { ENDING: '.pkg.tar.zst' } : {}),
        ...policyEnv(policy),
      },
      files: { ...licenceFiles(policy.licence), ...files, PKGBUILD: text + script(packageFunctions) },
    },
    output: 'output',
    facts: { revision },
    completion: {
      inputs: [PIECES, wishes],
      run: async (root, built) => (await import('./complete.ts')).complete(root, built, files.install ?? '', wishes),
    },
  };
}
