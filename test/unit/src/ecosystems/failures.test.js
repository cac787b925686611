// A tool that fails gives no answer. Functions stand for the tools here, since the real ones cannot be made to crash.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import archFlags from '../../../../src/ecosystems/arch/format/conventions.sh';
import * as pacman from '../../../../src/ecosystems/arch/pacman/solve.ts';
import * as apt from '../../../../src/ecosystems/deb/apt/solve.ts';
import debFlags from '../../../../src/ecosystems/deb/format/conventions.sh';
import must from '../../../../src/ecosystems/must.sh';
import * as dnf from '../../../../src/ecosystems/rpm/dnf/solver.ts';
import rpmFlags from '../../../../src/ecosystems/rpm/format/conventions.sh';
import arrange from '../../../../src/package/scripts/arrange.sh';
import { byConventions } from '../../../../src/rules/index.ts';
import { inFolder } from '../../../support/shell.js';

/** Whether a script succeeds, after some definitions. */
function succeeds(files, definitions, script) {
  const places = 'OUTPUT=$PWD INDEX=$PWD FILES=$PWD APT=$PWD/apt HOME=$PWD; exec &> /dev/null';
  try {
    inFolder(files, [`${places}\n${definitions}`, script]);
    return true;
  } catch (error) {
    assert.ok(error.status, error);
    return false;
  }
}

const saying = (words, status) => `{ echo '${words}' >&2; return ${status}; }`;

test("only a solver's own refusal says that a request cannot be met", () => {
  const solvers = { apt, dnf, pacman };
  for (const [solver, words, status, isAnswer] of [
    ['apt', 'E: Unable to correct problems, you have held broken packages.', 100, true],
    ['apt', 'E: Unable to correct problems, you have held broken packages.', 137, false],
    ['apt', 'E: Write error - write (28: No space left on device)', 100, false],
    ['apt', '', 139, false],
    ['dnf', 'error: line 7: Dependency tokens must begin with alpha-numeric', 1, true],
    ['dnf', 'error: Unable to write package: No space left on device', 1, false],
    ['dnf', '', 137, false],
    ['pacman', '[y/N] error: failed to prepare transaction (could not satisfy dependencies)', 1, true],
    ['pacman', 'error: failed to prepare transaction (invalid or corrupted database)', 1, false],
    ['pacman', 'error: segmentation fault', 139, false],
  ])
    assert.equal(solvers[solver].isRefusal(status, words), isAnswer, `${solver}: ${words} ${status}`);
});

test('flags that cannot be read fail the build', () => {
  const exported = (conventions, files, tools) => succeeds(files, tools, `${byConventions(conventions)}\nexport_flags`);
  const rpm = (status) => `rpm() { [[ $* != *FLAGS* ]] || return ${status}; echo a b c d e; }`;
  const deb = (status) => `type() { :; }; dpkg-architecture() { echo a; }; dpkg-buildflags() { return ${status}; }`;
  const arch = 'MAKEPKG_CONF=$PWD/conf';
  for (const status of [0, 1]) {
    assert.equal(exported(rpmFlags, {}, rpm(status)), status === 0);
    assert.equal(exported(debFlags, {}, deb(status)), status === 0);
    assert.equal(exported(archFlags, { conf: '', 'conf.d/a.conf': status ? 'CFLAGS="' : '' }, arch), status === 0);
  }
  assert.equal(exported(archFlags, {}, arch), false);
});

test('a program stays whole only when strip does not understand it', () => {
  const stripped = (...failure) =>
    succeeds({ a: '' }, `${arrange}\nstrip() ${saying(...failure)}`, "strip_file a a ''");
  assert.equal(stripped('strip: a: file format not recognized', 1), true);
  assert.equal(stripped('strip: b: No space left on device', 1), false);
  assert.equal(stripped('', 137), false);
});

test('must ends a script from where errexit does not', () => {
  for (const place of ['echo "$(must CMD)"', 'while read -r; do :; done < <(must CMD)', 'if must CMD; then :; fi'])
    for (const command of ['true', 'false'])
      assert.equal(succeeds({}, must, `${place.replace('CMD', command)}\n:`), command === 'true', place);
});
