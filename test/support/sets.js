// Projects that need each other's packages.
import { control, mplayer, projectWithScript, scratch, BOOKWORM } from './harness.js';
import { spec } from './fedora.js';

/** It has all three formats' packaging. Its package holds its `word`, and the words of the others that it could see. */
export function link(name, needs = [], { runs = [], script = '', provides } = {}) {
  const listed = (label, names) => (names.length > 0 ? { [label]: names.join(', ') } : {});
  const tags = {
    ...listed('BuildRequires', needs),
    ...listed('Requires', runs),
    ...(provides && { Provides: provides }),
  };
  return projectWithScript(name, `${script}\ncat /usr/share/*/word > "$out/saw" || :; cp word "$out"`, {
    word: `${name}\n`,
    'debian/control': control(name, {
      ...listed('Build-Depends', needs),
      ...listed('Depends', runs),
      ...(provides && { Provides: provides }),
    }),
    [`rpm/${name}.spec`]: spec(
      name,
      Object.entries(tags)
        .map(([tag, value]) => `${tag}: ${value}`)
        .join('\n'),
    ),
    PKGBUILD: `pkgname=${name}\npkgver=1.0\npkgrel=1\narch=(x86_64)\nmakedepends=(${needs.join(' ')})\ndepends=(${runs.join(' ')})\nprovides=(${provides ?? ''})\n`,
  });
}

export const also = (folders) => folders.flatMap((folder) => ['--also', folder]);

/** Builds `{ name: folder }`. Returns each one's entry of the JSON by that name, and `stderr`. */
export async function buildSet(
  set,
  { triplet = BOOKWORM, args = [], output = scratch('output'), command = ['build'], ...options } = {},
) {
  const [first, ...others] = Object.values(set);
  const { json, stderr } = await mplayer([...command, first, triplet, ...also(others), '-o', output, ...args], options);
  const entries = Object.entries(set).map(([name, folder]) => [
    name,
    json.targets?.find(({ project }) => project === folder),
  ]);
  return { ...Object.fromEntries(entries), error: json.error, stderr };
}
