import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { gitViewOf } from '../../../../../src/project/git/standing.ts';
import { HostFiles } from '../../../../../src/project/host-files.ts';
import { checkout } from '../../../../support/git.js';
import { writeFiles } from '../../../../support/harness.js';

test("a repository that is not the project's owner's is passed over with a warning", () => {
  const project = writeFiles({ '.git': `gitdir: ${checkout({ a: '' })}/.git\n` });
  fs.chownSync(project, 1234, 1234);
  const { parts, warnings } = gitViewOf(new HostFiles(), project, ['.git']);
  assert.deepEqual(parts, []);
  assert.match(warnings[0], /has another owner/);
});
