import assert from 'node:assert/strict';
import { test } from 'node:test';
import { membersOf } from '../../../../src/rules/languages/workspaces.ts';

const FOLDERS = ['', 'a/', 'a/.b/', 'a/c/', 'a/c/d/', 'a/node_modules/e/', 'f (1)+/', 'g1/', 'g2/'];

test("a workspace's patterns are globs, from a folder whose own name is none", () => {
  const tree = { paths: [...FOLDERS.map((folder) => `[top]/${folder}m`), 'beside/m'], text: () => '', shown: String };
  const members = (...patterns) => membersOf(tree, '[top]/m', patterns, 'm').map((one) => one.replace('[top]/', ''));
  assert.deepEqual(members('./a/*/'), ['a/.b/', 'a/c/']);
  assert.deepEqual(members('a/**', '!**/d'), ['a/', 'a/.b/', 'a/c/']);
  assert.deepEqual(members('*'), ['a/', 'f (1)+/', 'g1/', 'g2/']);
  assert.deepEqual(members('{a,g[!1]}', 'f (?)+'), ['a/', 'f (1)+/', 'g2/']);
  assert.deepEqual(members('.', '../b*'), ['', 'beside/']);
});
