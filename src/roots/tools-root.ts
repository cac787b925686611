/** The tools root: a Debian root with every distribution's package manager and keys, from which the others are made. */
import type { Layer } from '../../store/store.ts';
import { HOST_ARCHITECTURE } from '../architecture.ts';
import { debian } from '../ecosystems/deb/distributions/debian.ts';
import { TOOLS_SCOPE } from '../engine/refs.ts';
import type { Target } from '../engine/target.ts';
import { addTier } from './tier.ts';

export const TOOLS_TRIPLET = { type: 'debian', release: 'trixie', architecture: HOST_ARCHITECTURE };

export const TOOLS = [
  ...['ca-certificates', 'gpg', 'gpg-agent', 'gpgv'],
  ...['mmdebstrap', 'mount', 'debian-archive-keyring', 'ubuntu-archive-keyring'],
  ...['dnf', 'rpm', 'distribution-gpg-keys', 'passwd', 'systemd-standalone-sysusers'],
  ...['pacman-package-manager', 'archlinux-keyring', 'libarchive-tools'],
];

export function toolsTarget(target: Target): Target {
  // Extra repositories are for the user's triplets.
  const config = { ...target.session.config, repositories: [] };
  return target.helper(TOOLS_SCOPE, TOOLS_TRIPLET, debian.manager(TOOLS_TRIPLET, config));
}

export async function toolsRoot(tools: Target): Promise<Layer> {
  const required = [...tools.manager.baseRequest, ...TOOLS].map((text) => ({ text, from: 'the tools root' }));
  return (await addTier(tools, [], { role: 'tools', request: { required } }))[0]!;
}
