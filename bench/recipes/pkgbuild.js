// What bash and makepkg's own functions make of a PKGBUILD, beside what mplayer does.
import { script } from '../../src/contracts/script.ts';
import { apart, rowsOf } from './container.js';

export const FILE = /(^|\/)PKGBUILD$/;

const LISTS = [
  'depends',
  'makedepends',
  'checkdepends',
  'optdepends',
  'provides',
  'conflicts',
  'replaces',
  'license',
  'backup',
];

/** It prints the variables of the file that is its argument, with those for the architecture. */
const PROBE = `cd /project; exec 3> "$ANSWER"; set +euo pipefail; shopt -s extglob
source /etc/makepkg.conf; source /usr/share/makepkg/util/source.sh
source "$1" > /dev/null; shopt -u extglob
for _name in pkgname pkgver epoch pkgdesc url arch source ${LISTS.join(' ')}; do
  for _list in "$_name[@]" "\${_name}_$CARCH[@]"; do for _one in "\${!_list}"; do echo "$_name $_one"; done; done
done >&3
declare -n _more=source_$CARCH
for _one in "\${source[@]}" "\${_more[@]}"; do [ "$(get_protocol "$_one")" = local ] || echo "remote $(get_filename "$_one")"; done >&3
declare -f package "package_$pkgname" | sed -nE 's/^\\s*([a-z]+)(_\\w+)?\\+?=.*/overridden \\1/p' >&3
echo "carch $CARCH" >&3`;

export async function truthOf(run) {
  const truth = rowsOf(await run({ script: script(PROBE), args: ['./PKGBUILD'] }));
  if (!truth('arch').some((one) => ['any', ...truth('carch')].includes(one)))
    throw new Error(`it is for ${truth('arch')}`);
  return truth;
}

export async function compareNative(run, { dependencies, upstream = [], build }, truth) {
  const files = { PKGBUILD: build.job.files.PKGBUILD ?? '' };
  const written = rowsOf(await run({ script: script(PROBE.replace('"$1"', '"$FILES/PKGBUILD"')), files }));
  const asked = [...dependencies.required, ...dependencies.optional].map(({ text }) => text);
  const isOwn = (text) =>
    [...truth('pkgname'), ...truth('provides')].some((own) => own.split('=')[0] === text.split(/[<>=]/)[0]);
  const needed = [
    ...truth('depends').filter((text) => !isOwn(text)),
    ...truth('makedepends'),
    ...truth('checkdepends'),
  ];
  return {
    ...Object.fromEntries(
      ['pkgname', 'pkgver', 'source', ...LISTS].map((name) => [name, apart(written(name), truth(name))]),
    ),
    'build dependencies': [[], apart(asked, needed)[1]],
    fetched: apart(
      upstream.map(({ name }) => name),
      truth('remote'),
    ),
  };
}

const IN_PACKAGE = { depends: 'depend', optdepends: 'optdepend', conflicts: 'conflict' };

export async function comparePacked(run, job, truth) {
  const after = `bsdtar -xOf /output/* .PKGINFO | sed 's/ = / /' > "$ANSWER"`;
  const packed = rowsOf(await run({ ...job, script: `${job.script}\n${script(after)}` }));
  const names = ['pkgname', 'pkgdesc', 'url', ...LISTS.filter((name) => !/^(make|check)/.test(name))];
  const squeezed = (list) => list.map((text) => text.replace(/\s+/g, ' ').trim());
  return Object.fromEntries(
    names
      .filter((name) => !truth('overridden').includes(name))
      .map((name) => [name, apart(squeezed(packed(IN_PACKAGE[name] ?? name)), squeezed(truth(name)))]),
  );
}
