import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { complaintIn } from '../../../../layers/oci/complaint.ts';

test('each form of an error gives its words, and a page gives none', () => {
  const forms = {
    '{"errors":[{"code":"DENIED","message":"over quota","detail":{}},{"code":"B","detail":"c."}]}':
      'DENIED: over quota; B: c',
    '{"details":"incorrect username or password"}': 'incorrect username or password',
    '{"error":"invalid_grant","error_description":"too old"}': 'too old',
    'Your token\nhas expired.\n': 'Your token has expired',
    '<html>Bad gateway</html>': '',
    '{"errors":[null': '',
    '{"errors":7}': '',
    ['x'.repeat(20_000)]: '',
  };
  for (const [body, words] of Object.entries(forms)) assert.equal(complaintIn(Buffer.from(body), []), words);
});

test('it is one short, printable line without the secret', () => {
  const text = fc.string({ unit: 'binary', maxLength: 400, size: 'max' });
  fc.assert(
    fc.property(text, text, fc.boolean(), (before, after, json) => {
      const message = `${before}"s3cret${after}`;
      const line = complaintIn(Buffer.from(json ? JSON.stringify({ errors: [{ message }] }) : message), ['"s3cret']);
      assert.ok(line.length <= 300);
      assert.doesNotMatch(line, /s3c|\p{Cc}/u);
    }),
    { seed: 1, numRuns: 300 },
  );
});
