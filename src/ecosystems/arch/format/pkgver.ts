/** The version that a PKGBUILD's pkgver() works out. */
import type { Inspector } from '../../../contracts/inspector.ts';
import { script } from '../../../contracts/script.ts';
import type { Project } from '../../../project/project.ts';
import { ARCH_ENV } from './makepkg.ts';
import pkgverScript from './pkgver.sh';
import { projectSources } from './sources.ts';
import type { Srcinfo } from './srcinfo.ts';

export const HAS_PKGVER = /^\s*(function\s+pkgver\b|pkgver\s*\(\s*\))/m;

/** Nothing when there is no such function, or no checkout for it to ask. Empty when it fails. */
export async function computedVersion(
  project: Project,
  inspector: Inspector,
  text: string,
  { base, packages }: Srcinfo,
  carch: string,
): Promise<string | undefined> {
  if (!HAS_PKGVER.test(text) || !(await inspector.asksGit())) return undefined;
  const names = packages.flatMap(({ pkgname }) => pkgname ?? []);
  const { folders } = projectSources(base, names, (file) => project.has(file));
  const own = [base.pkgbase![0]!, `${base.pkgbase![0]}-${base.pkgver![0]}`];
  const args = [...folders, ...own];
  const job = { script: script(pkgverScript), args, env: { ...ARCH_ENV, CARCH: carch }, files: { PKGBUILD: text } };
  return (await inspector.query('pkgver()', job, { source: true, git: true })).trim();
}
