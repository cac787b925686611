/** The places where a project without a manifest keeps its version. */
import { basename } from 'node:path';
import { ASIDE } from '../source-view.ts';
import { expanded, type FileReader } from './fields.ts';

/** What such files say of themselves is near their start. */
const HEAD = 40_000;

const IN_CODE =
  /^[ \t]*(?:#[ \t]*define[ \t]+|(?:my|our|readonly|declare -r|export) \$?)?(?:(?:PROG(?:RAM)?|APP|PACKAGE|SCRIPT)_?)?_{0,2}version_{0,2}[ \t=:]+["']?v?(\d+\.[\w.+-]+)/im;
const IN_CHANGELOG = /^[^\n\d]{0,30}?\bv?(\d+(?:\.\d+)+[a-z]?)\b/m;

export const makefile: FileReader = {
  files: /^(GNUm|[Mm])akefile$/,
  read(path, { source }) {
    const values = new Map<string, string>();
    for (const [, name, value] of source
      .text(path)
      .slice(0, HEAD)
      .matchAll(/^(\w+)[ \t]*[:?]?=[ \t]*([^\s#]+)/gm))
      if (!values.has(name!)) values.set(name!, value!);
    const written = values.get('VERSION') ?? '';
    return { version: expanded(written, /\$[({](\w+)[)}]/g, (name) => values.get(name)) ?? written };
  },
};

export const versionFile: FileReader = {
  files: /^(\.tarball-version|(VERSION|version)(\.txt)?)$/,
  read: (path, { source }) => ({ version: /^\S+/.exec(source.text(path))?.[0] }),
};

export const versionInCode: FileReader = {
  files({ source, name }) {
    const own = [name, 'version', '-version', '--version--', '--init--', '--about--', 'main'];
    const stemOf = (path: string): string =>
      basename(path)
        .replace(/\.(c|h|cpp|hpp|py|sh|pl)$/, '')
        .toLowerCase()
        .replaceAll('_', '-');
    const near = source.matching(/^([^/]+\/){0,2}[^/]+$/);
    return near.filter((path) => own.includes(stemOf(path)) && !ASIDE.test(path)).slice(0, 20);
  },
  read: (path, { source }) => ({ version: IN_CODE.exec(source.text(path).slice(0, HEAD))?.[1] }),
};

export const changelog: FileReader = {
  files: /^(NEWS|CHANGE(S|LOG)|HISTORY)(\.\w+)?$/i,
  read: (path, { source }) => ({ version: IN_CHANGELOG.exec(source.text(path).slice(0, 2000))?.[1] }),
};
