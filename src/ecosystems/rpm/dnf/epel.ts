/** Extra Packages for Enterprise Linux. */
import type { Config } from '../../../config/config.ts';
import type { ExtraSource } from './setup.ts';

/** Its word in `repository:`, `mirror:` and `keyring:` lines, and its name in a lock file. */
export const EPEL = 'epel';

const MIRROR = 'https://dl.fedoraproject.org/pub/epel';

/**
 * From release 10, the plain folder follows CentOS Stream, and may need libraries that no point release has yet. The one
 * that ends in z follows the latest point release.
 */
export function epelSource(release: string, basearch: string, stream: boolean, config: Config): ExtraSource {
  const folder = Number(release) < 10 || stream ? release : `${release}z`;
  const [url, ...fallbacks] = (config.mirrors[EPEL] ?? [MIRROR]).map(
    (top) => `${top}/${folder}/Everything/${basearch}`,
  );
  return {
    url: url!,
    name: EPEL,
    fallbacks,
    knownKeys: config.keyrings[EPEL] ?? { folder: 'epel', name: `RPM-GPG-KEY-EPEL-${release}` },
    checks: { packages: true, lists: false },
  };
}
