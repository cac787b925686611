import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { manifestStarter } from '../../../../src/cli/init/starters.ts';
import { parseManifest } from '../../../../src/plan/manifest/index.ts';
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
