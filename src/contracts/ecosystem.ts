import type { Distribution } from './distribution.ts';
import type { Handover } from './handover.ts';

/** One family of packages: deb, rpm or Arch. Every command loads all three, so whatever is large is loaded on demand. */
export interface Ecosystem {
  /** As `init` takes it. */
  name: string;
  /** By the type in a triplet. */
  distributions: Record<string, { load(): Promise<Distribution> }>;
  /** The Debian packages that it needs in the tools root. */
  tools: string[];
  handover(): Promise<Handover>;
}
