import assert from 'node:assert/strict';
import { test } from 'node:test';
import { commandLine, listedIn } from '../../../../src/plan/listed.ts';
import { parseManifest } from '../../../../src/plan/manifest/index.ts';

test("a service's command keeps its quoted words, and the rest is text to systemd", () => {
  for (const [command, expected = command] of [
    [`/bin/a "b c" --d='e f' g\\ h`],
    ["/bin/a it's and that's", String.raw`/bin/a it\'s and that\'s`],
    ["/bin/a 'it's here'", String.raw`/bin/a 'it\'s here'`],
    ['/bin/a b ; c "d ; e" f; 5"', String.raw`/bin/a b \; c "d ; e" f; 5\"`],
    ['/bin/a $B 5% \\', '/bin/a $$B 5%% \\\\'],
  ])
    assert.equal(commandLine(command), expected);
});

const settingsOf = (text) => parseManifest(text, 'f', [])[''];

test('a unit keeps its kind, and a pass must exist', () => {
  const places = listedIn(
    settingsOf('[services.a]\nunit = "x.timer"\n[services."b.socket"]\nunit = "y.in"\n[services.c]\nunit = "z"'),
    (text) => text,
  );
  assert.deepEqual(
    places.map(({ to }) => to.replace(/.*\//, '')),
    ['a.timer', 'b.socket', 'c.service'],
  );
  assert.throws(() => settingsOf('[services."a.timer"]\ncommand = "/bin/a"'), /f:1: a\.timer is a timer/);
  assert.throws(() => settingsOf('\nskip-passes = ["usrlocal"]'), {
    message: /f:2: there is no pass/,
    hint: /usr-local/,
  });
});
