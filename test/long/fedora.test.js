import assert from 'node:assert/strict';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { createContext } from '../mirrors/context.mjs';
import { makeKey } from '../support/apt-repository.js';
import { upstreamSource } from '../support/debian-source.js';
import { fedora, spec, specProject } from '../support/fedora.js';
import {
  REPO,
  TEST_DIR,
  configFile,
  copyOfSharedStore,
  digests,
  misses,
  mplayer,
  scratch,
  writeFiles,
} from '../support/harness.js';
import { serve } from '../support/loopback.js';

const { build, inRoot, release, text, triplet, config } = await fedora();

const MIRROR = /^mirror: fedora (.*)$/m.exec(text)[1];
const KEYRING = /^keyring: fedora .*$/m.exec(text)[0];

/** Runs a script beside the stand-ins' key and tools. Returns the folder that it saw as /www. */
async function publish(script, options) {
  const context = await createContext(process.env.MPLAYER_TEST_MIRRORS ?? join(TEST_DIR, 'mirrors'), scratch('mirror'));
  await context.run(
    `cd /work
    pack() { rpmbuild -bb --quiet --define '_rpmdir /www' "$@"; rpmsign --addsign \${AS---rpmv4} --define '_gpg_name stand-in@example.invalid' /www/*/*.rpm; }
    ${script}`,
    options,
  );
  return context.www;
}

/** Serves the stand-in's release at another path. What is under `forbidden` gets a 403. */
async function serveAt(t, path, forbidden = '/nothing') {
  const server = await serve(({ url }, response) => {
    const location = url.replace(path, `${MIRROR}/fedora/linux/releases/${release}`);
    if (location !== url) response.writeHead(302, { location });
    else response.writeHead(url.startsWith(forbidden) ? 403 : 404);
    response.end();
  });
  t.after(server.stop);
  return `mirror: fedora http://${server.host}/pub`;
}

test('a store without Fedora, elsewhere and with other settings, gives the same layers and packages', async () => {
  const hello = writeFiles({ 'rpm/hello.spec': spec('hello', 'BuildRequires: zlib-devel\nRequires: tree') });
  for (const name of ['Makefile', 'hello.c']) fs.copyFileSync(join(REPO, 'examples/hello', name), join(hello, name));
  const python = writeFiles({
    'pyproject.toml': '[project]\nname = "same"\nversion = "1"\n',
    'same.py': 'NAMES = {"a", "b", "c"}\n',
  });
  const setup = writeFiles({
    'setup.py': 'from setuptools import setup\nsetup(name="same", version="1", py_modules=["same"])\n',
    'same.py': 'print("a" in {"a", "b", "c"})\n',
  });
  const native = writeFiles({
    'own.spec': spec('own', '', '%install\ninstall -D own.spec %{buildroot}/opt/a\n%files\n/opt/a'),
  });
  // The split of dependencies into layers follows a store's history, so both start without any.
  const one = { cache: await copyOfSharedStore() };
  const other = {
    cache: await copyOfSharedStore(),
    env: { TZ: 'Asia/Tokyo', LANG: 'C' },
    prefix: ['sh', '-c', 'umask 077; exec "$@"', 'sh'],
  };
  for (const { cache } of [one, other]) await mplayer(['clearcache', triplet], { config, cache });
  for (const folder of [hello, native, python, setup]) {
    const [first, second] = [await build(folder, one), await build(folder, other)];
    if (folder === hello)
      assert.deepEqual(
        misses(second).filter((name) => name !== 'tools'),
        ['base', 'toolchain', 'deps', 'source', 'build', 'package'],
      );
    assert.deepEqual(digests(second), digests(first));
    assert.deepEqual(fs.readFileSync(second.packages[0]), fs.readFileSync(first.packages[0]));
  }
});

test('after lock, a build needs no server; update finds nothing stale', async () => {
  const folder = specProject('locked', 'tree --version > "$out/file"', { tags: 'BuildRequires: tree' });
  await mplayer(['lock', folder, triplet], { config });
  assert.match(fs.readFileSync(join(folder, 'mplayer.lock'), 'utf8'), /tree-[\d.]+-2\.fc\d+\.x86_64\.rpm/);
  const away = configFile(text.replace(MIRROR, `file://${scratch('empty')}`));
  await build(folder, { config: away, args: ['--locked', '--offline', '--sbom'] });
  fs.rmSync(join(folder, 'mplayer.lock'));
  await build(folder);
  await mplayer(['update', triplet], { config });
  assert.deepEqual(misses(await build(folder)), []);
});

test('the bootstrap creates declared accounts, and leaves a database that dnf and other users read', async () => {
  const script = 'id -u stand-in; setpriv --reuid=65534 rpm -q --qf "%{NAME}\\n" bash; dnf -q check; rpmdb --verifydb';
  assert.equal(await inRoot(script), '900\nbash');
});

test('devede, whose setup.py needs one of its run-time dependencies', async () => {
  const built = await build(await upstreamSource('devede', scratch()));
  assert.equal(basename(built.packages[0]), `devedeng.fedora${release}-4.17.0-1.noarch.rpm`);
  assert.match(built.stderr, /run-time dependency dvdauthor cannot be installed/);
  const files = await inRoot('rpm -qlp "$1"', built.packages);
  assert.match(files, /^\/usr\/bin\/devede_ng\.py$/m);
  assert.match(files, /^\/usr\/share\/locale\/es\/LC_MESSAGES\/devedeng\.mo$/m);
});

test('the autogen, CMake and Meson rules have their tools', async () => {
  const projects = [
    {
      'autogen.sh': '#!/bin/sh\nautoreconf -i\n',
      'configure.ac':
        'AC_INIT([a],[1])\nAM_INIT_AUTOMAKE([foreign])\nAC_PROG_CC\nAC_CONFIG_FILES([Makefile])\nAC_OUTPUT\n',
      'Makefile.am': 'bin_PROGRAMS = a\n',
    },
    {
      'CMakeLists.txt':
        'cmake_minimum_required(VERSION 3.14)\nproject(a C)\nadd_executable(a a.c)\ninstall(TARGETS a)\n',
    },
    { 'meson.build': "project('a', 'c')\nexecutable('a', 'a.c', install: true)\n" },
  ];
  for (const files of projects) {
    const built = await build(writeFiles({ ...files, 'a.c': 'int main(void) { return 0; }\n', 'a.spec': spec('a') }));
    assert.equal(await inRoot('rpm -qlp "$1"', built.packages), '/usr/bin/a');
  }
});

test("archived, branched and rawhide trees are found, and Fedora's real keys load and refuse the stand-in", async (t) => {
  const places = [
    ...['22', '27', '33', '38'].map((number) => [number, `/pub/archive/fedora/linux/releases/${number}`]),
    ['45', '/pub/fedora/linux/development/45', '/pub/fedora/linux/releases/45'],
    ['rawhide', '/pub/fedora/linux/development/rawhide'],
  ];
  for (const [name, ...paths] of places) {
    const options = { triplet: `fedora/${name}/amd64`, config: configFile(await serveAt(t, ...paths)), status: 1 };
    assert.equal((await build(specProject('keys', ':'), options)).error.code, 'bad-signature', name);
  }
});

test('a COPR project is used with its own key, however its lists are compressed', async () => {
  for (const options of ['--general-compress-type=xz', '--general-compress-type=gz --zck']) {
    const www = await publish(`
      printf '${spec('from-copr', 'Requires: (tree if bash)', '%files').replaceAll('%', '%%')}' > a.spec
      pack a.spec
      project=/www/owner/project
      mkdir -p $project; mv /www/x86_64 $project/fedora-${release}-x86_64; cp /key/public.asc $project/pubkey.gpg
      createrepo_c --quiet ${options} $project/fedora-*`);
    const lines = `${text}\nmirror: copr file://${www}\nrepository: fedora ${release} copr:owner/project`;
    await build(specProject('user', 'rpm -q from-copr tree > "$out/file"', { tags: 'BuildRequires: from-copr' }), {
      config: configFile(lines),
    });
  }
});

test("a package with only rpm 6's kind of signature is refused, with the remedy", async () => {
  const www = await publish(`
    printf '${spec('newer', '', '%files').replaceAll('%', '%%')}' > a.spec
    AS= pack a.spec
    createrepo_c --quiet /www`);
  const { error } = await build(specProject('user', ':', { tags: 'BuildRequires: newer' }), {
    config: configFile(`${text}\nrepository: fedora ${release} file://${www}`),
    status: 1,
  });
  assert.equal(error.code, 'bad-signature');
  assert.match(error.hint, /rpmsign --rpmv4/);
});

test('arm64: a base is bootstrapped, and rpmbuild runs in it', async () => {
  const provides = `bash coreutils diffutils dnf findutils gawk grep gzip rpm sed shadow-utils tar util-linux filesystem /bin/sh
    glibc-minimal-langpack rpm-build redhat-rpm-config bzip2 cpio patch unzip which xz gcc gcc-c++ make`;
  const whole = spec(
    'fedora-release',
    `AutoReqProv: no\nProvides: ${provides.replace(/\s+/g, ' ')}\n%global __spec_install_post %{nil}\n%global _binary_payload w.ufdio\n%global _build_id_links none`,
    '%install\ncp -a /work/tree/. %{buildroot}\n%files\n/*',
  );
  const www = await publish(
    `mkdir -p debs/partial tree/usr/{bin,sbin,lib} tree/{etc/rpm,root,run,var/tmp}; mkdir -m 1777 tree/tmp
    ln -s usr/bin usr/sbin usr/lib tree
    apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Dir::State::status=/dev/null -o Dir::Cache::archives=/work/debs)
    "\${apt[@]}" update
    "\${apt[@]}" --download-only --no-install-recommends install bash dash coreutils diffutils findutils grep sed rpm
    for deb in debs/*.deb; do dpkg-deb --fsys-tarfile "$deb" | tar -xC tree --keep-directory-symlink --exclude=./usr/share/{doc,man,locale,perl}; done
    cp /etc/{passwd,group} /usr/lib/os-release tree/etc
    echo '%_dbpath /usr/lib/sysimage/rpm' > tree/etc/rpm/macros.db
    cat > a.spec <<'END'\n${whole}\nEND
    pack --target aarch64 a.spec
    os=/www/releases/${release}/Everything/aarch64/os
    mkdir -p $os; mv /www/aarch64 $os/Packages; createrepo_c --quiet $os`,
    { network: true },
  );
  const built = await build(specProject('foreign', 'touch "$out/$(uname -m)"'), {
    triplet: `fedora/${release}/arm64`,
    config: configFile(`mirror: fedora file://${www}\n${KEYRING}`),
  });
  assert.equal(basename(built.packages[0]), `foreign.fedora${release}-1.0-1.aarch64.rpm`);
  const listed = await inRoot('rpm -qp --qf "%{ARCH}[ %{FILENAMES}]" "$1"', built.packages);
  assert.equal(listed, 'aarch64 /usr/share/foreign /usr/share/foreign/aarch64');
});

test('a repository whose lists are signed is accepted with its key alone', async () => {
  const [own, other, output] = [await makeKey(), await makeKey(), scratch('repository')];
  const secret = await own.secret();
  await build(specProject('signed', 'touch "$out/file"'), { output, args: ['--repo', '--sign-key', secret] });
  const user = specProject('user', 'cp /usr/share/signed/file "$out"', { tags: 'BuildRequires: signed' });
  const line = `repository: fedora ${release} file://${output} gpgcheck=0 repo_gpgcheck=1`;
  const buildWith = ({ keyring }, status) =>
    build(user, { config: configFile(`${text}\n${line} gpgkey=${keyring}`), status });
  assert.equal((await buildWith(other, 1)).error.code, 'bad-signature');
  assert.doesNotMatch((await buildWith(own, 0)).stderr, /not checked/);
});

test('%generate_buildrequires runs until it misses nothing', async () => {
  const sections = `%generate_buildrequires\necho tree\nif command -v tree >&2; then echo 'pkgconfig(ogg) >= 1'; fi
%install\ninstall -D /usr/include/ogg/ogg.h %{buildroot}/opt/ogg.h\n%files\n/opt/ogg.h`;
  const folder = writeFiles({ 'dynamic.spec': spec('dynamic', '', sections), unique: scratch() });
  assert.equal(await inRoot('rpm -qlp "$1"', (await build(folder)).packages), '/opt/ogg.h');
  assert.deepEqual(misses(await build(folder)), []);
});
