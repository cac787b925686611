import assert from 'node:assert/strict';
import { test } from 'node:test';
import { passed } from '../../../support/passes.js';

const APP = { 'usr/bin/app': '#!/bin/sh\n', 'usr/lib/app/data': 'a' };

const unit = (lines) => ({
  ...APP,
  'usr/lib/systemd/system/app.service': `[Service]\n${lines}\n[Install]\nWantedBy=a.target\n`,
});

const lacksIn = (files, project) =>
  passed(files, project).lacks.map(({ kind, lacked, matters, isOutOfReach }) =>
    [kind, lacked, matters && 'matters', isOutOfReach && 'out of reach'].filter(Boolean).join(', '),
  );

test('a link, a unit or a script that leads nowhere is a lack', () => {
  for (const [files, ...expected] of [
    [{ 'usr/bin/b': '-> ../lib/app/b' }, 'link, /usr/lib/app/b, matters, out of reach'],
    [{ 'usr/bin/b': '-> of-a-dependency' }, 'link, /usr/bin/of-a-dependency, matters'],
    [{ 'usr/share/app/font': '-> ../fonts/a.ttf' }, 'link, /usr/share/fonts/a.ttf'],
    [{ 'usr/share/app/log': '-> /var/log/app' }],
    [unit('ExecStart=/home/me/server -d'), 'program, /home/me/server, matters, out of reach'],
    [unit('ConditionPathExists=/opt/b/c\nExecStart=/opt/b/c'), 'program, /opt/b/c'],
    [unit('ExecStart=-/opt/b/c')],
    [unit('RootDirectory=/srv/jail\nExecStart=/bin/server')],
    [{ 'usr/bin/b': '#! /opt/b/python -u\n' }, 'interpreter, /opt/b/python, matters'],
    [{ 'usr/bin/b': '#!/usr/bin/env -S deno run\n' }, 'interpreter, deno, matters'],
    [{ 'usr/bin/b': '#!/usr/bin/env perl\n', 'usr/share/app/sample': '#!/opt/b/python\n' }],
    [{ ...unit('ExecStart=/usr/lib/app/d'), 'usr/lib/app/d': '#!/opt/b/d\n' }, 'interpreter, /opt/b/d, matters'],
  ])
    assert.deepEqual(lacksIn({ ...APP, ...files }), expected, JSON.stringify(files));
});

test('with a packaging file, so is an account that nothing creates, and a carriage return', () => {
  const project = { origin: 'file', own: { fields: { version: '1' }, variables: {} } };
  assert.deepEqual(lacksIn(unit('User=app'), project), ['account, app']);
  assert.deepEqual(lacksIn({ 'usr/bin/b': '#!/bin/sh\r\n' }, project), [
    'interpreter, /bin/sh\r, matters, out of reach',
  ]);
});

test("a unit's account is created when nothing else does that", () => {
  const accounts = (files, project) => passed(files, project).tree.at('usr/lib/sysusers.d/app.conf')?.content.text;
  assert.equal(accounts(unit('User=app\nGroup=readers')), 'g readers -\nu app -\n');
  const after = (text) => ({ hooks: { 'after-install': { text } } });
  assert.equal(accounts(unit('User=app'), after('echo app is installed')), 'u app -\n');
  assert.equal(accounts(unit('User=app'), after('useradd -r app')), undefined);
  for (const lines of ['User=daemon', 'User=app\nDynamicUser=yes', 'User=%i'])
    assert.equal(accounts(unit(lines)), undefined, lines);
  assert.equal(accounts({ ...unit('User=app'), 'usr/lib/sysusers.d/own.conf': 'u app -\n' }), undefined);
});
