import { folderOf } from '../../project/review/files.ts';
import type { Traces } from '../../project/review/traces.ts';

export const traces: Traces = {
  packaging: /^PKGBUILD$/i,
  asksGit: /\bgit\s+(-[Cc]\s+\S+\s+)*(submodule|cherry-pick|revert|config|am|checkout|clean|reset)\b/,
  states: [
    {
      sign: /^pkg\/[^/]+\/\.PKGINFO$/,
      find: (path, files) => (files.has('PKGBUILD') ? { paths: [folderOf(path)] } : undefined),
    },
  ],
};
