import type { Traces } from '../../project/review/traces.ts';

export const traces: Traces = {
  packaging: /^((rpm|rpmbuild)\/)?(SPECS\/)?[^/]+\.specs?$/i,
  asksGit: /%\{?\??auto(release|changelog)\b/,
  isExact: (files) => /^(SHA\d+|MD5) \(/.test(files.head('sources')),
  log: {
    error: [
      [
        'not-installed',
        /^error: (?:File|Directory) not found(?: by glob)?: (?:\S*?\/BUILDROOT(?:\/[^/]+-[^/]+)?)?(\/.*)/,
      ],
      ['not-packaged', /^error: Installed \(but unpackaged\) file/],
      ['install-script', /^error: %\w+\((\S+)\) scriptlet failed/],
    ],
    trailer: /^error: Bad exit status/,
    newPhase: /^Executing\(%\w+\)/,
  },
};
