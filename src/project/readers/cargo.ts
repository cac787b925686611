import { at, folderOf, foldersTo, textOf, type Table } from '../manifests.ts';
import { tomlIfAny, tomlIn } from '../toml.ts';
import type { FileReader } from './fields.ts';

/** A key of `[package]`, which may say that it is inherited from the workspace's manifest. */
export function packageValue(manifest: Table, workspace: Table, key: string): unknown {
  const isInherited = !manifest.package || at(manifest, 'package', key, 'workspace');
  return isInherited ? at(workspace, 'workspace', 'package', key) : at(manifest, 'package', key);
}

export const cargoToml: FileReader = {
  files: /^Cargo\.toml$/,
  read(path, { tree }) {
    const manifest = tomlIn(tree, path);
    const above = foldersTo(folderOf(path)).map((folder) => tomlIfAny(tree, `${folder}Cargo.toml`));
    const workspace = above.findLast((one) => one.workspace) ?? manifest;
    const value = (key: string): string | undefined => textOf(packageValue(manifest, workspace, key));
    return {
      name: value('name'),
      version: value('version'),
      summary: value('description'),
      // Before SPDX expressions, a slash stood for a choice.
      license: value('license')?.replace(/ ?\/ ?/g, ' OR '),
      homepage: [value('homepage'), value('repository')],
    };
  },
};
