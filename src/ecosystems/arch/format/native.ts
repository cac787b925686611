/** Builds with the PKGBUILD's own functions, on the project's source. */
import type { BuildAction } from '../../../contracts/format.ts';
import { script } from '../../../contracts/script.ts';
import type { Project } from '../../../project/project.ts';
import { assignments, pick } from './assignments.ts';
import { ARCH_ENV, MAKEPKG, PACKAGE_ENDING } from './makepkg.ts';
import nativeScript from './native.sh';
import type { Pkgbuild } from './read-pkgbuild.ts';
import { sideFiles } from './side-files.ts';
import { projectSources } from './sources.ts';
import { WORD_LISTS } from './srcinfo.ts';

const SCRIPT = script(MAKEPKG, nativeScript);

/** makepkg reads the file again under fakeroot, and its checks are slow. */
const LINT_ONCE = 'if (( INFAKEROOT )); then lint_pkgbuild() { :; }; fi';

/** Where the functions look for the project when no source stands for it. */
function layoutWithoutSource({ text, base }: Pkgbuild): string[] {
  if (/srcdir\}?"?\/\.\./.test(text) || /\(\)\s*\{\s*cd\s+"?\.\./.test(text)) return ['above'];
  if (base.source?.length) return ['top'];
  const entersName = /\bcd\s+"?(\$\{?srcdir\}?"?\/)?"?\$\{?pkg(name|base)\}?"?(\/|\s|;)/.test(text);
  const name = base.pkgbase![0]!;
  return ['top', `${name}-${base.pkgver![0]}`, ...(entersName ? [name] : [])];
}

export function nativeFileNames({ packages }: Pkgbuild, revision: string, carch: string): string[] {
  return packages.map(
    ({ pkgname, pkgver, arch }) =>
      `${pkgname![0]}-${pkgver![0]}-${revision}-${arch?.includes('any') ? 'any' : carch}${PACKAGE_ENDING}`,
  );
}

export function nativeAction(project: Project, pkgbuild: Pkgbuild, revision: string, carch: string): BuildAction {
  const { base, packages, text, packager } = pkgbuild;
  const names = packages.map(({ pkgname }) => pkgname![0]!);
  const { variables, folders } = projectSources(base, names, (file) => project.has(file));
  const settled = { ...pick(base, ['pkgver', ...WORD_LISTS]), ...variables };
  const folded = Object.keys(settled).map((name) => `${name}_${carch}`);
  // pkgver() has had its say when the file was read.
  const ending = `${LINT_ONCE}\nunset -f pkgver\nunset ${folded.join(' ')}\n${assignments({ ...settled, pkgrel: [revision] })}`;
  const side = packages.flatMap((own) => sideFiles(project, own));
  return {
    job: {
      script: SCRIPT,
      args: [base.pkgbase![0]!, ...(folders.length > 0 ? ['folder', ...folders] : layoutWithoutSource(pkgbuild))],
      env: { ...ARCH_ENV, CARCH: carch, ...(packager ? { PACKAGER: packager } : {}) },
      files: {
        PKGBUILD: `${text.trimEnd()}\n\n${ending}`,
        'side-files': side.map(({ path }) => `${path}\n`).join(''),
        ...Object.fromEntries(side.map((file, number) => [number, file.text])),
      },
    },
    output: 'output',
    facts: { revision },
    sourcePath: 'project',
    resumable: false,
  };
}
