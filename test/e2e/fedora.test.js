import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { makeKey } from '../support/apt-repository.js';
import { fedora, spec, specProject } from '../support/fedora.js';
import { configFile, misses, packageNames, scratch, step, writeFiles } from '../support/harness.js';
import { longTest } from '../support/long.js';

const { build, inRoot, release, text } = await fedora();

const query = (format, { packages }) => inRoot(`rpm -qp --qf '${format}' "$@"`, packages);

const GREETER = {
  'greet.c':
    '#include <stdio.h>\n#include <ogg/ogg.h>\nint main(void) { ogg_sync_state s; printf("ogg %d\\n", ogg_sync_init(&s)); }\n',
  Makefile: 'greet: LDLIBS = -logg\ngreet: greet.o\ninstall:\n\tinstall -D greet $(DESTDIR)$(PREFIX)/bin/greet\n',
  'rpmbuild/SPECS/greet.specs': `%global major 2
Name: greet
Version: %{major}.1
Release: 7%{?dist}
Summary: Greets
License: MIT
Source0: https://example.org/greet-%{version}.tar.gz
%if 0%{?fedora}
BuildRequires: pkgconfig(ogg) >= 1.3
%else
BuildRequires: not-on-fedora
%endif
Requires: (tree or not-there)

%files
/not/installed

%post
echo "%{name} $1" > /var/lib/greeted

%preun

%build
exit 1

%description
Grüße.

%changelog
* Mon Jan 05 2026 Tests <tests@example.org> - 2.1-7
- First.
`,
};

test("dnf installs a project in multipackager's layout, and its scriptlet and its program run", async () => {
  const folder = writeFiles({ ...GREETER, unique: scratch() });
  const first = await build(folder);
  assert.deepEqual(packageNames(first), [`greet.fedora${release}-2.1-1.x86_64.rpm`]);
  assert.equal(
    await inRoot(
      'dnf -qy install "$1" >&2; greet; cat /var/lib/greeted; rpm -q --qf "%{NAME}\\n" tree',
      first.packages,
    ),
    'ogg 0\ngreet 1\ntree',
  );
  assert.equal(
    await query('%{NVRA} %{BUILDTIME} %{DESCRIPTION} %{CHANGELOGTEXT} [%{FILENAMES} %{FILEMTIMES} ]', first),
    'greet-2.1-1.x86_64 1767571200 Grüße. - First. /usr/bin/greet 1767571200 ',
  );

  assert.deepEqual(misses(await build(folder)), []);
  const revised = await build(folder, { args: ['-r', '3'] });
  assert.deepEqual(
    [misses(revised), packageNames(revised)],
    [['package'], [`greet.fedora${release}-2.1-3.x86_64.rpm`]],
  );

  const path = 'rpmbuild/SPECS/greet.specs';
  writeFiles({ [path]: `\ufeff${GREETER[path].trimEnd().replaceAll('\n', '\r\n')}` }, folder);
  assert.equal(step(await build(folder), 'package').digest, step(first, 'package').digest);
});

longTest('--incremental compiles only what changed', async () => {
  const files = {
    'a.c': 'int a;\n',
    'b.c': 'int b;\n',
    Makefile: 'all: a.o b.o\n%.o: %.c\n\techo $< >> made; touch $@\ninstall:\n\tinstall -D made $(DESTDIR)/opt/made\n',
  };
  const folder = writeFiles({ ...files, unique: scratch(), 'rpm/steps.spec': spec('steps') });
  await build(folder, { args: ['--incremental'] });
  const second = await build(writeFiles({ 'b.c': 'int c;\n' }, folder), { args: ['--incremental'] });
  assert.equal(await inRoot('rpm -i "$1"; sort /opt/made', second.packages), 'a.c\nb.c\nb.c');
});

test('odd names, owners, modes and configuration files reach the package, and the system keeps its folders', async () => {
  const odd = ['a b', '"q"', "it's", '%{name}', '%(id)', '$HOME', '[x]', '{a,b}', '*', 'back\\slash', '-dash', 'ü'];
  const script = `cp -r odd/. "$out"; ln -s /nowhere "$out/link"; mkdir -p "$out/d i r" $1/etc $1/usr/share/man/man1
    echo x > $1/etc/odd.conf; install -g games -m 2755 /dev/null "$out/game"; echo .TH > $1/usr/share/man/man1/odd.1`;
  const files = Object.fromEntries(odd.map((name) => [`odd/${name}`, name]));
  const built = await build(
    specProject('odd', script, {
      files,
      tags: 'BuildArch: noarch\nRequires: gone-library',
      sections: '%changelog\n* Someday',
    }),
  );
  assert.deepEqual(packageNames(built), [`odd.fedora${release}-1.0-1.x86_64.rpm`]);
  assert.match(built.stderr, /run-time dependency gone-library cannot be installed/);
  assert.match(built.stderr, /odd\.spec: bad date in %changelog/);
  const listed = await query('[%{FILENAMES}|%{FILEMODES:perms} %{FILEGROUPNAME} %{FILEFLAGS:fflags}\\n]', built);
  assert.deepEqual(Object.fromEntries(listed.split('\n').map((line) => line.trim().split('|'))), {
    '/etc/odd.conf': '-rw-r--r-- root cn',
    '/usr/share/man/man1/odd.1.gz': '-rw-r--r-- root d',
    '/usr/share/odd': 'drwxr-xr-x root',
    '/usr/share/odd/d i r': 'drwxr-xr-x root',
    '/usr/share/odd/game': '-rwxr-sr-x games',
    '/usr/share/odd/link': 'lrwxrwxrwx root',
    ...Object.fromEntries(odd.map((name) => [`/usr/share/odd/${name}`, '-rw-r--r-- root'])),
  });
});

longTest('a spec may read the project', async () => {
  const reading = spec('reader', '', '%post -f post.sh').replace('1.0', '%(cat VERSION)');
  const files = { VERSION: '4.5\n', 'post.sh': 'echo from a file', 'rpm/reader.spec': reading };
  const built = await build(specProject('reader', 'touch "$out/file"', { files }));
  assert.deepEqual(packageNames(built), [`reader.fedora${release}-4.5-1.x86_64.rpm`]);
  assert.equal(await query('%{VERSION} %{POSTIN}', built), '4.5 echo from a file');
});

test('a bad spec and an unmet bound are reported with their file', async () => {
  const failure = async (tags) => (await build(specProject('bad', ':', { tags }), { status: 1 })).error;
  assert.match((await failure('Requries: x')).message, /bad\.spec:6: Unknown tag: Requries/);
  assert.match((await failure('ExclusiveArch: s390x')).message, /bad\.spec: the package is not for x86_64/);
  assert.match((await failure('BuildRequires: tree > 99')).message, /bad\.spec: cannot install tree > 99/);
});

test("without a build rule, the spec's own sections run and every subpackage is delivered", async () => {
  const sections = `%package doc\nSummary: Documents\nBuildArch: noarch\n%description doc\nDocuments.
%prep\n%autosetup -p1 -n upstream-%{version}\n%build\nid -u >> text\n%install\ninstall -D text %{buildroot}/opt/text
install -D %{SOURCE1} %{buildroot}/opt/extra\n%files\n/opt/text\n/opt/extra\n%files doc\n%doc README`;
  const tags =
    '%global debug_package %{nil}\nSource0: https://example.org/v%{version}.tar.xz\nSource1: extra\nPatch0: fix.patch';
  const built = await build(
    writeFiles({
      text: 'old\n',
      README: scratch(),
      'rpm/own.spec': spec('own', tags, sections),
      'rpm/SOURCES/extra': 'extra\n',
      'rpm/fix.patch': '--- a/text\n+++ b/text\n@@ -1 +1 @@\n-old\n+new\n',
    }),
  );
  assert.deepEqual(packageNames(built), [`own-1.0-9.fc${release}.x86_64.rpm`, `own-doc-1.0-9.fc${release}.noarch.rpm`]);
  assert.equal(await inRoot('rpm -i "$@"; cat /opt/text /opt/extra', built.packages), 'new\n65534\nextra');
});

longTest(
  '--native prefers the spec to a build rule, and a spec that unpacks nothing starts in the source',
  async () => {
    const sections = '%install\ninstall -D multipackager.sh %{buildroot}/opt/rule\n%files\n/opt/rule';
    const built = await build(specProject('bare', 'exit 1', { sections }), { args: ['--native', '-r', '2'] });
    assert.equal(await query('%{NVR} %{FILENAMES}', built), `bare-1.0-2.fc${release} /opt/rule`);
  },
);

longTest("a project builds against another's local package, and again when that file changes", async () => {
  const output = scratch('output');
  const library = specProject('mylib', 'cp word "$out"', { files: { word: 'one' }, tags: 'Requires: tree' });
  const user = specProject('myapp', 'tree --version; cp /usr/share/mylib/word "$out"', {
    tags: 'BuildRequires: mylib >= 1.0',
    files: { 'multipackager.conf': `[fedora ${release} x86_64]\nmylib = ${output}/mylib.*.rpm\n` },
  });
  const word = async () => inRoot('rpm -U --force "$1"; cat /usr/share/myapp/word', (await build(user)).packages);
  await build(library, { output });
  assert.equal(await word(), 'one');
  await build(writeFiles({ word: 'two' }, library), { output });
  assert.equal(await word(), 'two');
});

longTest('setup.py: its texts stay text, and [bdist_rpm] is honoured', async () => {
  const description = '# Title\n%post\n%if 0\nIt\'s "so" `id` $(id) %(id) %{name} \\%{x 100% ü\\';
  const folder = writeFiles({
    'setup.py': `from setuptools import setup\nprint("noise")\nsetup(name="pytool", version="0.3", description="50% %{name} $(id)",
      long_description=${JSON.stringify(description)}, py_modules=["pytool"], data_files=[("/etc", ["pytool.conf"])],
      entry_points={"console_scripts": ["pytool = pytool:main"]})\n`,
    'setup.cfg':
      '\uFEFF[bdist_rpm]\r\nRequires: python3, tree>=1,\r\npackager = José\r\npost-install = post.sh\r\ndoc_files = *.txt',
    'pytool.py': 'def main():\n    print("from python")\n',
    'pytool.conf': '',
    'notes.txt': scratch(),
    'post.sh': 'touch /var/lib/pytool-posted',
  });
  const built = await build(folder);
  assert.deepEqual(packageNames(built), [`pytool.fedora${release}-0.3-1.noarch.rpm`]);
  const texts = await query('%{SUMMARY}|%{PACKAGER}|%{DESCRIPTION}', built);
  assert.equal(texts.replaceAll('\u00a0', ''), `50% %{name} $(id)|José|${description}`);
  const check =
    'ls /var/lib/pytool-posted /etc/pytool.conf /usr/share/doc/pytool/notes.txt >&2; rpm -qR pytool | grep tree';
  assert.equal(await inRoot(`dnf -qy install "$1" >&2; pytool; ${check}`, built.packages), 'from python\ntree >= 1');
});

longTest('a project with only a pyproject.toml', async () => {
  const built = await build(
    writeFiles({
      'pyproject.toml': `[build-system]\nrequires = ["setuptools>=61"]\nbuild-backend = "setuptools.build_meta"
[project]\nname = "modern"\nversion = "1.0rc1"\n[project.scripts]\nmodern = "modern:main"\n`,
      'modern.py': `# ${scratch()}\ndef main():\n    print("modern")\n`,
    }),
  );
  assert.deepEqual(packageNames(built), [`modern.fedora${release}-1.0~rc1-1.noarch.rpm`]);
  assert.equal(await inRoot('dnf -qy install "$1" >&2; modern', built.packages), 'modern');
});

test('a wrong key is refused, although the layers are in the store', async () => {
  const config = configFile(
    `${text.replace(/^keyring: fedora .*$/m, '')}\nkeyring: fedora ${(await makeKey()).keyring}`,
  );
  const { error } = await build(specProject('keyed', ':'), { config, status: 1 });
  assert.equal(error.code, 'bad-signature');
  assert.match(error.message, /fedora-release/);
});

test('--repo makes a repository; an unsigned package in it is refused unless allowed, and a changed one always', async () => {
  const output = scratch('repository');
  const made = await build(specProject('extra', `echo ${output} > "$out/file"`), { output, args: ['--repo'] });
  const user = specProject('user', 'cp /usr/share/extra/file "$out"', { tags: 'BuildRequires: /usr/share/extra/file' });
  const buildWith = (option, status) =>
    build(user, { config: configFile(`${text}\nrepository: fedora ${release} file://${output} ${option}`), status });
  const file = made.packages.find((path) => path.endsWith('.rpm'));
  const bytes = fs.readFileSync(file);

  fs.writeFileSync(file, Buffer.concat([bytes.subarray(0, -4), Buffer.from('evil')]));
  assert.match((await buildWith('gpgcheck=0', 1)).error.message, /extra 1\.0-1: .* does not match its SHA-256/);
  fs.writeFileSync(file, bytes);
  assert.match((await buildWith('', 1)).error.message, /signature.*: extra 1\.0-1$/);
  assert.match((await buildWith('gpgcheck=0', 0)).stderr, /Signatures of .* are not checked/);

  const install = 'dnf -qy --nogpgcheck --repofrompath "own,$1" install extra >&2; cat /usr/share/extra/file';
  assert.equal(await inRoot(install, [join(output, '.')]), output);
});

test('--test-install runs the command, and fails on a scriptlet that rpm only warns about', async () => {
  const args = ['--test-install', '--test-command', 'test -e /usr/share/tried/file && tree --version'];
  const tried = (sections) => specProject('tried', 'touch "$out/file"', { tags: 'Requires: tree', sections });
  assert.ok(step(await build(tried('%post\ntrue'), { args }), 'test-install'));
  assert.match((await build(tried('%post\nexit 3'), { args, status: 1 })).error.message, /%post\(tried/);
});
