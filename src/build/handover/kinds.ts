import { MplayerError } from '../../../store/error.ts';
import type { Handover } from '../../contracts/handover.ts';

export interface PackageKind {
  name: string;
  /** The names of the files that a package manager installs. */
  pattern: RegExp;
  load(): Promise<Handover>;
}

const KINDS: PackageKind[] = [
  { name: 'deb', pattern: /\.d?deb$/, load: async () => (await import('../../ecosystems/deb/handover/index.ts')).deb },
  {
    name: 'rpm',
    pattern: /(?<!\.(no)?src)\.rpm$/,
    load: async () => (await import('../../ecosystems/rpm/handover/index.ts')).rpm,
  },
  {
    name: 'pacman',
    pattern: /\.pkg\.tar(\.(?!sig$)\w+)?$/,
    load: async () => (await import('../../ecosystems/arch/handover/index.ts')).pacman,
  },
];

/** The kind of one triplet's outputs. */
export function kindOf(names: string[], option: string): PackageKind {
  const kind = KINDS.find(({ pattern }) => names.some((name) => pattern.test(name)));
  if (kind) return kind;
  throw new MplayerError('nothing-to-install', `${option} finds no installable package among ${names.join(', ')}`, {
    hint: `Leave out ${option}.`,
  });
}
