import { posix } from 'node:path';
import type { Embedded } from '../../contracts/rule.ts';
import { folderOf, foldersTo } from '../../project/manifests.ts';
import { ASIDE, type SourceView } from '../../project/source-view.ts';
import { captures } from '../run-time/sightings.ts';

/** rust-embed's, include_dir's and their kin's folders are from the crate's, as is what follows Cargo's variable. */
const FROM_CRATE =
  /#\[folder ?= ?"([^"]{1,200})"|\b(?:include_dir!|embed_assets!|resource_dir)\(\s{0,80}"([^"]{1,200})"|\binclude_(?:str|bytes)!\(\s{0,80}concat!\(\s{0,80}env!\("CARGO_MANIFEST_DIR"\),\s{0,80}"([^"]{1,200})"/g;
const FROM_FILE = /\binclude_(?:str|bytes)!\(\s{0,80}"([^"]{1,200})"/g;

export function embedsIn(source: SourceView, top: string): Embedded[] {
  return source
    .matching(/\.rs$/)
    .filter((path) => path.startsWith(top) && !ASIDE.test(path))
    .flatMap((from) => {
      const code = source.text(from).replace(/^[ \t]*\/\/.*/gm, '');
      const crate = foldersTo(folderOf(from)).findLast((folder) => source.has(`${folder}Cargo.toml`)) ?? top;
      return [
        ...captures(code, FROM_CRATE).map((path) => posix.join(crate, '.', path.replace('$CARGO_MANIFEST_DIR', '.'))),
        ...captures(code, FROM_FILE).map((path) => posix.join(from, '..', path)),
      ].flatMap((path) => (path.includes('$') ? [] : { from, path: path.replace(/\/$/, '') }));
    });
}
