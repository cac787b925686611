import type { Bytes } from '../../../layers/tree/entry.ts';
import type { Files } from '../../project/review/files.ts';
import { upTo, within, type State, type Traces } from '../../project/review/traces.ts';

function debhelperState(path: Bytes, files: Files): State | undefined {
  const folder = upTo(path, /^([^/]+)/);
  if (!files.has(`${folder}/rules`)) return undefined;
  const packages = [...files.head(`${folder}/control`).matchAll(/^Package:\s*([a-z0-9][a-z0-9+.-]+)/gim)]
    .map(([, name]) => name!)
    .filter((name) => !/^(source|patches|tests|upstream|po)$/.test(name) && !files.has(`${folder}/${name}`));
  return {
    paths: [
      path,
      ...within(folder, ['.debhelper', 'files', 'tmp', 'autoreconf.before', 'autoreconf.after', ...packages]),
    ],
  };
}

/** debhelper prints all of config.log after a failure, with every error that a check provoked on purpose. */
function withoutNoise(log: string): string {
  const [start, end] = [log.indexOf('==> config.log <=='), log.lastIndexOf('\nconfigure: exit ')];
  return start >= 0 && end > start ? log.slice(0, start) + log.slice(end) : log;
}

export const traces: Traces = {
  log: {
    error: [
      ['missing-debhelper-addon', /^dh: error: unable to load addon ([\w-]+)/],
      ['not-installed', /^dh_install: warning: Cannot find \(any matches for\) "([^"]+)"/],
      ['not-packaged', /^dh_missing: error: missing files/],
      ['upstream-changed', /^dpkg-source: info: local changes detected/, { next: /^ [^/]+\/(.+)/ }],
      ['upstream-changed', /^dpkg-source: error: cannot represent change to (?!debian\/)([^:]+):/],
      ['install-script', /^dpkg: error processing (?:package|archive) (\S+)/],
    ],
    trailer: /^(?:dh\w*|dpkg-[a-z]+): error: /,
    newPhase: /^ {3}dh_\w+|^ +debian\/rules \w/,
    unfinished: /the modified files are:$/,
    withoutNoise,
  },
  packaging: /^(debian|ubuntu)\d*\/rules$/i,
  lists: /^(debian|ubuntu)\d*\/((source\/|tests\/)?[^/]+|patches\/[^/]*series)$/i,
  isExact: (files) =>
    files.has('debian/rules') &&
    /^Source:/im.test(files.head('debian/control')) &&
    !/^Version:/im.test(files.head('debian/control')),
  picks: /\bdh[ \t]+["$]|dh_auto_|\/cdbs\//,
  states: [
    {
      sign: /^(debian|ubuntu)\d*\/(files$|debhelper-build-stamp$|\.debhelper\/|[^/]+\.(substvars|debhelper|debhelper\.log)$|[^/]+\/DEBIAN\/md5sums$)/i,
      find: debhelperState,
    },
    {
      sign: /^debian\/tmp\//,
      find: (_, files) => (/\bdh[ _]/.test(files.head('debian/rules')) ? { paths: ['debian/tmp'] } : undefined),
    },
  ],
};
