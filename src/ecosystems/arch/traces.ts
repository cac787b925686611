import { folderOf } from '../../project/review/files.ts';
import type { Traces } from '../../project/review/traces.ts';

export const traces: Traces = {
  packaging: /^PKGBUILD$/i,
  states: [
    {
      sign: /^pkg\/[^/]+\/\.PKGINFO$/,
      find: (path, files) => (files.has('PKGBUILD') ? { paths: [folderOf(path)] } : undefined),
    },
  ],
};
