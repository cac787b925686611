// Builds a source package with its distribution's own tool, as an ordinary user and without a network.
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { run, scratch, stdoutOf } from './harness.js';

const sorted = (text) => text.split('\n').filter(Boolean).sort();

/** Each package's name with its modes, owners, paths and links, and its control archive's members. */
export async function debListing(files) {
  const script = `name=$(dpkg-deb -f "$0" Package); { dpkg-deb -c "$0"; dpkg-deb --ctrl-tarfile "$0" | tar -tv; } |
    awk -v name="$name" '{ $3 = $4 = $5 = ""; print name, $0 }'`;
  const lists = await Promise.all(
    files.filter((file) => file.endsWith('.deb')).map((file) => run('sh', ['-c', script, file])),
  );
  return sorted(lists.join('\n'));
}

const TOOLS = {
  rpm: {
    install: `dnf -q -y install rpm-build redhat-rpm-config gzip tar cpio patch which xz
      rpm -qpR /in/*.src.rpm | { grep -v ^rpmlib || :; } | xargs -r -d '\\n' dnf -q -y install`,
    build: 'rpmbuild --rebuild --define "_rpmdir $PWD/out" *.src.rpm && cp out/*/*.rpm /out',
    list: `for file in "$@"; do rpm -qp --qf '[%{=NAME} %{FILEMODES:perms} %{FILEUSERNAME} %{FILEFLAGS:fflags} %{FILENAMES} %{FILELINKTOS}\\n]' "$file"
      rpm -qp --qf '%{NEVRA} %|POSTIN?{postin}| %|PREUN?{preun}|\\n[%{=NAME} needs %{REQUIRENAME}\\n][%{=NAME} provides %{PROVIDENAME}\\n]' "$file" | grep -v 'needs rpmlib' | sort -u; done`,
  },
  arch: {
    install: `pacman -S --noconfirm --needed base-devel $(sed -nE '/^pkgname/q; s/^\\s(make)?depends = ([^<>=]*).*/\\2/p' /in/.SRCINFO)`,
    build: 'PKGDEST=/out makepkg && makepkg --printsrcinfo | diff - .SRCINFO',
    list: `for file in "$@"; do bsdtar -tvf "$file" | awk '{ $2 = $5 = $6 = $7 = $8 = ""; print }'; bsdtar -xOf "$file" .PKGINFO | grep -E '^(pkgname|pkgver|depend|backup)'; done`,
  },
};

/** Returns a function that takes a build's entry of the JSON, and gives the listings of its packages and of the rebuilt ones. */
export function rebuilder(kind, triplet, settings) {
  const [{ install, build, list }, root] = [TOOLS[kind], join(scratch('root'), 'root')];
  return async ({ packages, sources }) => {
    const [given, own, out] = [scratch('given'), scratch('own'), scratch('rebuilt')];
    for (const file of sources) fs.copyFileSync(file, join(given, basename(file)));
    for (const file of packages) fs.copyFileSync(file, join(own, basename(file)));
    for (const folder of [given, out]) fs.chmodSync(folder, 0o777);
    const binds = ['--bind-ro', `${given}:/in`, '--bind-ro', `${own}:/own`, '--bind', `${out}:/out`];
    const shell = (script, ...options) =>
      stdoutOf(['shell', root, triplet, ...binds, ...options, '--', 'bash', '-ec', script], settings);
    await shell(install);
    const asNobody = 'setpriv --reuid=65534 --regid=65534 --clear-groups';
    await shell(
      `${asNobody} bash -ec 'cd "$(mktemp -d)"; export HOME=$PWD; cp -R /in/. .; ${build}'`,
      '--private-network',
    );
    const listing = async (folder) => sorted(await shell(`set -- ${folder}/*; ${list}`));
    return [await listing('/own'), await listing('/out')];
  };
}

export async function rebuildWithSbuild({ packages, sources }) {
  const dsc = sources.find((file) => file.endsWith('.dsc'));
  const { sbuild } = await import('../../bench/peers.js');
  const folder = await (await sbuild())(dsc);
  const rebuilt = fs.readdirSync(folder).map((name) => join(folder, name));
  return [await debListing(packages), await debListing(rebuilt)];
}
