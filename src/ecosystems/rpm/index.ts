import type { Ecosystem } from '../../contracts/ecosystem.ts';
import type { Project } from '../../project/project.ts';

const distributions: Ecosystem['distributions'] = {
  fedora: {
    load: async () => (await import('./distributions/fedora.ts')).fedora,
    onHost: (os) => (os.ID === 'fedora' ? os.VERSION_ID : undefined),
  },
};

const types = Object.keys(distributions);

function namesIn(project: Project): string[] {
  return ['.', 'rpm', 'RPM', 'rpmbuild']
    .flatMap((folder) => [folder, `${folder}/SPECS`])
    .flatMap((folder) => project.list(folder).map((name) => `${folder}/${name}`))
    .filter((file) => /\.specs?$/.test(file))
    .flatMap((spec) => project.matches(spec, /^Name:\s*([\w.+-]+)/gim));
}

export const rpm: Ecosystem = {
  name: 'rpm',
  distributions,
  services: ['copr'],
  tools: ['dnf', 'rpm', 'distribution-gpg-keys', 'passwd', 'systemd-standalone-sysusers'],
  outputs: {
    types,
    endings: ['.rpm'],
    delivered: new RegExp(String.raw`\.(${types.join('|')})\w+-[^-]+-[^-]+\.\w+\.rpm$`),
    native: /[^/]-[^-/]+\.\w+\.rpm$/,
    namesIn,
    index: /^repodata\//,
  },
  handover: async () => (await import('./handover/index.ts')).rpm,
  starter: async () => (await import('./starter.ts')).starter,
};
