// Services under the systemd of rpm and Arch systems, with the vendors' presets, triggers and hooks.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { check } from '../support/check.js';
import { spec } from '../support/fedora.js';
import { build, configFile, mirrors, scratch, writeFiles } from '../support/harness.js';

const { text, triplets } = await mirrors('booting-fedora', 'booting-alma', 'booting-arch');
// The shared store has the other stand-ins' indexes for these triplets.
const own = { cache: scratch('cache'), config: configFile(text) };

const ALL_PASS = 'passed passed passed passed passed';

const whenBooted = (text) => ({ script: `#!/bin/sh\n[ ! -d /run/systemd/system ] || ${text}\n` });

const server = (version) =>
  `#!/bin/sh\n[ $# = 0 ] || exec echo one\necho ${version} >> /var/lib/wordd/starts\nexec sleep 1000\n`;

const service = (version, more = '', files = {}) =>
  writeFiles({
    'bin/wordd': server(version),
    'wordd.conf': `version = ${version}\n`,
    'mplayer.toml': `name = "wordd"\nversion = "${version}"\n[files]\n"wordd.conf" = "/etc/"
      [users.wordd]\nhome = "/var/lib/wordd"\n[services.wordd]\ncommand = "/usr/bin/wordd"\nuser = "wordd"\n${more}`,
    ...files,
  });

async function checkUpgrade(triplet, project) {
  const output = scratch('old');
  await build(project(1), { ...own, triplet, output });
  return check([project(2), '--from', output], { ...own, triplet });
}

async function assertPasses(triplet, project) {
  const { statuses, said } = await checkUpgrade(triplet, project);
  assert.equal(statuses, ALL_PASS, JSON.stringify(said));
}

const UNIT = '[Service]\nExecStart=/usr/bin/wordd\nUser=wordd\n[Install]\nWantedBy=multi-user.target\n';

/** A project with its own files for systemd. */
const BY_HAND = {
  'wordd.service': UNIT,
  'wordd.sysusers': 'u wordd -\n',
  'wordd.tmpfiles': 'd /var/lib/wordd 0750 wordd wordd\n',
  Makefile: `install:
\tinstall -D bin/wordd $(DESTDIR)/usr/bin/wordd
\tinstall -Dm644 wordd.service $(DESTDIR)/usr/lib/systemd/system/wordd.service
\tfor kind in sysusers tmpfiles; do install -Dm644 wordd.$$kind $(DESTDIR)/usr/lib/$$kind.d/wordd.conf; done\n`,
};

/** Its folder has a `file`, and its link leads to a folder that has `a`. */
function swapping(file) {
  const script = ([folder, link]) => `[build]\nscript = '''install -D bin/wordd $DESTDIR/usr/bin/wordd
    mkdir -p $DESTDIR/usr/share/wordd; cd $DESTDIR/usr/share/wordd
    mkdir real ${folder}; echo real > real/a; echo ${folder} > ${folder}/${file}; ln -s real ${link}'''`;
  return (version) => service(version, script(version === 1 ? 'ab' : 'ba'));
}

test('an upgrade that only dnf refuses fails', async () => {
  const { said } = await checkUpgrade(triplets.fedora, swapping('a'));
  assert.match(said.upgrade, /conflicts between attempted installs/);
});

for (const [type, triplet] of Object.entries(triplets)) {
  test(`${type}: a service passes all five trials`, () => assertPasses(triplet, service));

  test(`${type}: an enabled service starts as often as the vendor's custom has it`, () => {
    // Installing, upgrading and rebooting. pacman restarts nothing.
    const starts = type === 'arch' ? '1 2' : '1 2 2';
    const files = whenBooted(`[ "$(xargs < /var/lib/wordd/starts)" = "${starts}" ]`);
    const more = 'enable = true\n[scripts]\nbefore-remove = "script"';
    return assertPasses(triplet, (version) => service(version, more, files));
  });

  test(`${type}: a script finds the accounts and the folders of the project's own files for systemd`, () => {
    const files = (version) => ({
      ...BY_HAND,
      ...whenBooted('chown wordd /var/lib/wordd'),
      'mplayer.toml': `name = "wordd"\nversion = "${version}"\n[scripts]\nafter-install = "script"`,
    });
    return assertPasses(triplet, (version) => service(version, '', files(version)));
  });

  test(`${type}: a folder and a link change places`, () => assertPasses(triplet, swapping('own')));

  test(`${type}: a script that fails under systemd alone fails the trial`, async () => {
    const folder = service(1, '[scripts]\nafter-install = "script"', whenBooted('{ echo no such unit; false; }'));
    const { said } = await check([folder], { ...own, triplet });
    assert.match(said.services, /^Under systemd, installing fails[^]*\| no such unit/);
  });

  test(`${type}: a unit that fails shows its journal`, async () => {
    const failing = { 'bin/wordd': '#!/bin/sh\n[ $# = 0 ] || exec echo one\necho out of words; sleep 1; exit 3\n' };
    const { said } = await check([service(1, '', failing)], { ...own, triplet });
    assert.match(said.services, /^wordd\.service (has failed|keeps ending)[^]*\| out of words/);
  });
}

const native = (scriptlets) => (version) =>
  writeFiles({
    ...BY_HAND,
    'bin/wordd': server(version),
    'wordd.spec': spec(
      'wordd',
      'Source0: wordd.tar.gz\nBuildArch: noarch\nBuildRequires: systemd-rpm-macros',
      `%prep\n%setup -q\n%install\n%make_install\n${scriptlets}
%files\n/usr/bin/wordd\n%{_unitdir}/*\n%{_sysusersdir}/*\n%{_tmpfilesdir}/*`,
    ).replace('Version: 1.0', `Version: ${version}`),
  });

for (const type of ['fedora', 'alma']) {
  const macros = ['post', 'preun', 'postun_with_restart'].map(
    (name) => `%${name.split('_')[0]}\n%systemd_${name} wordd.service`,
  );

  test(`${type}: a unit that a release drops is disabled`, () => {
    const old = 'enable = true\n[services.former]\ncommand = "/usr/bin/sleep 1000"\nenable = true';
    const now = 'enable = true\n[scripts]\nbefore-remove = "script"';
    const files = whenBooted('[ ! -L /etc/systemd/system/multi-user.target.wants/former.service ]');
    return assertPasses(triplets[type], (version) => service(version, version === 1 ? old : now, files));
  });

  test(`${type}: a spec with the vendor's macros passes`, () =>
    assertPasses(triplets[type], native(macros.join('\n'))));

  test(`${type}: a spec whose %preun does not tell an upgrade from a removal fails`, async () => {
    const { said } = await checkUpgrade(triplets[type], native('%preun\nsystemctl disable --now wordd.service || :'));
    assert.match(said.services, /^wordd\.service is no longer enabled after an upgrade/);
  });
}
