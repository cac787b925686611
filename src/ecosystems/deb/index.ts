/** The Debian family: its distributions, the names of its files, and the traces of its tools in a project or a log. */
import type { Bytes } from '../../../layers/tree/entry.ts';
import { MplayerError } from '../../../store/error.ts';
import { stat } from '../../../store/files.ts';
import { findProgram } from '../../../store/tool.ts';
import type { Config } from '../../config/config.ts';
import type { Ecosystem, HostCheck } from '../../contracts/ecosystem.ts';
import { ANY, fileNames, namePattern, type OutputNames } from '../../project/left-out.ts';
import type { Project } from '../../project/project.ts';
import type { Files } from '../../project/review/files.ts';
import { upTo, within, type State, type Traces } from '../../project/review/traces.ts';
import { isPythonProject } from '../../rules/python/index.ts';

function outputsFor(types: string[]): OutputNames {
  const anyType = `(${types.join('|')})`;
  const delivered = String.raw`-[a-z0-9.+]+_[^_]+-${anyType}[\w.+~]+_[a-z0-9]+\.deb`;
  const native = String.raw`(-dbgsym)?_[^_]+_[a-z0-9]+\.(deb|udeb|ddeb|buildinfo|changes)`;

  function namesFrom(project: Project, folder: string): RegExp[] {
    const control = `${folder}/control`;
    const names = project.matches(control, /^(?:Package|Source)\s*:\s*(\S+)/gim);
    const isSourceTree = project.has(`${folder}/rules`) && project.matches(control, /^(Version)\s*:/gim).length === 0;
    const patterns = names.map((name) => namePattern(name.toLowerCase()));
    return [...fileNames(patterns, delivered), ...fileNames(isSourceTree ? patterns : [], native)];
  }

  return {
    endings: ['deb', '.buildinfo', '.changes'],
    source: /_[^/]*\.(dsc|diff\.gz|tar\.\w+(\.asc)?)$|_source\.changes$/,
    namesIn: (project) => [
      ...project
        .list('.')
        .filter((name) => new RegExp(`^${anyType}(32|64)?$`, 'i').test(name))
        .flatMap((folder) => namesFrom(project, folder)),
      // Only its own code knows a Python project's name.
      ...fileNames(isPythonProject(project) ? [ANY] : [], delivered),
    ],
    index: /^(Packages|InRelease|Release)/,
  };
}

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

const traces: Traces = {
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

const KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg';

function findKeyring(): string {
  if (stat(KEYRING)) return KEYRING;
  throw new MplayerError('doctor', "Debian's is missing", { hint: 'Install debian-archive-keyring.' });
}

/** Every other key arrives through Debian's archive, so its own must be on the host. */
function hostChecks(config: Config): HostCheck[] {
  return config.keyrings.debian ? [] : [{ name: 'keyring', test: findKeyring }];
}

const distributions: Ecosystem['distributions'] = {
  debian: {
    load: async () => (await import('./distributions/debian.ts')).debian,
    onHost: (os) => os.DEBIAN_CODENAME ?? os.VERSION_CODENAME ?? 'sid',
  },
  ubuntu: {
    load: async () => (await import('./distributions/ubuntu.ts')).ubuntu,
    onHost: (os) => os.UBUNTU_CODENAME ?? os.VERSION_CODENAME,
  },
};

const types = Object.keys(distributions);

export const deb: Ecosystem = {
  name: 'deb',
  distributions,
  services: ['ppa'],
  tools: ['mmdebstrap', 'mount', 'debian-archive-keyring', 'ubuntu-archive-keyring'],
  hostPrograms(): Record<string, string> {
    const usesApt = findProgram('apt-get') && (findProgram('mmdebstrap') || !findProgram('debootstrap'));
    return usesApt ? { mmdebstrap: 'mmdebstrap' } : { debootstrap: 'debootstrap' };
  },
  outputs: outputsFor(types),
  sourcePackages: { ending: /\.dsc$/, load: async () => (await import('./native/dsc.ts')).dsc },
  handover: async () => (await import('./handover.ts')).deb,
  repository: async () => (await import('./repository/index.ts')).repository,
  trying: async () => (await import('./trying.ts')).trying,
  starter: async () => (await import('./starter.ts')).starter,
  traces,
  checks: async (config) => hostChecks(config),
};
