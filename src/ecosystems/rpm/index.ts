import type { Ecosystem, Listed } from '../../contracts/ecosystem.ts';
import { outputsFor } from './outputs.ts';

/** A host that is only like one of these has other releases. */
function numberOn(id: string): Listed['onHost'] {
  return (os) => (os.ID === id ? os.VERSION_ID?.split('.')[0] : undefined);
}

const distributions: Ecosystem['distributions'] = {
  fedora: { load: async () => (await import('./distributions/fedora.ts')).fedora, onHost: numberOn('fedora') },
  centos: { load: async () => (await import('./distributions/centos.ts')).centos, onHost: numberOn('centos') },
  alma: {
    load: async () => (await import('./distributions/alma.ts')).alma,
    id: 'almalinux',
    onHost: numberOn('almalinux'),
  },
  rocky: { load: async () => (await import('./distributions/rocky.ts')).rocky, onHost: numberOn('rocky') },
};

const types = Object.keys(distributions);

export const rpm: Ecosystem = {
  name: 'rpm',
  distributions,
  services: ['copr', 'epel', 'lookaside'],
  tools: ['dnf', 'rpm', 'distribution-gpg-keys', 'passwd', 'systemd-standalone-sysusers'],
  outputs: outputsFor(types),
  sourcePackages: { ending: /\.(no)?src\.rpm$/, load: async () => (await import('./native/src-rpm.ts')).srcRpm },
  handover: async () => (await import('./handover/index.ts')).rpm,
  traces: async () => (await import('./traces.ts')).traces,
  starter: async () => (await import('./starter.ts')).starter,
};
