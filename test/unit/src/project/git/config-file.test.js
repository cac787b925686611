import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import fc from 'fast-check';
import { parseGitConfig } from '../../../../../src/project/git/config-file.ts';

function byGit(input) {
  const { status, stdout } = spawnSync('git', ['config', '--file', '-', '--list', '-z'], { input, encoding: 'utf8' });
  return status === 0
    ? stdout
        .split('\0')
        .slice(0, -1)
        .map((one) => (one.includes('\n') ? one : `${one}\ntrue`))
    : 'refused';
}

function byMplayer(text) {
  try {
    return parseGitConfig(text, 'f').map((setting) => setting.join('\n'));
  } catch (error) {
    assert.equal(error.code, 'bad-input');
    return 'refused';
  }
}

test('a configuration file says what it says to git, or is refused as git refuses it', () => {
  const value = fc.string({
    unit: fc.constantFrom(...'ab "#;=', '\\\n', '\\"', '\\\\', '\\n', '\\x', '"a "'),
    maxLength: 6,
  });
  const line = fc.oneof(
    fc.constantFrom(
      '[B]',
      '[a.B]',
      '[a "B c"]',
      '[a "\\"\\]\\\\"]',
      '[a] b=c',
      '[a',
      '[a b]',
      '# a',
      '',
      'Bare',
      '1 = a',
    ),
    value.map((text) => ` Key-1 =${text}`),
  );
  const text = fc
    .tuple(fc.array(line, { maxLength: 4 }), fc.constantFrom('\n', '\r\n'))
    .map(([lines, end]) => ['[a]', ...lines].join(end));
  fc.assert(
    fc.property(text, (written) => assert.deepEqual(byMplayer(written), byGit(written))),
    { seed: 1, numRuns: Number(process.env.RUNS ?? 100) },
  );
});
