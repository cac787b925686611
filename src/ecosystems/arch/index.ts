/** The Arch family: its distributions, the names of its files, and the traces of its tools in a project or a log. */
import type { Ecosystem } from '../../contracts/ecosystem.ts';
import { ANY, fileNames, namePattern, type OutputNames } from '../../project/left-out.ts';
import type { Project } from '../../project/project.ts';
import { folderOf } from '../../project/review/files.ts';
import type { Traces } from '../../project/review/traces.ts';
import { isPythonProject } from '../../rules/python/index.ts';

const VARIABLE = /\$\{(\w+)\}|\$(\w+)/g;

function packagesIn(project: Project): string[] {
  if (!project.has('PKGBUILD')) return [];
  const text = project.text('PKGBUILD', true).replace(/(^|\s)#.*|["']/g, '');
  const assignments = [...text.matchAll(/(?:^|[\s;])(\w+)\+?=(?:\(([^()]*)\)|([^\s;]*))/g)];
  const valuesOf = (wanted: string): string[] =>
    assignments.flatMap(([, name, list, word]) => (name === wanted && (list ?? word!).match(/\S+/g)) || []);
  return valuesOf('pkgname').map((name) => namePattern(name, VARIABLE, (variable) => valuesOf(variable)[0]));
}

const outputs: OutputNames = {
  endings: ['.pkg.tar.xz', '.pkg.tar.zst'],
  source: /\.src\/(keys\/pgp\/)?[^/]+$/,
  namesIn: (project) =>
    fileNames(
      [...packagesIn(project), ...(isPythonProject(project) ? [`python-${ANY}`] : [])],
      String.raw`(-debug)?-[^-]+-[\d.]+-\w+\.pkg\.tar\.(xz|zst)`,
    ),
  index: /^mplayer\.|\.sig$/,
};

const traces: Traces = {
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

const distributions: Ecosystem['distributions'] = {
  arch: { load: async () => (await import('./distributions/arch.ts')).arch, onHost: () => 'latest' },
};

export const arch: Ecosystem = {
  name: 'arch',
  distributions,
  services: ['aur'],
  mirrorKeys: { arch_mirror: 'arch' },
  tools: ['pacman-package-manager', 'archlinux-keyring', 'libarchive-tools'],
  outputs,
  handover: async () => (await import('./handover.ts')).pacman,
  repository: async () => (await import('./repository/index.ts')).repository,
  trying: async () => (await import('./trying.ts')).trying,
  traces,
  starter: async () => (await import('./starter.ts')).starter,
};
