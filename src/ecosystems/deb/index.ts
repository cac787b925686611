import type { Ecosystem } from '../../contracts/ecosystem.ts';
import { findProgram } from '../../../store/tool.ts';
import { outputsFor } from './outputs.ts';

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
  handover: async () => (await import('./handover/index.ts')).deb,
  starter: async () => (await import('./starter.ts')).starter,
  traces: async () => (await import('./traces.ts')).traces,
  checks: async (config) => (await import('./checks.ts')).hostChecks(config),
};
