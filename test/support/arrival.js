// Projects whose files must arrive on the installed system as the build left them, and tests of that for any format.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { basename } from 'node:path';
import { test } from 'node:test';
import { spec } from './fedora.js';
import { BOOKWORM, build, configFile, control, mirrors, projectWithScript, scratch, stdoutOf } from './harness.js';

const PACMAN = `pacman --config <(printf '[options]\\nSigLevel = Never\\n') --noconfirm`;

/** `post` is a script of the project's own that runs after installation. */
const FORMATS = {
  debian: {
    install: 'dpkg -i',
    remove: 'dpkg -P',
    files: (name, post) => ({
      'debian/control': control(name, { Depends: '${shlibs:Depends}' }),
      ...(post && { 'debian/postinst': `#!/bin/sh\r\nset -e\r\n${post}\r\nexit 0\r\n` }),
    }),
  },
  fedora: {
    install: 'rpm -U --replacepkgs',
    remove: 'rpm -e',
    files: (name, post) => ({
      [`rpm/${name}.spec`]: spec(name, '', post ? `%pre\nexit 0\n%post -p /bin/bash\n${post}\nexit 0` : ''),
    }),
  },
  arch: {
    install: `${PACMAN} -U`,
    remove: `${PACMAN} -R`,
    files: (name, post) => ({
      PKGBUILD: `pkgname=${name}\npkgver=1.0\npkgrel=1\narch=(x86_64)\n${post ? 'install=own.install' : ''}\n`,
      'own.install': `\uFEFFpost_install() {\r\n${post}\r\n}\r\npost_upgrade() { post_install; }\r\n`,
    }),
  },
};

/** `inRoot` runs a script in a new copy of the base, with the packages as its arguments, and `put` to install one. */
export async function useFormat(type) {
  const { text, triplets } = type === 'debian' ? { text: '', triplets: { debian: BOOKWORM } } : await mirrors(type);
  const [triplet, shelf, { install, remove, files }] = [triplets[type], scratch('packages'), FORMATS[type]];
  const config = configFile(text);
  return {
    triplet,
    config,
    project: (name, script, post, more) => projectWithScript(name, script, { ...files(name, post), ...more }),
    build: (folder, options) => build(folder, { triplet, config, ...options }),
    inRoot(script, ...built) {
      const packages = built.flatMap((one) => one.packages);
      for (const file of packages) fs.copyFileSync(file, `${shelf}/${basename(file)}`);
      const whole = `put() { ${install} "$@" >&2; }; drop() { ${remove} "$@" >&2; }\n${script}`;
      const command = ['bash', '-ec', whole, 'bash', ...packages.map((file) => `/mnt/${basename(file)}`)];
      const shell = ['shell', `${scratch('root')}/root`, triplet, '--private-network', '--bind-ro', `${shelf}:/mnt`];
      return stdoutOf([...shell, '--', ...command], { config });
    },
  };
}

/** Not every base has useradd. */
const OWNED = `
echo 'keeper:x:999:998:100% "Keeper'"'"'s" $(id):/var/lib/keeper:/bin/false' >> /etc/passwd
echo 'idler:x:997:998::/:/bin/false' >> /etc/passwd
printf '%s\\n' keeper:x:998: readers:x:996:keeper >> /etc/group
file() { echo "$3" > "$out/$3"; chown "$1" "$out/$3"; chmod "$2" "$out/$3"; }
file keeper:keeper 4755 'a b'; file root:root 644 a_b; file root:readers 2750 shared; file daemon:tty 6755 fixed
file nobody 4755 nobodys; file 4242:4243 6755 numbered; file 1000:1000 6755 foreign
ln "$out/a b" "$out/twin"; ln -s nowhere "$out/link"; chown -h keeper "$out/link"
install -d -o keeper -g readers -m 2770 $1/var/lib/keeper; chown keeper $1/var/lib
install -D -o keeper -m 600 /dev/null $1/etc/keeper.conf`;

const SEEN = `keeper:keeper 4755 a b
root:root 644 a_b
daemon:tty 6755 fixed
root:root 755 foreign
keeper:root 777 link
nobody:root 4755 nobodys
UNKNOWN:UNKNOWN 6755 numbered
root:readers 2750 shared
keeper:keeper 4755 twin
keeper:readers 2770 /var/lib/keeper
root:root 755 /var/lib
keeper:root 600 /etc/keeper.conf
4242:4243
100% "Keeper's" $(id):/var/lib/keeper:/bin/false
keeper readers
keeper`;

const LIBRARIES = `
lib() { mkdir -p "\${2%/*}"; echo "$3" | cc -xc - -xnone -shared -fPIC -o "$2" \${1:+-Wl,-soname,$1} "\${@:4}"; }
bin() { echo "int $2(); int main() { return $2(); }" | cc -xc - -xnone -o "$root/usr/bin/$1" "\${@:3}"; }
root=$1 private=$1/usr/lib/loaded; mkdir -p $1/usr/bin
lib libdeep.so.2 $private/libdeep.so.2.0 'int deep() { return 0; }'; chmod 644 $private/libdeep.so.2.0
lib libword.so.1 $private/libword.so.1 'int deep(); int word() { return deep(); }' $private/libdeep.so.2.0
bin plain word $private/libword.so.1 -Wl,--allow-shlib-undefined
lib libnear.so.1 $private/libnear.so.1 'int near() { return 0; }'
bin origin near $private/libnear.so.1 '-Wl,-rpath,$ORIGIN/../lib/loaded'
bin staged near $private/libnear.so.1 -Wl,-rpath,/project:$private
lib '' $private/libbare.so 'int bare() { return 0; }'
bin by-path bare $private/libbare.so
lib libpublic.so.3 $1/usr/local/lib/libpublic.so.3.1 'int public() { return 0; }'
lib libconf.so.1 $1/opt/loaded/libconf.so.1 'int conf() { return 0; }'
bin configured conf $1/opt/loaded/libconf.so.1
mkdir -p $1/etc/ld.so.conf.d; echo /opt/loaded > $1/etc/ld.so.conf.d/loaded.conf`;

export function testArrival({ project, build: buildIt, inRoot }) {
  test('owners and their bits arrive, before the own script runs, and again after a reinstallation and an upgrade', async () => {
    const folder = project('kept', OWNED, "stat -c %U '/usr/share/kept/a b' > /var/own-script-saw");
    const [first, second] = [await buildIt(folder), await buildIt(folder, { args: ['-r', '2'] })];
    for (const said of [/bit is dropped.*: \/usr\/share\/kept\/foreign$/m, /that number: .*numbered/, /them: idler$/m])
      assert.match(first.stderr, said);
    assert.doesNotMatch(first.stderr, /installed outside/);
    const script = `echo other:x:999:998::/:/bin/false >> /etc/passwd; echo other:x:998: >> /etc/group
      look() (
        cd /usr/share/kept; stat -c '%U:%G %a %n' * /var/lib/keeper /var/lib /etc/keeper.conf; stat -c %u:%g numbered
        getent passwd keeper | cut -d: -f5-; id -nG keeper; cat /var/own-script-saw; rm /var/own-script-saw
      )
      put "$1"; look; put "$1"; look; put "$2"; look; drop kept`;
    assert.equal(await inRoot(script, first, second), [SEEN, SEEN, SEEN].join('\n'));
  });

  test("where the account cannot be created, no file is setuid, though the project's own script would make it so", async () => {
    const built = await buildIt(project('refused', OWNED, "chmod u+s '/usr/share/refused/a b'"));
    const script = `for name in useradd groupadd; do printf '#!/bin/sh\\nexit 1\\n' > /usr/sbin/$name; chmod +x /usr/sbin/$name; done
      put "$1" || :; find /usr/share -path '*/refused/*' -perm /6000 '(' -user root -o -group root ')' ! -name nobodys`;
    assert.equal(await inRoot(script, built), '');
  });

  test('programs find the libraries of their package, and those that need no help stay private', async () => {
    const built = await buildIt(project('loaded', LIBRARIES));
    assert.ok(
      built.changes.some(
        ({ pass, action, path }) => `${pass} ${action}` === 'libraries add' && path.endsWith('/libword.so.1'),
      ),
    );
    assert.match(built.stderr, /libraries: .*changed \/usr\/bin\/by-path, \/usr\/bin\/staged/);
    const script = `put "$1"; for name in plain origin staged by-path configured; do $name; done
      ldconfig -p | grep -oE '^\\slib(public|near|conf)\\.so\\S*' | sort -u | xargs; drop loaded; ldconfig -p | grep -c libconf.so || :`;
    assert.equal(await inRoot(script, built), 'libconf.so.1 libpublic.so.3\n0');
  });
}
