// What an RPM must do about rpm's own ways with files: its conflicts, and its generators of dependencies.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fedora } from '../support/fedora.js';
import { writeFiles } from '../support/harness.js';
import { longTest } from '../support/long.js';

const { build, inRoot } = await fedora();

const release = (version, script) =>
  writeFiles({
    'mplayer.toml': `name = "turn"\nversion = "${version}"\n[build]\nscript = """
      mkdir -p $DESTDIR/usr/lib/turn; cd $DESTDIR/usr/lib/turn\n${script}\n"""\n`,
  });

test("an upgrade makes room for a path of another kind, and keeps what is the administrator's", async () => {
  const odd = `"it's 100% ]=] {odd}"`;
  const folders = (names) => `for name in ${names}; do mkdir "$name"; echo "$name" > "$name/a"; done`;
  const first = await build(release(1, `${folders(`real link file used moved ${odd}`)}; ln -s real folder`));
  const links = `for name in link used ${odd}; do ln -s real "$name"; done`;
  const second = await build(
    release(2, `${folders('real folder moved')}; mv folder/{a,b}; ${links}; echo file > file`),
  );
  const script = `rpm -U "$1"; cd /usr/lib/turn; echo mine > used/mine; mv moved /srv; ln -s /srv/moved moved
    dnf -qy --disablerepo=* install "$2" >&2; find . -mindepth 1 -printf '%y %P\\n' | LC_ALL=C sort -k2; cat real/a folder/b`;
  assert.deepEqual((await inRoot(script, [...first.packages, ...second.packages])).split('\n'), [
    ...['f file', 'd folder', 'f folder/b', "l it's 100% ]=] {odd}", 'l link', 'l moved', 'd real', 'f real/a'],
    ...['l used', 'd used.rpmmoved', 'f used.rpmmoved/mine', 'real', 'folder'],
  ]);
});

longTest("bundled files and a file in sudo's folder keep no package from installing", async () => {
  const built = await build(
    release(
      3,
      `install -D /dev/null $DESTDIR/etc/sudoers.d/turn; mkdir -p node_modules/a; cd node_modules/a
      echo '#!/usr/bin/python2' > tool; chmod +x tool
      library() { echo 'int puts(); int a() { return puts(); }' | cc -std=c17 -w -fno-builtin -xc - -xnone -shared -fPIC -o "$@"; }
      library libbundled.so.1 -Wl,-soname,libbundled.so.1; library /tmp/libc.so -nostdlib -Wl,-soname,libc.so
      library ../../libplugin.so.0 -Wl,-soname,libplugin.so.0; ln -s libplugin.so.0 ../../libplugin.so; ln -s libbundled.so.1 libbundled.so
      library musl.node -nostdlib -Wl,--no-as-needed /tmp/libc.so`,
    ),
  );
  const script = `dnf -qy install sudo "$1" >&2; stat -c %a /etc/sudoers.d
    rpm --query --provides --requires turn | grep -oE '^lib[^(]*|python2' | sort -u`;
  assert.equal(await inRoot(script, built.packages), '750\nlibc.so.6');
});

longTest('a module that another file provides is found, and an executable stack is no error', async () => {
  const { stderr } = await build(
    writeFiles({
      'a.c': '#include <SDL.h>\nint main() { return 0; }\n',
      'b.s': '.section .note.GNU-stack,"x",@progbits\n',
      'mplayer.toml': `name = "stack"\nversion = "1"\nbuild-depends = ["pkgconfig(sdl2)"]\n[build]
        script = 'mkdir -p $DESTDIR/usr/bin; cc $CFLAGS $LDFLAGS $(pkg-config --cflags sdl2-compat) a.c b.s -o $DESTDIR/usr/bin/stack'`,
    }),
  );
  assert.match(stderr, /found sdl2-compat-devel for pkgconfig\(sdl2\)/);
  assert.doesNotMatch(stderr, /without the distribution's/);
});
