/** The RPM family: its distributions, the names of its files, and the traces of its tools in a project or a log. */
import type { Ecosystem, Listed } from '../../contracts/ecosystem.ts';
import { ANY, fileNames, namePattern, type OutputNames } from '../../project/left-out.ts';
import type { Project } from '../../project/project.ts';
import type { Traces } from '../../project/review/traces.ts';
import { isPythonProject } from '../../rules/python/index.ts';

const MACRO = /%\{\??(\w+)\}|%(\w+)/g;
const VERSION = String.raw`-[^-]+-[^-]+\.\w+\.rpm`;

function specsIn(project: Project): string[] {
  return ['.', 'rpm', 'RPM', 'rpmbuild']
    .flatMap((folder) => [folder, `${folder}/SPECS`])
    .flatMap((folder) => project.list(folder).map((name) => `${folder}/${name}`))
    .filter((file) => /\.specs?$/.test(file) && project.has(file))
    .map((file) => project.text(file, true));
}

function packagesIn(spec: string): string[] {
  const name = /^[ \t]*Name\s*:\s*(\S+)/im.exec(spec)?.[1];
  if (!name) return [];
  const macros = new Map([...spec.matchAll(/^[ \t]*%(?:global|define)\s+(\w+)\s+(\S+)/gm)].map((m) => [m[1]!, m[2]!]));
  const others = [...spec.matchAll(/^[ \t]*%package\s+(-n\s+)?(\S+)/gm)].map(([, whole, word]) =>
    whole ? word! : `${name}-${word}`,
  );
  macros.set('name', name);
  return [name, ...others].map((text) => namePattern(text, MACRO, (macro) => macros.get(macro)));
}

function outputsFor(types: string[]): OutputNames {
  const delivered = String.raw`\.(${types.join('|')})\w+${VERSION}`;

  function namesFrom(spec: string): RegExp[] {
    const names = packagesIn(spec);
    // A spec that repacks its vendor's package has an input of its own name.
    const repacks = /^[ \t]*Source\d*\s*:.*\.rpm\s*$/im.test(spec);
    return [...fileNames(names, delivered), ...fileNames(repacks ? [] : names, `(-debuginfo|-debugsource)?${VERSION}`)];
  }

  return {
    endings: ['.rpm'],
    source: /\.src\.rpm$/,
    namesIn: (project) => [
      ...specsIn(project).flatMap(namesFrom),
      ...fileNames(isPythonProject(project) ? [ANY] : [], delivered),
    ],
    index: /^repodata\//,
    indexFolder: 'repodata',
  };
}

const traces: Traces = {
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

/** A host that is only like one of these has other releases. */
function numberOn(id: string): Listed['onHost'] {
  return (os) => (os.ID === id ? os.VERSION_ID?.split('.')[0] : undefined);
}

const distributions: Ecosystem['distributions'] = {
  fedora: { load: async () => (await import('./distributions/fedora.ts')).fedora, onHost: numberOn('fedora') },
  centos: { load: async () => (await import('./distributions/enterprise.ts')).centos, onHost: numberOn('centos') },
  alma: {
    load: async () => (await import('./distributions/enterprise.ts')).alma,
    id: 'almalinux',
    onHost: numberOn('almalinux'),
  },
  rocky: { load: async () => (await import('./distributions/enterprise.ts')).rocky, onHost: numberOn('rocky') },
};

const types = Object.keys(distributions);

export const rpm: Ecosystem = {
  name: 'rpm',
  distributions,
  services: ['copr', 'epel', 'lookaside'],
  tools: ['dnf', 'rpm', 'distribution-gpg-keys', 'passwd', 'systemd-standalone-sysusers'],
  outputs: outputsFor(types),
  sourcePackages: { ending: /\.(no)?src\.rpm$/, load: async () => (await import('./native/src-rpm.ts')).srcRpm },
  handover: async () => (await import('./handover.ts')).rpm,
  repository: async () => (await import('./repository/index.ts')).repository,
  trying: async () => (await import('./trying.ts')).trying,
  traces,
  starter: async () => (await import('./starter.ts')).starter,
};
