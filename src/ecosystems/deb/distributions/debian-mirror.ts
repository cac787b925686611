import { join } from 'node:path';
import { MplayerError } from '../../../../store/error.ts';
import { listFolder, readTextIfPresent } from '../../../../store/files.ts';

const PARTS = '/etc/apt/sources.list.d';

/** The entries of apt's two source formats, each as one string. */
function hostSources(): string[] {
  const parts = listFolder(PARTS).filter((name) => /\.(list|sources)$/.test(name));
  const files = [...parts.filter((name) => name.startsWith('debian.')), '../sources.list', ...parts];
  return files.flatMap((name) => {
    const text = (readTextIfPresent(join(PARTS, name)) ?? '').replace(/^\s*?#.*\n?/gm, '');
    return text.split(name.endsWith('.sources') ? /\n\s*\n/ : '\n');
  });
}

/** The address of Debian's own archive in an apt source, if it is one. Vendors also publish under /debian. */
export function debianMirrorIn(entry: string, releases: readonly string[]): string | undefined {
  const words = entry.split(/\s+/);
  const foreignKey = /signed-by/i.test(entry) && !entry.includes('debian-archive');
  if (
    foreignKey ||
    /^Enabled:\s*no/im.test(entry) ||
    !words.includes('main') ||
    !words.some((word) => releases.includes(word))
  )
    return undefined;
  return words.map((word) => word.replace(/\/+$/, '')).find((word) => /^https?:\/\/.+\/debian$/.test(word));
}

function bootstrapToolDefault(): string | undefined {
  const scripts = [
    '/usr/bin/mmdebstrap',
    '/usr/sbin/debootstrap',
    '/usr/bin/debootstrap',
    '/usr/share/debootstrap/functions',
  ];
  const pattern = /(?:my \$mirror\s*=\s*|DEF_MIRROR=)['"](https?:\/\/[^'"$]+\/debian)['"]/;
  return scripts.map((file) => pattern.exec(readTextIfPresent(file) ?? '')?.[1]).find(Boolean);
}

/** The mirror that the host's apt uses, else the bootstrap tool's own default. */
export function defaultDebianMirror(releases: readonly string[]): string {
  const mirror =
    hostSources()
      .map((entry) => debianMirrorIn(entry, releases))
      .find(Boolean) ?? bootstrapToolDefault();
  if (mirror) return mirror;
  throw new MplayerError(
    'no-mirror',
    'No Debian mirror is known: the host has no Debian source and no bootstrap tool',
    { hint: 'Install mmdebstrap (or debootstrap), or add `mirror: debian URL` to the configuration.' },
  );
}
