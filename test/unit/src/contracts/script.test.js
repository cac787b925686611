import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { script } from '../../../../src/contracts/script.ts';

const bash = (text) => execFileSync('bash', ['-euc', text], { encoding: 'utf8', env: { PATH: process.env.PATH } });

test('a script has the places that it uses and its constants, and passes none on', () => {
  const text = script({ WORD: "it's $one" }, 'echo "$FILES" "${ANSWER}" "$WORD"', 'printenv FILES WORD || echo none');
  assert.equal(bash(text), "/run/mplayer/files /run/mplayer/answer/text it's $one\nnone\n");
  assert.doesNotMatch(text, /PACKAGES/);
});

test('comments and blank lines are in no key', () => {
  assert.equal(script('# Reads $INDEX.\n\nif :; then\n  # Why.\n  echo "#"\nfi\n'), 'if :; then\n  echo "#"\nfi\n');
});
