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
  isExact: (files) =>
    /sums\w{0,20}=/.test(files.head('PKGBUILD')) && /\b[\da-f]{32,128}\b/.test(files.head('PKGBUILD')),
  states: [
    {
      sign: /^pkg\/[^/]+\/\.PKGINFO$/,
      find: (path, files) => (files.has('PKGBUILD') ? { paths: [folderOf(path)] } : undefined),
    },
  ],
};
