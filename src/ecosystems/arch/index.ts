import type { Ecosystem } from '../../contracts/ecosystem.ts';
import { outputs } from './outputs.ts';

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
  handover: async () => (await import('./handover/index.ts')).pacman,
  traces: async () => (await import('./traces.ts')).traces,
  starter: async () => (await import('./starter.ts')).starter,
};
