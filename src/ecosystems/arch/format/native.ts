/** Builds with the PKGBUILD's own functions, on the project's source. */
import { FILES } from '../../../../layers/sandbox/job.ts';
import type { Project } from '../../../project/project.ts';
import type { BuildAction } from '../../../contracts/format.ts';
import { assignments, pick } from './assignments.ts';
import { ARCH_ENV, MAKEPKG, PACKAGE_ENDING } from './makepkg.ts';
import type { Pkgbuild } from './read-pkgbuild.ts';
import { sideFiles } from './side-files.ts';
import { projectSources } from './sources.ts';
import { WORD_LISTS } from './srcinfo.ts';

/**
 * The project is $startdir. $srcdir is elsewhere, so that the project's own src and pkg stay as they are, and gets a
 * copy too: in the folder that an archive would unpack to, or else at its top. A PKGBUILD that goes up from $srcdir to
 * reach the project gets makepkg's own layout. Arguments: pkgbase, the layout, then the folder and its other names.
 */
const SCRIPT = `${MAKEPKG}
cd /project
rm -f PKGBUILD && cp ${FILES}/PKGBUILD .
number=0
while read -r path; do rm -f -- "$path"; cp ${FILES}/$((number++)) "./$path"; done < ${FILES}/side-files
BUILDDIR=/build srcdir=/build/$1/src layout=$2
shift 2
mkdir -p "$srcdir"
case $layout in
  above) BUILDDIR=/project ;;
  top) cp -a . "$srcdir"; folder=. ;;
  folder) cp -a . "$srcdir/$1"; folder=$1 ;;
esac
for name; do [ -e "$srcdir/$name" ] || ln -s "$folder" "$srcdir/$name"; done
chown -hR 65534:65534 /project /build
run_makepkg --skippgpcheck
deliver
`;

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
  // pkgver() asks version control, whose folders are not part of the source.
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
