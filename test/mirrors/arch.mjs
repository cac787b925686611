// Arch Linux: `core` and `extra` as a mirror has them, the same under repos/ as the Arch Linux Archive has them,
// and a small AUR under aur/. As at the vendor, packages are signed and databases are not.

import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeAur } from './arch-aur.mjs';
import { LIBRARIES, OVERRIDES, REPACKED } from './arch-packages.mjs';
import { splitRoot } from './arch-split.mjs';

const DAY = 86400;

// `extra` is signed by packagers whom only archlinux-keyring's three main keys vouch for, so that a client
// has to follow Arch's web of trust. The first of those main keys is the one that the configuration names.
// The key of one packager, `lapsed`, expires some days after the release.
const KEYS = `
  fingerprint() { gpg --with-colons --list-keys "$1" | awk -F: '$1 == "fpr" && !seen++ { print $10 }'; }
  for name in second third packager lapsed; do
    gpg --batch --quiet --faked-system-time $((built - ${2 * DAY})) --passphrase '' \\
      --quick-generate-key "$name <$name@example.invalid>" ed25519 sign never
  done
  keyrings=/work/archlinux-keyring/tree/usr/share/pacman/keyrings
  mkdir -p $keyrings
  for name in stand-in second third; do
    for packager in packager lapsed; do
      gpg --batch --quiet --local-user $name@example.invalid --quick-sign-key "$(fingerprint $packager@)"
    done
    echo "$(fingerprint $name@):4:" >> $keyrings/archlinux-trusted
  done
  gpg --batch --quiet --faked-system-time $((built - ${DAY})) --ignore-time-conflict --quick-set-expire "$(fingerprint lapsed@)" 7d
  gpg --export --armor > $keyrings/archlinux.gpg
  : > $keyrings/archlinux-revoked`;

// The shared root lacks gettext, which Arch's base-devel has and real setup.py files call.
const DEBS = `
  mkdir /work/debs; cd /work/debs
  ln -s /debs/* .
  apt-get -qq download gettext || { apt-get -qq update; apt-get -qq download gettext; }`;

const PACK = `
  pack() {
    local name=$1 repo=$2 file=/www/pool/packages/$3 signer=$4 when=()
    cd /work/$name
    [ -d tree ] || mkdir tree
    [ ! -e files ] || tar -C /pristine --no-recursion --null -T files -cf - | tar -C tree --skip-old-files -xpf -
    cd tree
    echo "size = $(du -sb . | cut -f1)" >> .PKGINFO
    find . -mindepth 1 -printf '%P\\0' | LC_ALL=C sort -z | bsdtar --no-fflags -cnf - --null -T - | zstd -q -1 -T0 > $file
    [ $signer != lapsed ] || when=(--faked-system-time $built --ignore-time-conflict)
    gpg --batch "\${when[@]}" --local-user $signer@example.invalid --detach-sign $file
    ln -s ../../../pool/packages/$3{,.sig} /www/$repo/os/x86_64/
    cd /; rm -rf /work/$name
  }
  mkdir -p /www/pool/packages /www/{core,extra}/os/x86_64`;

// Databases may embed the signatures or leave them to the .sig files; there is one of each.
const PUBLISH = `
  (cd /www/core/os/x86_64; repo-add --quiet --include-sigs core.db.tar.gz *.zst) &
  (cd /www/extra/os/x86_64; repo-add --quiet extra.db.tar.gz *.zst)
  wait $!
  mkdir -p /www/repos/$day
  cp -al /www/{core,extra,pool} /www/repos/$day/
  ln -s $day /www/repos/last`;

function pkginfo({ name, version, architecture, built, depends = [], provides = [] }) {
  const fields = [
    ['pkgname', name],
    ['pkgbase', name],
    ['pkgver', version],
    ['pkgdesc', `Stand-in for ${name}`],
    ['builddate', built],
    ['packager', 'mplayer stand-in <stand-in@example.invalid>'],
    ['arch', architecture],
    ...depends.map((value) => ['depend', value]),
    ...provides.map((value) => ['provides', value]),
  ];
  return fields.map(([key, value]) => `${key} = ${value}\n`).join('');
}

export async function make(context, release = '2026.11.01', repacked = REPACKED) {
  const built = Date.parse(release.replaceAll('.', '-')) / 1000 - DAY;
  const steps = [];
  for (const entry of [...splitRoot(context.root, repacked), ...LIBRARIES]) {
    const { name, repo = 'core', files = [], debs = [], version = '1-1' } = entry;
    const { signer = repo === 'core' ? 'stand-in' : 'packager' } = entry;
    const architecture = files.length + debs.length > 0 ? 'x86_64' : 'any';
    const tree = join(context.work, name, 'tree');
    mkdirSync(tree, { recursive: true });
    writeFileSync(join(tree, '.PKGINFO'), pkginfo({ ...entry, version, architecture, built }));
    if (files.length > 0) writeFileSync(join(context.work, name, 'files'), files.join('\0'));
    steps.push(
      `cd /work/${name}/tree`,
      ...debs.map((deb) => `dpkg-deb --extract /work/debs/${deb}_*.deb .`),
      OVERRIDES[name] ?? '',
      `pack ${name} ${repo} ${name}-${version}-${architecture}.pkg.tar.zst ${signer}`,
    );
  }
  await context.run(DEBS, { network: true });
  await context.run([`built=${built} day=${release.replaceAll('.', '/')}`, KEYS, PACK, ...steps, PUBLISH].join('\n'));
  await makeAur(context);
  return { mirrors: { arch: '', aur: '/aur' }, keyrings: { arch: context.key.armored }, distro: `arch ${release}` };
}
