import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../../../../../src/project/project.ts';
import { SourceView } from '../../../../../src/project/source-view.ts';
import { extrasOf } from '../../../../../src/rules/extras/study.ts';
import { writeFiles } from '../../../../support/harness.js';

function study(files, ...more) {
  const entries = Object.keys(files).map((path) => ({ path, type: 'file', mode: 0o644 }));
  return extrasOf(new SourceView(new Project(writeFiles(files)), entries), ...more);
}

/** Those for zsh and fish are like those for bash. */
const commands = (...given) =>
  study(...given)
    .commands.split('\n')
    .filter((line) => line && !/^ask_program (zsh|fish)/.test(line));

test('a program is asked only what the source shows that it can answer', () => {
  const cobra = 'import "github.com/spf13/cobra"\n';
  assert.deepEqual(commands({ 'go.mod': '', 'main.go': cobra }), []);
  assert.deepEqual(commands({ 'go.mod': '', 'main.go': `${cobra}root.AddCommand(a)` }), [
    "ask_program bash '' completion bash",
  ]);
  const rust = {
    'src/main.rs': 'struct A {\n    gen_completions: Option<Shell>,\n}\nenum B {\n    Man,\n    Generate,\n}',
  };
  assert.deepEqual(commands({ 'Cargo.toml': '', ...rust }), []);
  assert.deepEqual(commands({ 'Cargo.toml': 'clap_complete = "4"\nclap_mangen = "0.2"', ...rust }), [
    "ask_program bash '' --gen-completions bash",
    "ask_program man '' man",
    "ask_program man '' man .",
  ]);
  const readme =
    'It has shell completion for bash.\n\n    source <(tool --completions=zsh)\n    tool completion install bash\n';
  assert.deepEqual(commands({ 'README.md': readme, tool: '', Makefile: 'a:\n\t./tool --generate man > tool.1\n' }), [
    'ask_program bash tool --completions=bash',
    'ask_program man tool --generate man',
  ]);
});

test('a page in a lighter markup is converted by the program that it is written for', () => {
  const files = {
    'doc/a.1.scd': 'a(1)',
    'doc/b.5.md': '% b(5)',
    'man/c.md': 'c(1) -- sees',
    'doc/d.adoc': '= d(8)\n\n== Name\n',
    'doc/guide.adoc': '= Guide\n\n== Name\n',
    'doc/e.1.scd': 'e(1)',
    'e.1': '.TH E 1',
    f: '#!/usr/bin/perl\n=head1 NAME\n',
  };
  const { commands: lines, wants } = study(files, '', ['f']);
  assert.deepEqual(lines.match(/(?<=^convert_page )\S+/gm).sort(), ['a.1', 'b.5', 'c.1', 'd.8', 'f.1']);
  assert.deepEqual(wants.map(({ need }) => need.slice(8, -1)).sort(), [
    'asciidoctor',
    'pandoc',
    'pod2man',
    'ronn',
    'scdoc',
  ]);
  assert.equal(study(files, 'meson').commands, '');
});

test('a build script is told to generate', () => {
  const text = 'var_os("SHELL_COMPLETIONS_DIR"); var("CARGO_MANIFEST_DIR"); var("SKIP_MAN"); var("OUT_DIR")';
  assert.deepEqual(study({ 'build.rs': text }).env, { SHELL_COMPLETIONS_DIR: '.' });
});

test("the commands that a compiled program starts are needs, but not another system's nor a test's", () => {
  const { started } = study({
    'main.go':
      'exec.Command("git", a)\nexec.LookPath("jq")\nexec.Command("jq")\ncase "darwin":\n\texec.Command("mdfind")',
    'a_windows.go': 'exec.Command("netsh")',
    'a_test.go': 'exec.Command("expect")',
    'src/a.rs': 'Command::new("rsync").arg(a);\nlet cli = Command::new("app").about("b");',
  });
  assert.deepEqual(
    started.map(({ need, optional }) => need + (optional ? '?' : '')),
    ['command(git)', 'command(jq)?', 'command(rsync)'],
  );
});

test('a command that the program tests for is a need when the README requires it', () => {
  const { started } = study({
    'a.vala': 'check_for_executable ("ffmpeg"); check_for_executable ("gifski");\nstring[] args = {\n "sox", "-n" };',
    'README.md': '# A\n\n## Requirements\n\n- FFmpeg >= 3\n- gifski (optional)\n',
  });
  assert.deepEqual(
    started.map(({ need, optional }) => need + (optional ? '?' : '')),
    ['command(sox)', 'command(ffmpeg)', 'command(gifski)?'],
  );
});

test("Sphinx makes a command's own page, and not one of the whole manual", () => {
  const files = (start) => ({
    'docs/conf.py': `extensions = ["sphinx.ext.todo", "sphinx_click.ext"]\nman_pages = [\n  (${start}, "app", "", [], 1)]`,
    'pyproject.toml': '[project]\ndependencies = ["click>=8", "colorama; os_name == \'nt\'"]',
  });
  const { commands: lines, wants } = study(files('"cli"'), 'python');
  assert.equal(lines, 'sphinx_pages docs\n');
  assert.deepEqual(
    wants.map(({ need }) => need),
    ['command(sphinx-build)', 'python(sphinx_click)', 'python(click)'],
  );
  for (const start of ['"index"', 'master_doc']) assert.deepEqual(study(files(start), 'python').wants, []);
});
