import assert from 'node:assert/strict';
import { test } from 'node:test';
import { passed } from '../../../support/passes.js';

const APP = { 'usr/bin/app': '#!/bin/sh\n', 'usr/lib/app/data': 'a' };

const unit = (lines) => ({
  ...APP,
  'usr/lib/systemd/system/app.service': `[Service]\n${lines}\n[Install]\nWantedBy=a.target\n`,
});

test('a command or an enabled unit that leads nowhere is refused, unless a script may mend it', () => {
  const link = { ...APP, 'usr/bin/b': '-> ../lib/app/b' };
  assert.throws(() => passed(link), /\/usr\/bin\/b is a link to \/usr\/lib\/app\/b, which the package does not have/);
  assert.throws(() => passed(unit('ExecStart=/home/me/server -d')), /app\.service starts \/home\/me\/server, which/);
  assert.match(passed(link, { hooks: { 'after-install': { text: ':' } } }).warnings[0], /^\/usr\/bin\/b is a link to/);
  assert.deepEqual(passed({ ...APP, 'usr/bin/b': '-> of-a-dependency' }).warnings, []);
});

test("a unit's account is created when nothing else does that", () => {
  const accounts = (files) => passed(files).tree.at('usr/lib/sysusers.d/app.conf')?.content.text;
  assert.equal(accounts(unit('User=app\nGroup=readers')), 'g readers -\nu app -\n');
  for (const lines of ['User=daemon', 'User=app\nDynamicUser=yes', 'User=%i'])
    assert.equal(accounts(unit(lines)), undefined, lines);
  assert.equal(accounts({ ...unit('User=app'), 'usr/lib/sysusers.d/own.conf': 'u app -\n' }), undefined);
});
