import assert from 'node:assert/strict';
import { test } from 'node:test';
import { COMMANDS } from '../../../../../src/cli/syntax/commands.ts';
import { complete } from '../../../../../src/cli/commands/completion.ts';
import { helpText } from '../../../../../src/cli/syntax/help.ts';
import { run as manpage } from '../../../../../src/cli/commands/manpage.ts';
import { usualTriplets } from '../../../../../src/ecosystems/index.ts';

const usual = await usualTriplets();

test('help fits 80 columns, and has every option and example', async () => {
  for (const name of [undefined, ...Object.keys(COMMANDS)]) {
    const help = await helpText(name);
    assert.deepEqual(
      help.split('\n').filter((line) => line.length > 80),
      [],
    );
    assert.doesNotMatch(help, /\[(boolean|string|array)\]/);
    for (const option of Object.keys(COMMANDS[name]?.options ?? {})) assert.ok(help.includes(`--${option} `), option);
    for (const [example] of COMMANDS[name]?.examples ?? []) assert.ok(help.includes(`\n  mplayer ${example}`), example);
  }
});

test('the manual page has every command and option', async () => {
  const page = (await manpage()).text.join('\n').replaceAll('\\-', '-');
  for (const [name, { options }] of Object.entries(COMMANDS)) {
    const section = page.split(`.SS ${name}\n`)[1].split('\n.S')[0];
    for (const option of Object.keys(options)) assert.ok(section.includes(`--${option}`), `${name} --${option}`);
  }
});

test('completion follows the command line', () => {
  const configured = [{ type: 'debian', release: 'buster', architecture: 'i386' }];
  const answers = {
    bu: 'folders build',
    'help cl': 'none clearcache',
    'build ': 'folders',
    'build . --nocl': 'none --noclean',
    '--config ': 'files',
    'build -o ': 'folders',
    'build -o out . de': 'none debian',
    '. debian bu': 'none buster bullseye',
    'build . debian/t': 'none debian/trixie/',
    'build . debian/sid/amd64 fedora 44 am': 'none amd64',
    'shell --project . ub': 'none ubuntu',
    'export --format ': 'none oci tar dir',
    'import debian/sid/amd64 ': 'files',
    'completion z': 'none zsh',
    'gc ': 'none',
  };
  for (const [line, answer] of Object.entries(answers)) {
    const { paths, words } = complete(line.split(' '), [...configured, ...usual]);
    assert.equal([paths, ...words].join(' '), answer, line);
  }
});
