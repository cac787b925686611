// What mplayer.toml says, as each format's package manager then does it.
import assert from 'node:assert/strict';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { useFormat } from '../support/arrival.js';
import { BOOKWORM, REPO, mplayer, run, scratch, writeFiles } from '../support/harness.js';
import { longTest } from '../support/long.js';
import { rebuildWithSbuild, rebuilder } from '../support/rebuild.js';

const EVENTS = ['install', 'upgrade', 'remove'].flatMap((what) => [`before-${what}`, `after-${what}`]);

const TOML = `
name = "kiosk"
version = "2.0"
epoch = 3
section = "net"
recommends = ["less"]
provides = ["booth = \${version}"]
conflicts = ["stall"]
replaces = ["stall < 2"]
exclude = ["/usr/bin/*-test"]

[build]
env = { WORD = "100% \${name}" }
script = """
mkdir -p "$DESTDIR"/usr/{bin,lib/kiosk,share/man/man1}
echo 'int word() { return 0; }' | cc -xc - -shared -fPIC -o "$DESTDIR/usr/lib/kiosk/libword.so" -Wl,-soname,libword.so
echo 'int word(); int main() { return word(); }' | cc -xc - -L"$DESTDIR/usr/lib/kiosk" -lword -Wl,-rpath,/usr/lib/kiosk -o "$DESTDIR/usr/bin/kiosk-gui"
for name in kiosk kiosk-test kiosk-client; do printf '#!/bin/sh\\\\necho %s\\\\n' "$WORD" > "$DESTDIR/usr/bin/$name"; done
chmod +x "$DESTDIR"/usr/bin/*
"""
after = 'echo ".TH GUI 1" > "$DESTDIR/usr/share/man/man1/kiosk-gui.1"'

[files]
"kiosk.conf" = { to = "/etc/\${name}.conf", mode = "640", group = "kiosk" }
"gui.conf" = { to = "/etc/gui.conf", mode = "600", owner = "screen" }
[links]
"/usr/bin/booth" = "kiosk"
[folders]
"/var/lib/kiosk" = { mode = "750", owner = "kiosk" }
[scripts]
${EVENTS.map((event) => `${event} = "${event}.sh"`).join('\n')}

[services.sweep]
command = "/usr/bin/kiosk-gui --sweep"
timer = "daily"
enable = false

[packages.kiosk-gui]
summary = "The kiosk's window"
files = ["/usr/bin/kiosk-gui", "/etc/gui.conf"]
suggests = ["kiosk-client"]
scripts.after-install = "gui.sh"

[packages."\${name}-client"]
files = ["/usr/bin/kiosk-client"]
`;

const project = () =>
  writeFiles({
    'mplayer.toml': TOML,
    'kiosk.conf': 'a\n',
    'gui.conf': 'b\n',
    'gui.sh': 'echo gui >> /events\n',
    LICENSE: 'Copyright 2020 Kiosk\n\nUse it as you like.\n',
    ...Object.fromEntries(
      EVENTS.map((event) => [
        `${event}.sh`,
        `#!/bin/sh -e\r\necho '${event}' "$(id -un kiosk)" "$(ls /usr/bin/kiosk 2> /dev/null || echo 0%)" >> /events\r\n`,
      ]),
    ),
  });

const FORMATS = {
  debian: {
    names: ['kiosk', 'kiosk-client', 'kiosk-gui'].map(
      (name) => `${name}_2.0-1_${/client/.test(name) ? 'all' : 'amd64'}.deb`,
    ),
    tools: 'ask() { dpkg -s "$1"; }; drop() { dpkg -r "$@" >&2; }; has() { dpkg -L "$1"; }',
    says: [
      /^Version: 3:2\.0-1$/m,
      /^Section: net$/m,
      /^Recommends: less$/m,
      /^Provides: booth \(= 3:2\.0-1\)$/m,
      /^Conflicts: stall$/m,
      /^Replaces: stall \(<< 2\), kiosk-gui \(<< 3:2\.0-1\)/m,
    ],
    gui: [
      /^Depends: .*kiosk \(= 3:2\.0-1\)/m,
      /^Suggests: kiosk-client$/m,
      /^Description: The kiosk's window$/m,
      /^ \/etc\/gui\.conf /m,
    ],
  },
  fedora: {
    names: ['kiosk-2.0-1.fc44.x86_64.rpm', 'kiosk-client-2.0-1.fc44.noarch.rpm', 'kiosk-gui-2.0-1.fc44.x86_64.rpm'],
    tools: `has() { rpm -ql "$1"; }; ask() { rpm -qi "$1"; for kind in requires recommends suggests provides conflicts obsoletes configfiles; do
      rpm -q "--$kind" "$1" | sed "s/^/$kind /"; done; }`,
    says: [
      /^Epoch +: 3$/m,
      /^recommends less$/m,
      /^provides booth = 3:2\.0$/m,
      /^conflicts stall$/m,
      /^obsoletes stall < 2$/m,
    ],
    gui: [
      /^requires kiosk = 3:2\.0-1\.fc44$/m,
      /^suggests kiosk-client$/m,
      /^Summary +: The kiosk's window$/m,
      /^configfiles \/etc\/gui\.conf$/m,
    ],
  },
  arch: {
    names: ['kiosk-2.0-1-x86_64', 'kiosk-client-2.0-1-any', 'kiosk-gui-2.0-1-x86_64'].map(
      (name) => `${name}.pkg.tar.zst`,
    ),
    tools: 'ask() { pacman --config /dev/null -Qii "$1"; }; has() { pacman --config /dev/null -Qlq "$1"; }',
    says: [
      /^Version +: 3:2\.0-1$/m,
      /^Optional Deps +: less$/m,
      /^Provides +: booth=3:2\.0$/m,
      /^Conflicts With +: stall$/m,
      /^Replaces +: stall<2$/m,
    ],
    gui: [
      /^Depends On +: .*kiosk=3:2\.0/m,
      /^Optional Deps +: kiosk-client/m,
      /^Description +: The kiosk's window$/m,
      /\/etc\/gui\.conf/,
    ],
  },
};

const LIFE = `
main=$1 client=$2 gui=$3
put $client; kiosk-client; getent passwd kiosk || echo no account; echo ---
put $main; ask kiosk; echo ---
put $gui; ask kiosk-gui; echo ---
has kiosk-gui | while read -r path; do [ -d "$path" ] || echo "$path"; done | grep -v -e /share/doc -e /share/licenses -e build-id | sort; echo ---
kiosk-gui; booth; ls /usr/bin/kiosk*; stat -c '%a %U:%G %n' /etc/kiosk.conf /etc/gui.conf /var/lib/kiosk; echo ---
drop kiosk-gui; put $main; drop kiosk; put $main; cat /events`;

for (const [type, { names, tools, says, gui }] of Object.entries(FORMATS)) {
  test(`${type}: relations, modes, links, events and further packages arrive`, async () => {
    const format = await useFormat(type);
    const built = await format.build(project());
    built.packages.sort((a, b) => names.indexOf(basename(a)) - names.indexOf(basename(b)));
    assert.deepEqual(
      built.packages.map((file) => basename(file)),
      names,
    );
    const [alone, main, further, files, seen, events] = (await format.inRoot(`${tools}\n${LIFE}`, built)).split(
      '\n---\n',
    );
    assert.equal(alone, '100% kiosk\nno account');
    for (const pattern of says) assert.match(main, pattern);
    for (const pattern of gui) assert.match(further, pattern);
    assert.doesNotMatch(further, /\bstall|booth/);
    assert.deepEqual(files.split('\n'), [
      ...['/etc/gui.conf', '/usr/bin/kiosk-gui', '/usr/lib/systemd/system-preset/40-sweep.preset'],
      ...[
        '/usr/lib/systemd/system/sweep.service',
        '/usr/lib/systemd/system/sweep.timer',
        '/usr/share/man/man1/kiosk-gui.1.gz',
      ],
    ]);
    assert.deepEqual(seen.split('\n'), [
      ...['100% kiosk', '/usr/bin/kiosk', '/usr/bin/kiosk-client', '/usr/bin/kiosk-gui'],
      ...['640 root:kiosk /etc/kiosk.conf', '600 screen:root /etc/gui.conf', '750 kiosk:root /var/lib/kiosk'],
    ]);
    const installing = ['before-install kiosk 0%', 'after-install kiosk /usr/bin/kiosk'];
    assert.deepEqual(events.trimEnd().split('\n'), [
      ...[...installing, 'gui', 'before-upgrade kiosk /usr/bin/kiosk', 'after-upgrade kiosk /usr/bin/kiosk'],
      ...['before-remove kiosk /usr/bin/kiosk', 'after-remove kiosk 0%', ...installing],
    ]);
  });

  longTest(`${type}: the source package makes the same packages`, async () => {
    const { build, triplet, config } = await useFormat(type);
    if (type === 'debian') await run(join(REPO, 'scripts/system-packages'), ['sbuild']);
    const rebuild =
      type === 'debian' ? rebuildWithSbuild : rebuilder(type.replace('fedora', 'rpm'), triplet, { config });
    const [own, rebuilt] = await rebuild(await build(project(), { args: ['--source'] }));
    assert.ok(own.some((line) => line.includes('usr/bin/kiosk-gui')));
    assert.deepEqual(rebuilt, own);
  });

  longTest(`${type}: a further package stands beside a packaging file, with the symbols of both`, async () => {
    const format = await useFormat(type);
    const script = `mkdir -p $1/usr/bin; for name in stand stand-gui; do echo 'int main() {}' | cc -g -xc - -o $1/usr/bin/$name; done`;
    const toml = '[packages.stand-gui]\nfiles = "/usr/bin/stand-gui"\ndepends = "stand = ${version}"\n';
    const folder = format.project('stand', script, 'echo ran >> /events', { 'mplayer.toml': toml });
    const built = await format.build(folder, { args: ['--debug-packages'] });
    const packages = built.packages.filter((file) => !/-(dbgsym|debuginfo|debug)[-_]/.test(basename(file)));
    assert.deepEqual([packages.length, built.packages.length], [2, type === 'debian' ? 4 : 3]);
    const life = `${tools}\nput "$@"; stand-gui; drop stand-gui; ls /usr/bin/stand*; cat /events`;
    assert.equal((await format.inRoot(life, { packages })).trim(), '/usr/bin/stand\nran');
  });
}

test('a warning names the epoch of the package that the distribution has under the same name', async () => {
  const files = { 'mplayer.toml': 'name = "treesheets"\nversion = "9"', 'bin/treesheets': '#!/bin/sh\n' };
  const folder = writeFiles(files);
  const said = async () => (await mplayer(['build', folder, BOOKWORM, '-o', scratch('output')])).stderr;
  assert.match(await said(), /warning: .*treesheets at 1:1\.0\.2.*epoch = 1/);
  writeFiles({ 'mplayer.toml': `${files['mplayer.toml']}\nepoch = 1` }, folder);
  assert.doesNotMatch(await said(), /epoch/);
});
