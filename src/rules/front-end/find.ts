/** Finds the web front ends that must be built before a program that embeds them. */
import { posix } from 'node:path';
import type { Embedded } from '../../contracts/rule.ts';
import { folderOf, foldersTo } from '../../project/manifests.ts';
import { ASIDE, type SourceView } from '../../project/source-view.ts';

export interface FrontEnd extends Embedded {
  /** The folder of its package.json, and that of its workspace or else the same. Each is empty, or ends in a slash. */
  folder: string;
  top: string;
}

const LOCK = /^(package-lock\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|yarn\.lock|bun\.lockb?)$/;
const SETTINGS = /^(package\.json|angular\.json|[\w.-]*\.config\.[cm]?[jt]s|build\.[cm]?js)$/;

const within = (source: SourceView, folder: string, name: RegExp): string[] =>
  source.paths.filter((path) => path.startsWith(folder) && name.test(path.slice(folder.length)));

/** Go embeds no empty folder, so projects keep a placeholder there: .gitkeep, a README, or a page that says so. */
function isBuilt(source: SourceView, path: string): boolean {
  const files = within(source, `${path}/`, /^(?!(.*\/)?(\.|README|gitkeep|keep|placeholder))/i);
  return source.has(path) || files.some((one) => one !== `${path}/index.html`);
}

/** The package that has it in its folder, or else the one whose settings name it, or else the only one. */
function builderOf(source: SourceView, packages: string[], { path }: Embedded): string | undefined {
  const names = (folder: string): boolean => {
    const way = posix.relative(folder, path);
    return within(source, folder, SETTINGS).some((file) => source.text(file).includes(way));
  };
  const around = packages.filter((folder) => path.startsWith(folder)).sort((a, b) => b.length - a.length);
  const isAsset = /(^|\/)(dist|build|out|public|static|assets|web\w*|ui|www|front\w*|client)(\/|$)/.test(path);
  const only = packages.length === 1 && isAsset && !source.has(`${path}/index.html`) ? packages[0] : undefined;
  return around.find(Boolean) ?? packages.find(names) ?? (isAsset ? around[0] : undefined) ?? only;
}

export function frontEndsOf(source: SourceView, embedded: Embedded[]): FrontEnd[] {
  const lacking = embedded.filter(({ path }) => !path.startsWith('..') && !isBuilt(source, path));
  const packages = (lacking.length > 0 ? source.matching(/(^|\/)package\.json$/) : [])
    .filter((path) => !ASIDE.test(path) && /"build"\s*:\s*"/.test(source.text(path)))
    .map(folderOf);
  return lacking.flatMap((one) => {
    const folder = builderOf(source, packages, one);
    if (folder === undefined) return [];
    const isWorkspace = (top: string): boolean =>
      /"workspaces"\s*:/.test(source.text(`${top}package.json`)) || source.has(`${top}pnpm-workspace.yaml`);
    const top = within(source, folder, LOCK).length > 0 ? folder : (foldersTo(folder).findLast(isWorkspace) ?? folder);
    return { ...one, folder, top };
  });
}
