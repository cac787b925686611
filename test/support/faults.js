// Kinds of faults that users have reported of real packages, each planted in a small package of its own.
import fs from 'node:fs';
import { join } from 'node:path';
import { debOf } from './check.js';
import { run, scratch } from './harness.js';

const sh = (text) => `#!/bin/sh\nset -e\n${text}\n`;
const PROGRAM = { 'usr/bin/planted': sh('echo planted') };

/** C that is compiled when the package is made. `edit` may change the result, as text. */
const compiled =
  (code, flags = [], edit = (text) => text) =>
  async () => {
    const file = join(scratch(), 'compiled');
    await run('cc', ['-xc', '-', '-Wl,--no-as-needed', ...flags, '-o', file], { input: code });
    return Buffer.from(edit(fs.readFileSync(file, 'latin1')), 'latin1');
  };

const whenBooted = (text) => `if [ -d /run/systemd/system ]; then ${text}; fi`;
const on = (event, text) => `if [ "$1" = ${event} ]; then ${text}; fi`;
const STOP = whenBooted('systemctl stop planted');
const START = whenBooted('systemctl daemon-reload; systemctl restart planted || :');
const ACCOUNT = 'getent passwd planted > /dev/null || useradd --system planted';

/** A sound service, unless an option replaces one of its parts. */
function service({ unit = '', work = ':', first = ':', ...scripts } = {}) {
  const {
    postinst = `${first}\ndeb-systemd-helper enable planted.service\n${START}`,
    prerm = on('remove', STOP),
    postrm = on('purge', 'deb-systemd-helper purge planted.service'),
  } = scripts;
  const files = {
    'usr/bin/planted': sh(`[ $# = 0 ] || exec echo planted\n${work}\nexec sleep 1000`),
    'lib/systemd/system/planted.service': `[Service]\nExecStart=/usr/bin/planted\n${unit}\n[Install]\nWantedBy=multi-user.target\n`,
    'DEBIAN/postinst': sh(postinst),
    'DEBIAN/prerm': sh(prerm),
    'DEBIAN/postrm': sh(postrm),
  };
  return { files, fields: { Depends: 'init-system-helpers, passwd' } };
}

/** It has no fault. */
export const SOUND = service({ first: ACCOUNT, unit: 'User=planted\nStateDirectory=planted' });

/**
 * `report` is a thread on GitHub that tells of the fault. `trial` must fail, and its message must match `says`.
 * The earlier version has `old`, or else the same files.
 */
export const FAULTS = {
  'a script fails for a command that is no dependency': {
    report: 'brutasse/graphite-api#102',
    files: { 'DEBIAN/postinst': sh('python3 -c pass') },
    trial: 'install',
    says: /python3: not found/,
  },
  'a script goes on without a command that it needs': {
    report: 'thelounge/thelounge-deb#90',
    files: { 'DEBIAN/postinst': '#!/bin/bash\nsetcap cap_net_raw+p /usr/bin/planted\nexit 0\n' },
    trial: 'install',
    says: /setcap: command not found/,
  },
  'a dependency is gone from the distribution': {
    report: 'wezterm/wezterm#3973',
    fields: { Depends: 'libssl1.1' },
    trial: 'install',
    says: /libssl1\.1/,
  },
  "a file is also in one of the distribution's packages": {
    report: 'EionRobb/skype4pidgin#455',
    files: { 'usr/share/figlet/big.flf': 'a\n' },
    trial: 'install',
    says: /^figlet of/,
  },
  'two packages of a release have one file': {
    report: 'machinekit/machinekit#274',
    sibling: PROGRAM,
    trial: 'install',
    says: /trying to overwrite/,
  },
  'a script needs a running systemd': {
    report: 'rqlite/rqlite#2718',
    files: { 'DEBIAN/postinst': sh('systemctl daemon-reload') },
    fields: { Depends: 'systemd' },
    trial: 'install',
    says: /not been booted/,
  },
  "the files belong to the builder's account": {
    report: 'thelounge/thelounge-deb#71',
    finish: 'chown -R 1001:1001 usr',
    trial: 'install',
    says: /1001/,
  },
  "the files have the modes of the builder's umask": {
    report: 'jepler/cropgui#28',
    files: { 'usr/share/planted/words': 'a\n' },
    finish: 'chmod -R go= usr/bin/planted usr/share/planted',
    trial: 'run',
    says: /\/usr\/share\/planted/,
  },
  'a library is no dependency': {
    report: 'complexlogic/rsgain#2',
    files: { 'usr/bin/planted': compiled('int main() {}', ['-l:libgomp.so.1']) },
    trial: 'run',
    says: /Add Depends: libgomp1/,
  },
  'nothing runs ldconfig for a library': {
    report: 'GoogleCloudPlatform/wsi-to-dicom-converter#23',
    files: {
      'usr/bin/planted': compiled('int main() {}', ['-lm'], (text) => text.replace('libm.so.6', 'libp.so.1')),
      'usr/local/lib/libp.so.1': compiled('int p;', ['-shared', '-Wl,-soname,libp.so.1']),
    },
    trial: 'run',
    says: /libp\.so\.1/,
  },
  'a Python module is no dependency': {
    report: 'canonical/hotsos#709',
    files: { 'usr/bin/planted': '#!/usr/bin/python3\nimport dateutil\n' },
    fields: { Depends: 'python3' },
    trial: 'run',
    says: /Add Depends: python3-dateutil/,
  },
  "a script names the builder's interpreter": {
    report: 'emersion/bups#19',
    files: { 'usr/bin/planted': '#!/home/builder/venv/bin/python\n' },
    trial: 'run',
    says: /interpreter .*builder/,
  },
  'a command is a link into the build folder': {
    report: 'selfspy/selfspy#9',
    files: { 'usr/bin/planted': '-> /build/planted/debian/planted/usr/lib/planted/main' },
    trial: 'run',
    says: /is a link to \/build/,
  },
  'a program needs a newer C library': {
    report: 'dimtpap/coppwr#27',
    files: { 'usr/bin/planted': compiled('int main() {}', [], (text) => text.replace('GLIBC_2.34', 'GLIBC_2.99')) },
    trial: 'run',
    says: /GLIBC_2\.99/,
  },
  'a plugin needs a symbol that nothing has': {
    report: 'dalegaard/srctvplus#3',
    files: { 'usr/lib/planted/a.so': compiled('int nowhere(); int a() { return nowhere(); }', ['-shared', '-fPIC']) },
    trial: 'run',
    says: /undefined symbol: nowhere/,
  },
  'a menu entry names a program that is elsewhere': {
    report: 'vultisig/vultisig-windows#4991',
    files: {
      'usr/share/applications/planted.desktop':
        '[Desktop Entry]\nType=Application\nName=Planted\nExec=/usr/local/bin/planted %U\n',
    },
    trial: 'run',
    says: /\/usr\/local\/bin\/planted/,
  },
  'a command is not executable': {
    report: 'kyuupichan/electrumx#716',
    finish: 'chmod 644 usr/bin/planted',
    trial: 'run',
    says: /not executable/,
  },
  'nothing creates the user of a unit that is left disabled': {
    report: 'grafana/mimir#3471',
    ...service({ unit: 'User=planted', postinst: ':' }),
    trial: 'services',
    says: /no user planted/,
  },
  'a service may not write to its own folder': {
    report: 'SFTtech/abrechnung#257',
    ...service({
      unit: 'User=planted',
      first: `${ACCOUNT}; mkdir -p /var/lib/planted`,
      work: ': > /var/lib/planted/a',
    }),
    trial: 'services',
    says: /Permission denied/,
  },
  'a folder in /run is gone after a reboot': {
    report: 'StackStorm/st2-packages#254',
    ...service({ first: 'mkdir -p /run/planted', work: ': > /run/planted/pid' }),
    trial: 'services',
    says: /after a reboot/,
  },
  'an upgrade stops the service for good': {
    report: 'rustfs/rustfs#8011',
    ...service({ prerm: STOP, postinst: `deb-systemd-helper enable planted.service\n[ -n "$2" ] || ${START}` }),
    trial: 'services',
    says: /after an upgrade/,
  },
  'the service outlives its package': {
    report: 'GluuFederation/oxd#250',
    ...service({ prerm: ':' }),
    trial: 'services',
    says: /still runs after removal/,
  },
  'configuration is no conffile': {
    report: 'TecharoHQ/anubis#1391',
    files: { 'etc/planted.conf': 'a\n', 'DEBIAN/conffiles': '' },
    trial: 'upgrade',
    says: /loses .*\/etc\/planted\.conf/,
  },
  'postrm deletes the data in an upgrade too': {
    report: 'artefactual/archivematica-storage-service#27',
    files: { 'DEBIAN/postinst': sh('mkdir -p /var/planted/storage'), 'DEBIAN/postrm': sh('rm -rf /var/planted') },
    trial: 'upgrade',
    says: /loses .*\/var\/planted/,
  },
  "postrm deletes the new version's files": {
    report: 'Samsung/ONE#6845',
    files: { 'usr/share/planted/words': 'a\n', 'DEBIAN/postrm': sh('rm -rf /usr/share/planted') },
    trial: 'upgrade',
    says: /Missing: \/usr\/share\/planted\/words/,
  },
  'postinst cannot run twice': {
    report: 'Project-OSRM/osrm-backend#1890',
    files: {
      'DEBIAN/postinst': sh('ln -s planted /usr/bin/planted2'),
      'DEBIAN/postrm': sh(on('remove', 'rm /usr/bin/planted2')),
    },
    trial: 'upgrade',
    says: /File exists/,
  },
  'the release candidate sorts above the release': {
    report: 'thelounge/thelounge-deb#58',
    versions: ['2.0-rc.2-1', '2.0-1'],
    trial: 'upgrade',
    says: /does not sort above/,
  },
  'a dropped conffile stays': {
    report: 'linuxmint/mintsystem#12',
    old: { 'etc/planted.d/old.conf': 'a\n' },
    trial: 'upgrade',
    says: /Left over: \/etc\/planted\.d\/old\.conf/,
  },
  'a folder becomes a link': {
    report: 'rpm-software-management/rpm#1118',
    old: { 'usr/share/planted/words/a': 'a\n' },
    files: { 'usr/share/planted/lists/a': 'a\n', 'usr/share/planted/words': '-> lists' },
    trial: 'upgrade',
    says: /Of another kind: \/usr\/share\/planted\/words/,
  },
  'a purge leaves a file that a script wrote': {
    report: 'canonical/ubuntu-pro-client#327',
    files: { 'DEBIAN/postinst': sh("echo '# planted' > /etc/apt/sources.list.d/planted.list") },
    trial: 'remove',
    says: /Left behind: \/etc\/apt\/sources\.list\.d\/planted\.list/,
  },
  'a purge leaves the link that systemctl made': {
    report: 'wazuh/wazuh-indexer#1918',
    ...service({ postinst: whenBooted('systemctl enable --now planted'), postrm: ':' }),
    trial: 'services',
    says: /multi-user\.target\.wants\/planted\.service/,
  },
  'postrm fails': {
    report: 'gitterHQ/desktop#197',
    files: { 'DEBIAN/postrm': sh(on('purge', 'rm /usr/bin/planted')) },
    trial: 'remove',
    says: /cannot remove/,
  },
  "a purge leaves Python's byte code": {
    report: '64studio/pdk#38',
    files: {
      'usr/bin/planted': '#!/usr/bin/python3\nimport planted\n',
      'usr/lib/python3/dist-packages/planted.py': '',
    },
    fields: { Depends: 'python3' },
    trial: 'remove',
    says: /Left behind: .*planted\.cpython/,
  },
};

/** Returns the files of the new release, and that of the earlier one in a folder of its own. */
export async function plant({ files = {}, old = files, fields, finish, sibling, versions = ['1.0', '2.0'] }) {
  const make = async (name, version, some) => {
    const all = { ...PROGRAM, ...some };
    for (const [path, content] of Object.entries(all)) if (typeof content === 'function') all[path] = await content();
    return debOf(name, version, all, fields, { finish });
  };
  const packages = [await make('planted', versions[1], files)];
  if (sibling) packages.push(await make('planted-dev', versions[1], sibling));
  return { packages, old: await make('planted', versions[0], old) };
}
