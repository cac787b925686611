import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { converted } from '../../../../src/cli/init/converted.ts';
import { releasesFor } from '../../../../src/cli/init/release.ts';
import { manifestStarter } from '../../../../src/cli/init/starters.ts';
import { OUTPUTS, SECTIONS } from '../../../../src/ecosystems/index.ts';
import { classify } from '../../../../src/plan/classify.ts';
import { wishOf } from '../../../../src/plan/index.ts';
import { listedIn } from '../../../../src/plan/listed.ts';
import { parseManifest } from '../../../../src/plan/manifest/index.ts';
import { beneath } from '../../../../src/plan/release/index.ts';
import { NO_SETTINGS, settingsFor } from '../../../../src/plan/settings.ts';
import { readAbout } from '../../../../src/project/about.ts';
import { Project } from '../../../../src/project/project.ts';
import { storelessReader } from '../../../../src/project/storeless-reader.ts';
import { run, scratch, writeFiles } from '../../../support/harness.js';
import { passed } from '../../../support/passes.js';
import { APPSTREAM, CARGO_TABLES, GORELEASER, NFPM, SOURCE } from '../../../support/release-files.js';

const GO = { 'go.mod': 'module example.org/App/v2\n', 'main.go': 'package main\nfunc main() {}\n' };

/** What each format's plan would go by. */
async function read(files, toml = '', folder = writeFiles({ ...SOURCE, ...files }, join(scratch(), 'folder'))) {
  const project = new Project(folder);
  const reader = await storelessReader(project, OUTPUTS);
  const settings = settingsFor(parseManifest(toml, 'mplayer.toml', SECTIONS), []);
  const { about, inferred } = await readAbout(project, { reader, warn: assert.fail }, settings);
  const releases = await releasesFor(reader, { about, settings });
  const formats = Object.entries(releases).map(([format, released]) => {
    const way = { ...classify(reader.source, wishOf(project, settings, format, about.name, released)), wants: [] };
    return [format, beneath(settings, released, way, inferred)];
  });
  return { about, ...Object.fromEntries(formats) };
}

const texts = (items) => items.map(({ text }) => text);

/** As `ls -l` would have them. */
const linesOf = ({ programs, files, folders, links }) =>
  [...programs, ...files, ...folders, ...links].map(({ from, target, to, mode, owner, group, config }) =>
    [from, to, target, mode?.toString(8), (owner || group) && `${owner ?? ''}:${group ?? ''}`, config && 'config']
      .filter(Boolean)
      .join(' '),
  );

const contents = async (items, files = {}) =>
  (await read({ ...GO, ...files, 'nfpm.yaml': `name: app\ncontents: [${items}]\n` })).deb;

test("nfpm's file gives each format its own files and relations, however it was saved", async () => {
  for (const saved of [NFPM, `\uFEFF---\n${NFPM}`.replaceAll('\n', '\r\n')]) {
    const { about, deb, rpm } = await read({ ...GO, 'packaging/nfpm.yml': saved });
    assert.deepEqual(
      [about.name, about.summary, about.description, about.maintainer],
      ['app', 'Serves words', 'It has many of them, and each one is short.', 'A Maker <a@example.org>'],
    );
    const unit = 'pkg/app.service /lib/systemd/system/app.service';
    const lines = [
      ...['dist/app-linux-${arch} /usr/sbin/app 750 :app', 'pkg/app.conf /opt/app/app.conf 640 :app config', unit],
      ...['web/ /usr/share/app/', '/var/lib/app 700 app:', '/usr/bin/app /usr/sbin/app'],
    ];
    assert.deepEqual(linesOf(deb.settings), lines);
    assert.deepEqual(linesOf(rpm.settings), lines.toSpliced(2, 1));
    const { epoch, section, depends, provides, scripts } = deb.settings;
    assert.deepEqual(
      [epoch, section, texts(depends), texts(provides), scripts.postinst.text, texts(rpm.settings.depends)],
      [2, 'net', ['curl', 'zlib (>= 1.2)'], ['words = ${version}'], 'pkg/postinst', ['libcurl']],
    );
    assert.deepEqual(deb.notices, ['packaging/nfpm.yml: not honoured: priority, contents.file_info.mtime']);
    assert.match(rpm.notices[0], /not honoured: contents of type ghost \(\/var\/log\/app\.log\), priority/);
  }
});

test("a folder's and a pattern's files go where nfpm puts them", async () => {
  for (const [item, ...lines] of [
    ['src: web, dst: /srv/a', 'web/ /srv/a/'],
    ['src: web/, dst: /srv/a/', 'web/css/a.css /srv/a/a.css', 'web/index.html /srv/a/index.html'],
    ['src: "pkg/app.*", dst: /srv/a', 'pkg/app.* /srv/a/'],
    ['src: "web/*/*.css", dst: /srv/a', 'web/css/a.css /srv/a/a.css'],
    [
      'src: web, dst: /etc, file_info: { mode: 0600 }',
      'web/css/a.css /etc/css/a.css 600',
      'web/index.html /etc/index.html 600',
    ],
    ['src: "man/*.1", dst: /usr/share/man/man1', 'man/*.1 /usr/share/man/man1/'],
    ['src: $OUT/app.service, dst: /etc/a', 'pkg/app.service /etc/a'],
    ['src: $OUT/$BINARY_NAME, dst: /opt/a/$BINARY_NAME', 'app /opt/a/app'],
    ['src: /tmp/out/app, dst: /opt/a/', 'app /opt/a/app'],
    ['src: pkg/app.conf, dst: /etc/a, file_info: { mode: 644 }', 'pkg/app.conf /etc/a 644'],
  ])
    assert.deepEqual(linesOf((await contents(`{ ${item} }`)).settings), lines, item);
});

test('a pattern that would take too long to match is left out', async () => {
  for (const src of [`${'a'.repeat(70_000)}*`, '*a'.repeat(7)])
    assert.match((await contents(`{ src: "${src}", dst: /a }`)).warnings[0], /is too long or has too many wildcards/);
});

test('no list reaches outside the project or the package', async () => {
  const { settings, warnings } = await contents(
    '{ src: /etc/shadow, dst: /etc/a }, { src: ../b.txt, dst: /etc/b }, { src: pkg/app.conf, dst: ../../c }, { src: pkg/app.conf, dst: /$HOME/d }',
  );
  assert.deepEqual(linesOf(settings), ['pkg/app.conf /c']);
  assert.deepEqual(warnings, [
    'nfpm.yaml: /etc/shadow is not in the project, so /etc/a is left out',
    'nfpm.yaml: ../b.txt is not in the project, so /etc/b is left out',
    'nfpm.yaml: /$HOME/d is left out, since it needs $HOME',
  ]);
});

test("a program is known by the name that the makers' go build gives it", async () => {
  const Makefile = 'BIN := bin/appd\n$(BIN): cmd/server/main.go\n\t$(GO) build -o $@ $<\n';
  const { settings } = await contents('{ src: bin/appd, dst: /usr/bin/ }', { Makefile });
  assert.deepEqual(linesOf(settings), ['server /usr/bin/appd']);
});

test("GoReleaser's entries are packages, with their builds' programs and what the hooks make", async () => {
  const Makefile = 'install:\n\tcp app $(PREFIX)/bin\n';
  const { deb, arch } = await read({ ...GO, Makefile, 'gen.sh': 'scdoc\n', '.config/goreleaser.yml': GORELEASER });
  assert.deepEqual(linesOf(deb.settings), [
    ...['app /usr/sbin/app', 'appctl /usr/bin/appctl', 'pkg/app.service /usr/lib/systemd/system/app.service'],
    'manpages/*.1{,.gz} /usr/share/man/man1/',
    'completions/{app.bash,bash,bash/*,app} /usr/share/bash-completion/completions/app',
    'completions/{app.zsh,zsh,zsh/*,_app} /usr/share/zsh/vendor-completions/_app',
    'completions/{app.fish,fish,fish/*} /usr/share/fish/vendor_completions.d/app.fish',
    'pkg/app.service /etc/systemd/system/ctl.service',
  ]);
  const [{ name, files, summary }, ...others] = deb.settings.packages;
  assert.deepEqual([name, files, summary, others], ['app-client', ['/usr/bin/appctl'], 'Asks for words', []]);
  assert.deepEqual([deb.way.choice.rule, deb.way.wants[0].need], ['go', 'command(scdoc)']);
  assert.match(
    deb.settings.after,
    /^env -u DESTDIR bash -c '\.\/gen\.sh \$\{MPLAYER_VERSION\} \$\{MPLAYER_COMMIT_DATE\}' .*\nfind /,
  );
  assert.deepEqual(deb.notices, [
    '.config/goreleaser.yml: not honoured: nfpms.license (it needs .Env.LICENSE), the hook `go test ./...`, brews, the package app-static',
  ]);
  assert.deepEqual([arch.settings.depends, texts(arch.settings.recommends), arch.settings.scripts], [[], ['curl'], {}]);
  assert.match(arch.warnings[0], /the script pkg\/postinst is left out: it is written for another format/);
});

test("without a name, GoReleaser's program has the module's, and no hook runs for nothing", async () => {
  const { deb } = await read({
    ...GO,
    '.goreleaser.yml': 'before: { hooks: [make web] }\nnfpms: [{ formats: [deb] }]\n',
  });
  assert.deepEqual([linesOf(deb.settings), deb.settings.after], [['App /usr/bin/App'], undefined]);
  assert.deepEqual(deb.notices, ['.goreleaser.yml: not honoured: the hook `make web`']);
});

test("each of Cargo's tables serves its format", async () => {
  const { deb, rpm } = await read({ 'Cargo.toml': CARGO_TABLES, 'src/main.rs': '' });
  assert.deepEqual(linesOf(deb.settings), [
    ...['target/release/app /usr/bin/app', 'web/ /usr/share/app/ 644', 'pkg/app.conf /etc/app.conf 600'],
  ]);
  assert.deepEqual(deb.settings.services, [{ name: 'app.service', unit: 'pkg/app.service', enable: false }]);
  assert.deepEqual(
    [texts(deb.settings.depends), deb.settings.scripts.postinst.text],
    [['curl (>= 7)'], 'pkg/postinst'],
  );
  assert.deepEqual(deb.notices, ['Cargo.toml: not honoured: package.metadata.deb.priority']);
  assert.deepEqual(linesOf(rpm.settings), ['target/release/app /usr/sbin/app 4755 app:']);
  assert.deepEqual(
    [texts(rpm.settings.depends), rpm.settings.scripts.postinst.text, rpm.settings.options],
    [['curl >= 7', 'curl < 9', 'bash'], '#!/bin/sh\necho $1', ['--features=tls']],
  );
  assert.deepEqual(rpm.notices, ['Cargo.toml: not honoured: package.metadata.generate-rpm.assets.caps']);
});

test('mplayer.toml stands above the release file, and can choose one or none', async () => {
  const files = { ...GO, 'nfpm.yaml': NFPM, 'ci/nfpm-app-lite.yaml': 'name: app-lite\ndepends: [less]\n' };
  const { deb } = await read(files, 'section = "web"\ndepends = "git"\n[files]\n"b/app.conf" = "/opt/app/"');
  assert.deepEqual([deb.settings.section, texts(deb.settings.depends)], ['web', ['curl', 'zlib (>= 1.2)', 'git']]);
  assert.deepEqual(
    linesOf(deb.settings).filter((line) => line.includes('/opt')),
    ['b/app.conf /opt/app/'],
  );
  assert.match(deb.notices[0], /^nfpm.yaml is read, and not ci\/nfpm-app-lite.yaml/);
  const chosen = await read(files, 'release-file = "ci/nfpm-app-lite.yaml"');
  assert.deepEqual([chosen.about.name, texts(chosen.deb.settings.depends)], ['app-lite', ['less']]);
  assert.deepEqual(linesOf((await read(files, 'release-file = false')).deb.settings), []);
  await assert.rejects(read(files, 'release-file = "go.mod"'), /release-file names go.mod, which is no file/);
});

test('a file that is broken, or that packs another layout, gives a warning and no files', async () => {
  for (const [files, warning] of [
    [{ ...GO, 'nfpm.yaml': 'name: app\n  contents: [' }, /nfpm\.yaml:2: .*takes nothing from this file/],
    [{ 'setup.py': '', 'nfpm.yaml': NFPM }, /nfpm\.yaml gives only the description/],
    [
      { ...GO, 'a/nfpm.yaml': NFPM, 'b/nfpm.yaml': 'name: other' },
      /none of a\/nfpm\.yaml.* describes the whole project/,
    ],
  ]) {
    const { settings, warnings } = (await read(files)).deb;
    assert.deepEqual(linesOf(settings), []);
    assert.match(warnings.join(), warning);
  }
});

test('what only a .deb can say arrives, and a library of one release is no dependency', async () => {
  const more = 'deb: { predepends: [debconf], breaks: [old (<< 2)], triggers: { interest_noawait: [/usr/lib/app] } }';
  const { deb } = await read({ ...GO, 'nfpm.yaml': NFPM.replace('[curl, ', `[libssl1.1, libx11-6, `) + more });
  const { 'pre-depends': early, breaks, depends, recommends, scripts } = deb.settings;
  assert.deepEqual([early, breaks, depends, recommends].map(texts), [
    ['debconf'],
    ['old (<< 2)'],
    ['libx11-6', 'zlib (>= 1.2)'],
    ['libssl1.1'],
  ]);
  assert.match(scripts.triggers.text, /^interest-noawait \/usr\/lib\/app$/m);
});

test("GoReleaser's folder builds, and a crate beside another build describes nothing", async () => {
  const module = { Makefile: 'all:\n', 'service/go.mod': 'module a\n', 'service/main.go': GO['main.go'] };
  const { deb } = await read({
    ...module,
    '.goreleaser.yml': 'builds: [{ dir: service }]\nnfpms: [{ formats: [deb] }]',
  });
  assert.deepEqual(deb.way.choice, { rule: 'go', file: 'go.mod', top: 'service/' });
  const beside = await read({ 'meson.build': "project('whole')", 'tools/a/Cargo.toml': CARGO_TABLES });
  assert.deepEqual([beside.about.name, linesOf(beside.deb.settings)], ['whole', []]);
});

test('a project whose files are all listed needs no build', async () => {
  const files = { Makefile: 'all:\n\tnfpm pkg\n', 'a.py': '#!/usr/bin/python3\n' };
  const { deb } = await read({ ...files, 'nfpm.yaml': 'name: app\ncontents: [{ src: a.py, dst: /usr/sbin/a }]' });
  assert.deepEqual([deb.way.choice, deb.way.scripts], [undefined, undefined]);
});

function convertedBack(byFormat) {
  const text = manifestStarter({}, [], undefined, { path: 'f', lines: converted(byFormat, true) })['mplayer.toml'];
  const manifest = parseManifest(text, 'mplayer.toml', SECTIONS);
  return (format) => settingsFor(manifest, [format]);
}

test('what init converts says the same to every format', async () => {
  const plain = (settings) => ({
    ...JSON.parse(
      JSON.stringify(settings, (key, value) => (/^(line|by|releaseFile|optional)$/.test(key) ? undefined : value)),
    ),
    ...{
      programs: [],
      files: [],
      folders: [],
      links: [],
      lines: linesOf(settings)
        .map((line) => line.replace(/^\.\//, ''))
        .sort(),
    },
  });
  for (const files of [
    { ...GO, 'nfpm.yaml': NFPM },
    { ...GO, '.goreleaser.yaml': GORELEASER },
    { 'Cargo.toml': CARGO_TABLES, 'src/main.rs': '' },
  ]) {
    const { deb, rpm, arch } = await read(files);
    const byFormat = { deb: deb.settings, rpm: rpm.settings, arch: arch.settings };
    const back = convertedBack(byFormat);
    const whole = (settings) => ({
      ...settings,
      packages: settings.packages.map((one) => ({ ...NO_SETTINGS, ...one })),
    });
    for (const [format, settings] of Object.entries(byFormat))
      assert.deepEqual(plain(whole(back(format))), plain(whole(settings)));
  }
});

test('any name and any script survive the conversion', () => {
  const text = fc.string({ unit: fc.constantFrom('a', "'''", '"', '\\', '#', 'é', '=', '[', '  b'), minLength: 1 });
  fc.assert(
    fc.property(text, (some) => {
      const [file, script] = [{ from: `a${some}`, to: `/${some}`, mode: 0o640 }, `#!/bin/sh\n${some}`];
      const { files, scripts } = convertedBack({
        deb: { ...NO_SETTINGS, files: [file], scripts: { prerm: { text: script } } },
      })('deb');
      assert.deepEqual([files[0].from, files[0].to, scripts.prerm.text], [file.from, file.to, script]);
    }),
    { seed: 28 },
  );
});

test('the listed programs go to their places, and the others stay out', () => {
  const built = Object.fromEntries(['app', 'ctl', 'loadtest'].map((name) => [`usr/bin/${name}`, `#!/bin/sh\n${name}`]));
  const shipped = (programs) => {
    const settings = { ...NO_SETTINGS, programs: programs.map(([from, to]) => ({ from, to, optional: true })) };
    const { files, warnings } = passed(built, { listed: listedIn(settings, (text) => text) });
    const commands = Object.entries(files).filter(([path]) => /bin\/./.test(path));
    return [...commands.map(([path, text]) => `${path} ${text.slice(10)}`), ...warnings];
  };
  assert.deepEqual(
    shipped([
      ['dist/app-linux-amd64', '/usr/sbin/appd'],
      ['ctl', '/usr/bin/app'],
      ['ctl', '/usr/bin/ctl'],
    ]),
    ['usr/bin/app ctl', 'usr/bin/ctl ctl', 'usr/sbin/appd app'],
  );
  assert.match(
    shipped([
      ['app', '/usr/bin/app'],
      ['out/gui', '/usr/bin/gui'],
    ]).join('\n'),
    /loadtest\n.*names the program out\/gui for \/usr\/bin\/gui, but the build made app, ctl/,
  );
});

test('what a release file lists gives way to what the build installs, and never collides', async () => {
  const items =
    '{ src: a.1.gz, dst: /usr/share/man/man1/ }, { src: /opt/a, dst: /usr/bin/a, type: symlink }, { src: pkg/app.conf, dst: /etc/a }, { src: pkg/postinst, dst: /etc/a }';
  const { settings, warnings } = await contents(items, { 'a.1.gz': 'b' });
  assert.deepEqual(warnings, ['nfpm.yaml: /etc/a is listed twice, and the first counts']);
  const picked = { 'project/a.1.gz': gzipSync('.TH listed'), 'project/pkg/app.conf': 'c' };
  const built = { 'usr/bin/a': '#!/bin/sh\n', 'usr/share/man/man1/a.1': '.TH built' };
  const result = passed(built, { picked, listed: listedIn(settings, (text) => text) });
  assert.deepEqual([result.files['usr/bin/a'], result.files['etc/a']], ['#!/bin/sh\n', 'c']);
  assert.equal(result.warnings.filter((text) => text.endsWith('its file stays')).length, 2);
});

test('an AppStream file describes its application, and not its releases or its translations', async () => {
  const { about } = await read({
    ...GO,
    'README.md': 'You will need make and a compiler.\n',
    'data/org.example.App.appdata.xml.in': APPSTREAM,
  });
  assert.deepEqual(
    [about.summary, about.description, about.license, about.homepage],
    ['Show words & cafés', 'It shows one word at a time.', 'GPL-3.0-or-later AND MIT', 'https://example.org/app'],
  );
});

test("a workspace's member has its own name, version and description, whatever the tag says", async () => {
  const folder = writeFiles({
    'Cargo.toml': '[workspace]\nmembers = ["server"]\npackage.license = "MIT"\n',
    'server/Cargo.toml':
      '[package]\nname = "wordd"\nversion = "2.3.0"\ndescription = "serves words"\nlicense.workspace = true\n',
    'server/src/main.rs': '',
    'README.md': '# Words\n\nThis project is a set of many different tools.\n',
  });
  await run(
    'sh',
    ['-ec', 'git init -q; git add .; git -c user.name=A -c user.email=a@b.org commit -qm a; git tag v9.0'],
    { cwd: folder },
  );
  const { about } = await read({}, 'build.folder = "server"', folder);
  assert.deepEqual(
    [about.name, about.version.release, about.summary, about.description, about.license],
    ['wordd', '2.3.0', 'serves words', 'This package holds wordd: serves words.', 'MIT'],
  );
});
