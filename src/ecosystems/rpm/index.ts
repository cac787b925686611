import type { Ecosystem } from '../../contracts/ecosystem.ts';
import { outputsFor } from './outputs.ts';

const distributions: Ecosystem['distributions'] = {
  fedora: {
    load: async () => (await import('./distributions/fedora.ts')).fedora,
    onHost: (os) => (os.ID === 'fedora' ? os.VERSION_ID : undefined),
  },
};

const types = Object.keys(distributions);

export const rpm: Ecosystem = {
  name: 'rpm',
  distributions,
  services: ['copr', 'lookaside'],
  tools: ['dnf', 'rpm', 'distribution-gpg-keys', 'passwd', 'systemd-standalone-sysusers'],
  outputs: outputsFor(types),
  handover: async () => (await import('./handover/index.ts')).rpm,
  traces: async () => ({ packaging: /^((rpm|rpmbuild)\/)?(SPECS\/)?[^/]+\.specs?$/i }),
  starter: async () => (await import('./starter.ts')).starter,
};
