import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import Ajv from 'ajv';
import fc from 'fast-check';
import { parse as parseToml } from 'smol-toml';
import { PAGE, SCHEMA, schema, withTables } from '../../../../scripts/manifest-docs.js';
import { manifestStarter } from '../../../../src/cli/init/starters.ts';
import { parseManifest } from '../../../../src/plan/manifest/index.ts';
import { TABLES } from '../../../../src/plan/manifest/keys.ts';
import { settingsFor } from '../../../../src/plan/settings.ts';
import { oneLine } from '../../../../src/text/lines.ts';

const parse = (text) => parseManifest(text, 'mplayer.toml', ['deb', 'debian', 'fedora']);

test('a fault is named with its line and its remedy', () => {
  const faults = [
    ['name = "a1"\n\nlicence = "MIT"', ':3: unknown key "licence"', 'Did you mean license?'],
    [
      'description = """\nsystm = 1\n"""\n[build]\nfolder = "a"\nsystm = "make"',
      ':6: unknown key "systm" in [build]',
      'system?',
    ],
    ['[fedoro]\nname = "a1"', ':1: unknown key "fedoro"', 'Did you mean fedora?'],
    ['[debian]\nname = "a1"\n[debian.services.a]\ncomand = "/a"', ':4: unknown key "comand"', 'command?'],
    ['\nversion = 1.0', ':2: version must be a version that starts with a digit, in quotes', 'version = "1.2"'],
    ['[files]\n"../key" = "/etc/"', ':2: "../key" cannot be a file of the project', 'without ".."'],
    ['[files]\na.conf = "/etc/"', ':2: a name with a dot needs quotes', '"app.conf"'],
    ['[services.a]\nuser = "b"', ':1: the service a needs either a command', 'command ='],
    ['name = “a1”', ':1: ', 'plain quotes'],
  ];
  for (const [text, message, hint] of faults)
    assert.throws(
      () => parse(text),
      (error) => error.message.startsWith(`mplayer.toml${message}`) && error.hint.includes(hint),
      text,
    );
});

test("a distribution's section adds to the lists, and takes the place of the rest", () => {
  const manifest = parse(
    `summary = "a"\nbuild_depends = "b"\nbuild.options = ["-c"]\n[deb]\nsummary = "d"\nbuild-depends = ["e"]\n[fedora]\nsummary = "f"`,
  );
  const { summary, buildDepends, options } = settingsFor(manifest, ['deb', 'debian']);
  assert.deepEqual(
    [summary, buildDepends, options],
    [
      'd',
      [
        { text: 'b', line: 2 },
        { text: 'e', line: 6 },
      ],
      ['-c'],
    ],
  );
});

test('what init writes is read back as it was', () => {
  const words = fc.array(fc.constantFrom('a', "'''", '"', '\\', '#', '${x}', 'é', '[b]', '='), {
    minLength: 1,
    maxLength: 60,
  });
  fc.assert(
    fc.property(words, (some) => {
      const about = { summary: some.join(' '), description: some.join(' ') };
      const inferred = Object.keys(about).map((field) => ({ field, from: 'README' }));
      const { summary, description } = parse(manifestStarter(about, inferred)['mplayer.toml'])[''];
      assert.deepEqual({ summary, description: oneLine(description) }, about);
    }),
    { seed: 14 },
  );
});

const ALL = `
epoch = 1
section = "net"
targets = ["debian/trixie/amd64"]
recommends = "less"
exclude = ["/usr/bin/*-test"]
[build]
without = ["pkgconfig(zlib)"]
env = { CGO_ENABLED = 0, A = "b" }
after = """a
b"""
test = true
[files]
"a.conf" = { to = "/etc/a.conf", mode = "640", owner = "root", group = "a" }
[links]
"/usr/bin/b" = "a"
[folders]
"/var/lib/a" = { mode = "750", owner = "a" }
[scripts]
after_install = "installed.sh"
[services.a]
command = "/usr/bin/a"
enable = false
timer = "daily"
[packages.a-gui]
files = ["/usr/bin/a-gui"]
depends = ["a"]
[debian.packages.a-gui]
summary = "b"
depends = ["c"]
[debian.folders]
"/var/lib/a" = { mode = "700" }
`;

const WRONG = [
  ['epoch = -1', 'a whole number'],
  ['exclude = ["usr/bin/a"]', 'paths from the root'],
  ['build.env = { MPLAYER_A = "1" }', "a variable's name"],
  ['build.test = 1', 'true, false or a shell script'],
  ['files.a = { to = "/a", mode = 640 }', 'octal digits, in quotes'],
  ['folders."/a" = { owner = "A B" }', "an account's name"],
  ['links."/a/../b" = "c"', 'a path in the package'],
  ['scripts.postinstall = "a"', 'unknown key "postinstall"'],
  ['scripts.after-install = "/etc/a"', 'a file inside the project'],
  ['services.a = { command = "/a", timer = "daily\\n[Service]" }', 'OnCalendar'],
  ['packages.A.files = ["/a"]', "a package's name"],
  ['debian.packages.ab.version = "1"', 'unknown key "version"'],
];

test('the schema takes what the parser takes, and refuses what it refuses', () => {
  const isValid = new Ajv({ allowUnionTypes: true }).compile(JSON.parse(fs.readFileSync(SCHEMA, 'utf8')));
  assert.ok(isValid(parseToml(ALL)), JSON.stringify(isValid.errors));
  for (const [text, words] of WRONG) {
    assert.throws(
      () => parse(`\n${text}`),
      ({ message }) => message.startsWith('mplayer.toml:2: ') && message.includes(words),
      text,
    );
    assert.equal(isValid(parseToml(text)), false, text);
  }
});

test('the schema and the page are those that scripts/manifest-docs.js writes', () => {
  const page = fs.readFileSync(PAGE, 'utf8');
  assert.equal(fs.readFileSync(SCHEMA, 'utf8'), schema());
  assert.equal(page, withTables(page));
  for (const name of Object.keys(TABLES)) assert.ok(page.includes(`<!-- ${name} -->`), name);
});

test("a distribution's section adds to a further package, and takes the place of a folder", () => {
  const { packages, folders } = settingsFor(parse(ALL), ['deb', 'debian']);
  assert.deepEqual(
    packages.map(({ depends, ...others }) => ({ ...others, depends: depends.map(({ text }) => text) })),
    [{ name: 'a-gui', summary: 'b', files: ['/usr/bin/a-gui'], depends: ['a', 'c'] }],
  );
  assert.deepEqual(
    folders.map(({ mode, owner }) => [mode, owner]),
    [[0o700, undefined]],
  );
});
