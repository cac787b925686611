// What a package gets although its build does not install it.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { BOOKWORM, build, run, unpackDeb, writeFiles } from '../support/harness.js';
import { withLanguage } from '../support/languages.js';
import { longTest } from '../support/long.js';
import { unpackaged } from '../support/unpackaged.js';

test('a script gets its page, its unit, the completions that it prints, and the commands that it starts', async () => {
  const folder = unpackaged('greet', {
    greet: `#!/bin/sh
case "$1 $2" in
  'completion bash') echo 'complete -W generated greet' ;;
  'completion zsh') echo 'no such shell' ;;
  completion*) exit 1 ;;
  *) jq -n 7; command -v tree > /dev/null && tree ;;
esac
`,
    'README.md': '# greet\n\nIt greets.\n\n    source <(greet completion bash)\n',
    'doc/greet.1': '.TH GREET 1\n.SH NAME\ngreet \\- say hello\n',
    'contrib/greet.zsh': '#compdef greet\n',
    'contrib/greet.service': '[Service]\nExecStart=/usr/local/bin/greet\n[Install]\nWantedBy=multi-user.target\n',
  });
  const first = await build(folder);
  const [deb] = first.packages;
  const unpacked = await unpackDeb(deb);
  const text = (path) => fs.readFileSync(join(unpacked, 'usr', path), 'utf8');
  assert.equal(text('share/bash-completion/completions/greet'), 'complete -W generated greet\n');
  assert.equal(text('share/zsh/vendor-completions/_greet'), '#compdef greet\n');
  assert.match(text('lib/systemd/system/greet.service'), /^ExecStart=\/usr\/bin\/greet$/m);
  assert.equal(text('lib/systemd/system-preset/80-greet.preset'), 'disable greet.service\n');
  assert.match(first.stderr, /manuals: added \/usr\/share\/man\/man1\/greet\.1/);
  assert.match(await run('dpkg-deb', ['--field', deb, 'Depends', 'Suggests']), /^Depends: .*\bjq\nSuggests: tree\b/);

  writeFiles({ 'mplayer.toml': 'skip-passes = ["units", "completions"]\n' }, folder);
  const second = await build(folder);
  assert.doesNotMatch(await run('dpkg-deb', ['--contents', second.packages[0]]), /systemd|completion/);
});

longTest("a Cargo package gets its cdylib, what build.rs generates, and its crates' licences", async () => {
  const cargo = await withLanguage('cargo', BOOKWORM);
  const alto = { name: 'alto', version: '1.0.0' };
  const crate = { 'src/lib.rs': 'pub fn word() -> u8 { 1 }\n', LICENSE: "Alto's own terms\n" };
  const files = cargo.files([{ ...alto, sum: cargo.registry.crate(alto.name, alto.version, crate) }], 'one');
  const folder = unpackaged('chorus', {
    ...files,
    'Cargo.toml': `${files['Cargo.toml']}[lib]\nname = "pam_chorus"\ncrate-type = ["cdylib"]\n`,
    'src/lib.rs': '#[no_mangle]\npub extern "C" fn sing() {}\n',
    'build.rs':
      'fn main() { std::fs::write(std::env::var("OUT_DIR").unwrap() + "/_chorus", "#compdef chorus").unwrap() }\n',
  });
  const unpacked = await unpackDeb((await cargo.build(folder)).packages[0]);
  for (const path of ['lib/x86_64-linux-gnu/security/pam_chorus.so', 'share/zsh/vendor-completions/_chorus'])
    assert.ok(fs.existsSync(join(unpacked, 'usr', path)), path);
  assert.match(
    fs.readFileSync(join(unpacked, 'usr/share/doc/chorus/third-party-licenses'), 'utf8'),
    /^alto-1\.0\.0\n=+\n\nAlto's own terms$/m,
  );
});

longTest("a Python project's package has the requirement that lies in its own folder", async () => {
  const pyproject = (name, more) => `[project]\nname = "${name}"\nversion = "1"\n${more}\n[tool.setuptools]\n`;
  const folder = writeFiles({
    'pyproject.toml': `${pyproject('whole', 'dependencies = ["a-core"]')}packages = []\n`,
    'a-core/pyproject.toml': `${pyproject('a-core', 'scripts.whole = "core:main"')}py-modules = ["core"]\n`,
    'a-core/core.py': 'def main():\n    print("ok")\n',
  });
  const { packages, stderr } = await build(folder, { args: ['--test-command', 'whole'] });
  assert.equal(await run('dpkg-deb', ['--field', packages[0], 'Package']), 'python3-whole');
  assert.doesNotMatch(stderr, /needs python\(a-core\)/);
});
