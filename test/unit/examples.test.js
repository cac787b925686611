import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { OUTPUTS, SECTIONS } from '../../src/ecosystems/index.ts';
import { classify } from '../../src/plan/classify.ts';
import { readSettings, wishOf } from '../../src/plan/index.ts';
import { Project } from '../../src/project/project.ts';
import { storelessReader } from '../../src/project/storeless-reader.ts';
import { RULES } from '../../src/rules/index.ts';

test('each build rule has an example, for scripts/try-examples', async () => {
  const used = [];
  for (const name of fs.readdirSync('examples')) {
    const project = new Project(`examples/${name}`);
    const reader = await storelessReader(project, OUTPUTS);
    const settings = await readSettings(project, { reader, sections: SECTIONS }, []);
    used.push(classify(reader.source, wishOf(project, settings, 'debian', name)).choice?.rule);
  }
  assert.deepEqual(
    RULES.map(({ name }) => name).filter((name) => !used.includes(name)),
    [],
  );
});
