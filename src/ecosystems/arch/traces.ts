import { folderOf } from '../../project/review/files.ts';
import type { Traces } from '../../project/review/traces.ts';

export const traces: Traces = {
  log: {
    error: [['wrong-checksum', /^ {4}(\S+) \.\.\. FAILED$/]],
    trailer: /^==> ERROR: /,
    newPhase: /^==> Starting \w+\(\)/,
  },
  packaging: /^PKGBUILD$/i,
  asksGit: /\bgit\s+(-[Cc]\s+\S+\s+)*(submodule|cherry-pick|revert|config|am|checkout|clean|reset)\b/,
  states: [
    {
      sign: /^pkg\/[^/]+\/\.PKGINFO$/,
      find: (path, files) => (files.has('PKGBUILD') ? { paths: [folderOf(path)] } : undefined),
    },
  ],
};
