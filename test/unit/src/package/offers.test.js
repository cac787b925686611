// The passes that add what a build has offered.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { renderer as rpm } from '../../../../src/ecosystems/rpm/format/render.ts';
import { passed } from '../../../support/passes.js';

const APP = { 'usr/bin/app': '#!/bin/sh\n' };

/** The package's other files, by their paths from /usr/share or /usr/lib. */
function withOffers(offers, installed = {}, more = {}) {
  const notes = Object.entries(offers).map(([path, text]) => [
    `offered/${/^(generated|build)\//.test(path) ? '' : 'project/'}${path}`,
    text,
  ]);
  const { files } = passed({ ...APP, ...installed }, { notes: Object.fromEntries(notes), ...more });
  delete files['usr/bin/app'];
  return Object.fromEntries(
    Object.entries(files).map(([path, text]) => [path.replace(/^usr\/(share|lib)\//, ''), text]),
  );
}

const page = (title, more = '') => `.TH ${title}\n${more}`;

test("the pages of the package's commands are added, and no others", () => {
  const offers = {
    'doc/app.1': page('APP 1', 'stale'),
    'generated/app.man': page('APP 1', 'fresh'),
    'doc/de/app.1': page('APP 1', 'deutsch'),
    'doc/app-run.1.in': page('APP-RUN 1 @VERSION@'),
    'doc/app-stop.1.in': page('APP-STOP 1 @PREFIX@'),
    'doc/apprc.5': page('APPRC 5'),
    'doc/apple.1': page('APPLE 1'),
    'examples/app-demo.1': page('APP-DEMO 1'),
  };
  assert.deepEqual(withOffers(offers), {
    'man/de/man1/app.1.gz': page('APP 1', 'deutsch'),
    'man/man1/app-run.1.gz': page('APP-RUN 1 1'),
    'man/man1/app.1.gz': page('APP 1', 'fresh'),
    'man/man5/apprc.5.gz': page('APPRC 5'),
  });
  assert.deepEqual(
    withOffers({ 'app.1': page('APP 1'), 'app-run.1': page('A 1') }, { 'usr/share/man/man8/app.8': 'own' }),
    { 'man/man8/app.8.gz': 'own' },
  );
  assert.deepEqual(withOffers(offers, {}, { skipped: ['manuals'] }), {});
});

test('a page serves each command that it names, and `exclude` has the last word', () => {
  const text = page('APP 1', '.SH NAME\napp, app\\-ctl, other \\- run\n');
  const installed = { 'usr/bin/app-ctl': '-> app', 'usr/bin/test': '#!/bin/sh\n' };
  const offers = { 'app.1': text, 'test.1': page('TEST 1'), _app: '#compdef app\n' };
  assert.deepEqual(withOffers(offers, installed, { excluded: ['/usr/bin/test', '/usr/share/zsh'] }), {
    'usr/bin/app-ctl': '-> app',
    'man/man1/app-ctl.1.gz': '-> app.1.gz',
    'man/man1/app.1.gz': text,
  });
});

const [BASH, ZSH, FISH] = [
  '_a() { COMPREPLY=(); }\ncomplete -o default -F _a app\n',
  '#compdef app\n',
  'complete -c app -l help\n',
];

test("completions are known by their text, and go where the distribution's shells look", () => {
  const offers = {
    'completion/bash': BASH,
    'extra/app.zsh': ZSH,
    'extra/app.fish': FISH,
    'shell/keys.fish': FISH,
    _other: '#compdef other\n',
  };
  assert.deepEqual(withOffers(offers), {
    'bash-completion/completions/app': BASH,
    'fish/vendor_completions.d/app.fish': FISH,
    'zsh/vendor-completions/_app': ZSH,
  });
  assert.deepEqual(withOffers({ _app: ZSH }, {}, { renderer: rpm }), { 'zsh/site-functions/_app': ZSH });
});

test("installed completions move to their shells' folders, and win over the repository's", () => {
  const installed = {
    'usr/bin/ctl': '#!/bin/sh\n',
    'etc/bash_completion.d/app.sh': 'complete -F _a app ctl\n',
    'usr/share/zsh/site-functions/_app': `${ZSH}own`,
    'usr/share/fish/completions/app.fish': FISH,
  };
  assert.deepEqual(withOffers({ 'completion.bash': BASH, _app: ZSH }, installed), {
    'usr/bin/ctl': '#!/bin/sh\n',
    'bash-completion/completions/app': 'complete -F _a app ctl\n',
    'bash-completion/completions/ctl': '-> app',
    'fish/vendor_completions.d/app.fish': FISH,
    'zsh/vendor-completions/_app': `${ZSH}own`,
  });
});

test('a desktop entry for a command comes with its icons', () => {
  const png = Buffer.from(`${'00'.repeat(16)}0000003000000030`, 'hex');
  const entry = (program) => `[Desktop Entry]\nType=Application\nExec=${program} %f\nIcon=app\n`;
  const offers = {
    'a/app.desktop': entry('app'),
    'b.desktop': entry('other'),
    'autostart/c.desktop': entry('app'),
    'app.svg': 'a',
    'i/app.png': png,
  };
  assert.deepEqual(Object.keys(withOffers(offers)), [
    'applications/app.desktop',
    'icons/hicolor/48x48/apps/app.png',
    'icons/hicolor/scalable/apps/app.svg',
  ]);
});

test("a unit for a command is added but not enabled, unless it is for its author's machine", () => {
  const unit = (more, program = '/usr/bin/app') => `[Service]\nExecStart=${program} -v\n${more}\n[Install]\n`;
  const offers = {
    'init/app.service': unit('User=app', '/usr/local/bin/app'),
    'init/app.socket': '[Socket]\n',
    'examples/server/other.service': unit(''),
    'examples/systemd/agent.service': unit('WantedBy=default.target'),
    'init/filled.service.in': unit('WantedBy=default.target', '@PREFIX@/bin/app'),
    'init/open.service.in': unit('User=@USER@'),
    'init/pi.service': unit('User=pi'),
    'init/home.service': unit('WorkingDirectory=/home/me'),
    'init/opt.service': unit('', '/opt/app/app'),
  };
  assert.deepEqual(withOffers(offers), {
    'systemd/system-preset/80-app.preset': 'disable app.service\ndisable app.socket\n',
    'systemd/system/app.service': unit('User=app'),
    'systemd/system/app.socket': '[Socket]\n',
    'systemd/user/agent.service': unit('WantedBy=default.target'),
    'systemd/user/filled.service': unit('WantedBy=default.target'),
    'sysusers.d/app.conf': 'u app -\n',
  });
  assert.deepEqual(withOffers(offers, { 'usr/lib/systemd/system/own.service': 'a' }), {
    'systemd/system/own.service': 'a',
  });
});

test('each licence of what is compiled in or bundled is there once, below those who grant it', () => {
  const licences =
    '==> a.org/!b@v1/LICENSE <==\nSame\n\n==> c-1.0/COPYING <==\nSame\n==> d-2.0/Cargo.toml <==\nlicense = "MIT"\n';
  const { files } = passed({ ...APP, 'usr/lib/app/node_modules/@e/f/LICENSE.md': 'Other' }, { notes: { licences } });
  assert.equal(
    files['usr/share/doc/app/third-party-licenses'].replace(/=+\n/g, '').replace(/\n+/g, '|'),
    'a.org/B@v1|c-1.0|Same|d-2.0|Published under MIT, without a licence file.|@e/f|Other|',
  );
});
