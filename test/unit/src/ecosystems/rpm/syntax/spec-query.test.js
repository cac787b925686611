import assert from 'node:assert/strict';
import { test } from 'node:test';
import { querySpec } from '../../../../../../src/ecosystems/rpm/syntax/spec-query.ts';

async function seesProject(text) {
  let seen;
  const inspector = { query: async (_, __, { source }) => ((seen = source), 'package a 1 1 noarch\n') };
  await querySpec(inspector, { architecture: 'amd64' }, { path: 'a.spec', text, sourceFolders: [] }, 'metadata');
  return seen;
}

test('a spec is read beside the project when a macro gets one of its sources', async () => {
  assert.equal(await seesProject('Source1: a.conf\n%pre\n%sysusers_create_compat %{SOURCE1}\n'), true);
  assert.equal(await seesProject('Source1: a.conf\n%pre\ntrue\n'), false);
});
