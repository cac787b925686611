import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isPythonProject } from '../../../../../src/rules/python/index.ts';

const isPython = (files) => isPythonProject({ has: (file) => file in files, text: (file) => files[file] });

test('a setup.py that sends its user to make leaves the build to the makefile', () => {
  const sending = { 'setup.py': 'sys.exit("Run `make install` instead of this")' };
  assert.equal(isPython({ ...sending, makefile: '' }), false);
  assert.equal(isPython(sending), true);
  assert.equal(isPython({ 'setup.py': '# make install calls this', Makefile: '' }), true);
});
