import type { Config } from '../config/config.ts';
import type { Triplet } from '../triplet.ts';
import type { Format } from './format.ts';
import type { PackageManager } from './manager.ts';

export interface Distribution {
  format: Format;
  /** The releases that completion offers. Any other can be typed. */
  usualReleases: string[];
  /** Its format and its manager take a triplet that has `builtOn`. */
  crossBuilds?: boolean;
  /** Throws for a release or an architecture that is known to be wrong without asking a server. */
  check(triplet: Triplet, config: Config): void;
  manager(triplet: Triplet, config: Config): PackageManager;
}
