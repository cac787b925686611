import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { test } from 'node:test';
import { REPO, writeFiles } from '../../support/harness.js';

const imports = (...paths) => paths.map((path) => `import '${path}.ts';\n`).join('');

/** Each has the files of a checkout, and the report on them. No two share a file, so one run checks them all. */
const FAULTS = {
  'the floors': [
    { 'store/up.ts': imports('../layers/tree/end'), 'layers/tree/end.ts': '' },
    'store/up.ts imports layers/tree/end.ts, but layers stands above it',
  ],
  'the order of layers, by a type': [
    { 'layers/tar/up.ts': "import type { T } from '../oci/end.ts';", 'layers/oci/end.ts': '' },
    'layers/tar/up.ts imports layers/oci/end.ts, but layers/oci stands above it',
  ],
  'the order of src, by import()': [
    { 'src/engine/up.ts': "await import('../roots/end.ts');", 'src/roots/end.ts': '' },
    'src/engine/up.ts imports src/roots/end.ts, but src/roots stands above it',
  ],
  'a new leaf, by a type in place': [
    { 'src/new/up.ts': "type T = import('../config/end.ts').T;", 'src/config/end.ts': '' },
    'src/new/up.ts imports src/config/end.ts, but src/config stands above it',
  ],
  'the ecosystems, by an export': [
    { 'src/ecosystems/a/x.ts': "export * from '../b/x.ts';", 'src/ecosystems/b/x.ts': '' },
    'src/ecosystems/a/x.ts imports src/ecosystems/b/x.ts, but no ecosystem imports another',
  ],
  'a missing file': [
    { 'store/lost.ts': imports('./gone') },
    'store/lost.ts imports ./gone.ts, but there is no such file',
  ],
  'a circle of three files': [
    { 'store/a.ts': imports('./b'), 'store/b.ts': imports('./c'), 'store/c.ts': imports('./a') },
    `A circle among siblings:
  store/a.ts imports store/b.ts
  store/b.ts imports store/c.ts
  store/c.ts imports store/a.ts`,
  ],
  'a circle of deep folders, whose files form none': [
    {
      'src/cli/d/a/in/x.ts': imports('../../b/end'),
      'src/cli/d/b/in/x.ts': imports('../../a/end'),
      'src/cli/d/a/end.ts': '',
      'src/cli/d/b/end.ts': '',
    },
    `A circle among siblings:
  src/cli/d/a/in/x.ts imports src/cli/d/b/end.ts
  src/cli/d/b/in/x.ts imports src/cli/d/a/end.ts`,
  ],
  'a circle of a file and a folder': [
    { 'src/rules/a.ts': imports('./b/end'), 'src/rules/b/x.ts': imports('../a'), 'src/rules/b/end.ts': '' },
    `A circle among siblings:
  src/rules/a.ts imports src/rules/b/end.ts
  src/rules/b/x.ts imports src/rules/a.ts`,
  ],
};

const SOUND = {
  'src/main.ts': `import 'node:fs';\n${imports('./ecosystems/index', './text/end', '../store/end')}`,
  'src/ecosystems/index.ts': imports('./c/x', './shared'),
  'src/ecosystems/c/x.ts': imports('../shared', './in/end', '../../text/end'),
  ...Object.fromEntries(
    ['src/ecosystems/shared', 'src/ecosystems/c/in/end', 'src/text/end', 'store/end'].map((path) => [`${path}.ts`, '']),
  ),
};

const checkout = writeFiles(Object.assign({}, SOUND, ...Object.values(FAULTS).map(([files]) => files)));
const { status, stderr } = spawnSync(process.execPath, [join(REPO, 'scripts/check-imports.js'), checkout]);
const reports = String(stderr)
  .trim()
  .split(/\n(?! )/);

for (const [kind, [, report]] of Object.entries(FAULTS))
  test(`the check of imports reports ${kind}`, () => assert.ok(reports.includes(report), String(stderr)));

test('it fails, and reports nothing else', () => {
  assert.deepEqual([status, reports.length], [1, Object.keys(FAULTS).length], String(stderr));
});
