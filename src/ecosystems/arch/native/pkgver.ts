/** The version that a PKGBUILD's pkgver() works out. */
import type { Inspector } from '../../../contracts/inspector.ts';
import { script } from '../../../contracts/script.ts';
import type { Project } from '../../../project/project.ts';
import { requirementsIn } from '../syntax/dependencies.ts';
import { ARCH_ENV } from '../syntax/makepkg.ts';
import pkgverScript from './pkgver.sh';
import { projectSources } from '../syntax/sources.ts';
import type { Srcinfo } from '../syntax/srcinfo.ts';

/** Runs it on the project, which is a checkout. Throws when it fails. */
export async function computedVersion(
  project: Project,
  inspector: Inspector,
  { path, text, base, packages }: Srcinfo & { path: string; text: string },
  carch: string,
): Promise<string> {
  const names = packages.flatMap(({ pkgname }) => pkgname ?? []);
  const { folders } = projectSources(base, names, (file) => project.has(file));
  const args = [...folders, base.pkgbase![0]!, `${base.pkgbase![0]}-${base.pkgver![0]}`];
  const ask = async (on: Inspector, more = {}): Promise<string> => {
    const env = { ...ARCH_ENV, CARCH: carch, ...more };
    const job = { script: script(pkgverScript), args, env, files: { PKGBUILD: text } };
    return (await on.query(`the version from pkgver() in ${path}`, job, { source: true, git: true })).trim();
  };
  const version = await ask(inspector);
  if (version !== '#lacking') return version;
  const optional = requirementsIn([...(base.makedepends ?? []), ...(base.depends ?? [])], path);
  return ask(await inspector.withPackages({ required: [], optional }), { EQUIPPED: '1' });
}
