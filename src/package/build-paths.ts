/** Takes the build's own folders out of the paths that an ELF file gives to the loader. */
import { splitPath, type Bytes } from '../../layers/tree/entry.ts';
import type { Elf, Tag } from './elf.ts';

const STAGED = '/install_root';

/** They are gone on the installed system, where someone else may be able to make them. */
export const BUILD_FOLDER = /^\/(install_root|project|build|tmp)(\/|$)/;

function searchPathStart(text: Bytes): number {
  let start = 0;
  for (const folder of text.split(':')) {
    if (folder.startsWith(`${STAGED}/`)) return start + STAGED.length;
    if (!BUILD_FOLDER.test(folder)) return start;
    start += folder.length + 1;
  }
  return text.length;
}

/** A library without a soname is recorded by the path that the linker was given. */
function neededStart(text: Bytes, isShipped: (name: Bytes) => boolean): number {
  if (text.startsWith(`${STAGED}/`)) return STAGED.length;
  const [, name] = splitPath(text);
  return (BUILD_FOLDER.test(text) || !/^[/$]/.test(text)) && isShipped(name) ? text.length - name.length : 0;
}

/**
 * Returns the file as it will be, and what to write to make it so. Only the start of a string can be cut off.
 * A search path that has none but the loader's `usual` folders goes altogether.
 */
export function withoutBuildPaths(
  elf: Elf,
  isShipped: (name: Bytes) => boolean,
  usual: Bytes[] = [],
): { elf: Elf; patches: ReturnType<Tag['skip']>[] } {
  const patches: ReturnType<Tag['skip']>[] = [];
  const from = (tag: Tag, start: number): Tag => {
    if (start > 0) patches.push(tag.skip(start));
    return { ...tag, text: tag.text.slice(start) };
  };
  const needed = elf.needed.map((tag) => from(tag, neededStart(tag.text, isShipped)));
  const searchPath = elf.searchPath && from(elf.searchPath, searchPathStart(elf.searchPath.text));
  const isIdle =
    elf.searchPath?.text &&
    searchPath!.text.split(':').every((folder) => usual.includes(folder.replace(/^\/|\/$/g, '')));
  if (isIdle) patches.push(elf.searchPath!.disable());
  return { elf: { ...elf, needed, searchPath: isIdle ? undefined : searchPath }, patches };
}
