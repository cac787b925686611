import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import yaml from 'js-yaml';
import { workflowsFor } from '../../../../../src/cli/init/workflows.ts';
import { Project } from '../../../../../src/project/project.ts';
import { scratch, writeFiles } from '../../../../support/harness.js';

async function workflows(folder, action) {
  const both = await workflowsFor(new Project(folder), ['github', 'gitlab'], action);
  return both.map((one) => ({ ...one, ...yaml.load(one.text) }));
}

const inputsOf = (job) => job.steps.find(({ id }) => id === 'mplayer').with;

test("only a tag's job has the key and may write, and every job has the whole history", async () => {
  const [github, gitlab] = await workflows(scratch(), 'me/fork@abc123');
  const { check, publish } = github.jobs;
  assert.deepEqual(Object.keys(github.on), ['push', 'pull_request']);
  assert.deepEqual([github.permissions, check.permissions], [{ contents: 'read' }, undefined]);
  assert.doesNotMatch(JSON.stringify(check), /secrets/);
  assert.equal(publish.if, "github.ref_type == 'tag'");
  for (const { steps } of [check, publish])
    assert.deepEqual([steps[0].with['fetch-depth'], steps[1].uses], [0, 'me/fork@abc123']);

  const { GIT_DEPTH, MPLAYER_REPOSITORY, MPLAYER_REF } = gitlab['.mplayer'].variables;
  assert.deepEqual([GIT_DEPTH, MPLAYER_REPOSITORY, MPLAYER_REF], ['0', 'https://github.com/me/fork.git', 'abc123']);
  assert.match(gitlab['mplayer-publish'].rules[0].if, /CI_COMMIT_REF_PROTECTED/);
});

test('scripts/ci reads every variable that the action and the pipeline give it', async () => {
  const [, { text }] = await workflows(scratch());
  const script = fs.readFileSync('scripts/ci', 'utf8');
  const given = `${text}${fs.readFileSync('action.yml', 'utf8')}`.match(/MPLAYER_(CI|SIGN)_\w+/g);
  assert.ok(given.length > 10);
  for (const name of given) assert.ok(script.includes(`\${${name}:-`), name);
});

test('what mplayer.toml says is not overridden', async () => {
  const [plain] = await workflows(scratch());
  assert.match(inputsOf(plain.jobs.check).triplets, /^debian.* fedora.* arch/);
  assert.equal(inputsOf(plain.jobs.publish).options, '--keep 3');
  const [own] = await workflows(
    writeFiles({ 'mplayer.toml': 'targets = ["debian/sid/amd64"]\n[publish]\nkeep = 9\n' }),
  );
  const { triplets, options } = inputsOf(own.jobs.publish);
  assert.deepEqual([triplets, options], [undefined, undefined]);
});

test('a project below the top of its repository is named, whatever its name', async () => {
  const name = `apps/it's: #1 "$HOME"`;
  const top = writeFiles({ '.git/HEAD': '', [`${name}/a`]: '' });
  const [github, gitlab] = await workflows(join(top, name));
  assert.equal(inputsOf(github.jobs.check).folder, name);
  assert.equal(gitlab['.mplayer'].variables.MPLAYER_CI_FOLDER, `apps/it's: #1 "$$HOME"`);
  assert.match(github.steps[0], /^Move \.github/);
});

test("a pipeline of the project's own gets a file to include, and a bad --action is refused", async () => {
  const fileBeside = async (text) => (await workflows(writeFiles({ '.gitlab-ci.yml': text })))[1].file;
  assert.equal(await fileBeside('test: { script: make }\n'), '.gitlab/mplayer.yml');
  assert.equal(await fileBeside((await workflows(scratch()))[1].text), '.gitlab-ci.yml');
  for (const action of ['mplayer', 'a/b@c d', 'a/b@c\nrun: x', 'https://github.com/a/b'])
    await assert.rejects(workflows(scratch(), action), /is no repository on GitHub/);
});
