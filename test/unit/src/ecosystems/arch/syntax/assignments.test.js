import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { assignments } from '../../../../../../src/ecosystems/arch/syntax/srcinfo.ts';
import { run } from '../../../../../support/harness.js';

test('bash reads every value back as the text that it was', async () => {
  const piece = fc.constantFrom(...'\'"`$\\\n %!#()*;é', '$(exit 1)', '${x}', 'word');
  const values = fc.sample(
    fc.array(piece).map((pieces) => pieces.join('')),
    { seed: 1, numRuns: 300 },
  );
  const script = values.map((value) => `${assignments({ pkgdesc: [value], license: [value, value] })}show\n`).join('');
  const shown = await run('bash', [], { input: `show() { printf '%s\\0' "$pkgdesc" "\${license[@]}"; }\n${script}` });
  assert.deepEqual(
    shown.split('\0').slice(0, -1),
    values.flatMap((value) => [value, value, value]),
  );
});
