// Sets, source packages and signatures on the other families, and a set that is spread over several stores.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { member, useArch } from '../support/arch.js';
import { fedora, spec } from '../support/fedora.js';
import { BOOKWORM, configFile, misses, mplayer, scratch, stdoutOf, writeFiles } from '../support/harness.js';
import { startRegistry } from '../support/registry.js';
import { also, buildSet, link } from '../support/sets.js';
import { guardedKey } from '../support/signing.js';

const [rpm, arch] = [await fedora(), await useArch()];
const chain = () => ({
  top: link('top', ['shape'], { runs: ['middle'] }),
  middle: link('middle', ['bottom'], { provides: 'shape' }),
  bottom: link('bottom'),
});

for (const algorithm of ['rsa3072', 'ed25519']) {
  test(`Fedora: a set is built in order, and rpm accepts its ${algorithm} signatures`, async (t) => {
    const key = await guardedKey(t, { algorithm });
    const set = chain();
    const options = {
      triplet: rpm.triplet,
      config: rpm.config,
      env: { GNUPGHOME: key.folder },
      args: [...key.args, '--test-install'],
    };
    const [file] = (await buildSet(set, options)).top.packages;
    const script =
      'rpm --checksig "$2" && exit 1; rpm --import "$1"; rpm --checksig "$2"; rpm2archive - < "$2" | tar -xzO ./usr/share/top/saw';
    assert.match(await rpm.inRoot(script, [key.armoured, file]), /: digests signatures OK\nmiddle$/);
    await buildSet(set, options);
    assert.equal(key.asked().length, 3);
  });
}

test('Fedora: a .src.rpm is built by its own sections, and a damaged one is refused', async () => {
  const sections = '%prep\n%autosetup\n%install\ninstall -D word %{buildroot}/opt/word\n%files\n/opt/word';
  const folder = writeFiles({
    'own.spec': spec('own', 'Source0: own-1.0.tar.gz\nSource1: Makefile', sections),
    Makefile: 'all:\n\tfalse\n',
    'own-1.0/word': scratch(),
  });
  const made = await rpm.inRoot(
    `dnf -q -y install rpm-build tar gzip >&2; cd "$1"; tar -czf own-1.0.tar.gz own-1.0
    rpmbuild -bs --quiet --define "_sourcedir $1" --define '_srcrpmdir /tmp' own.spec >&2; base64 /tmp/own-*.src.rpm`,
    [folder],
  );
  const file = join(writeFiles({ 'own.src.rpm': Buffer.from(made, 'base64') }), 'own.src.rpm');
  assert.equal(await rpm.inRoot('rpm -qlp "$1"', (await rpm.build(file)).packages), '/opt/word');
  assert.deepEqual(misses(await rpm.build(file)), []);

  const bytes = fs.readFileSync(file);
  fs.writeFileSync(file, bytes.fill(7, bytes.length - 40, bytes.length - 30));
  const { json } = await mplayer(['build', file, rpm.triplet], { config: rpm.config, status: 1 });
  assert.match(json.error.message, /own\.src\.rpm: it cannot be unpacked/);
});

test('Arch: a set is built in order, and pacman accepts its signatures', async (t) => {
  const key = await guardedKey(t);
  const [set, output] = [chain(), scratch('output')];
  const config = configFile(arch.text);
  const options = {
    triplet: arch.triplet,
    config,
    output,
    env: { GNUPGHOME: key.folder },
    args: [...key.args, '--repo'],
  };
  const { top, bottom } = await buildSet(set, options);
  assert.equal(await member(top.packages[0], 'usr/share/top/saw'), 'middle');
  await buildSet(set, options);
  // Three packages, and the two files of the database.
  assert.equal(key.asked().length, 5);

  const script = `printf '[options]\\nArchitecture = auto\\nLocalFileSigLevel = Required\\nGPGDir = /tmp/keys\\n' > /tmp/conf
    key() { pacman-key --gpgdir /tmp/keys "$@" >&2; }
    key --init; pacman --config /tmp/conf --noconfirm -U "$0" >&2 && exit 1
    key --add /out/mplayer-key.asc; key --lsign-key tests@example.org; pacman --config /tmp/conf --noconfirm -U "$0" >&2; pacman -Qi bottom`;
  const shell = [
    'shell',
    join(scratch(), 'root'),
    arch.triplet,
    '--bind-ro',
    `${output}:/out`,
    '--',
    'bash',
    '-ec',
    script,
  ];
  assert.match(
    await stdoutOf([...shell, `/out/${basename(bottom.packages[0])}`], { config }),
    /Validated By *: Signature/,
  );

  writeFiles({ word: 'changed' }, set.top);
  assert.equal((await buildSet(set, { ...options, args: ['--force'], status: 1 })).top.error.code, 'repo-signed');
  for (const name of fs.readdirSync(output).filter((one) => one.includes('mplayer'))) fs.rmSync(join(output, name));
  await buildSet(set, { ...options, args: [] });
  assert.deepEqual(
    [top, bottom].map(({ signatures }) => fs.existsSync(signatures[0])),
    [false, true],
  );
});

test("each job of the waves has a store of its own, and makes no layer of an earlier wave's", async (t) => {
  const registry = await startRegistry();
  t.after(registry.stop);
  const cache = `${registry.host}/team/layers`;
  const set = { ...chain(), aside: link('aside', ['bottom']) };
  const [first, ...others] = Object.values(set);
  const { waves } = (await mplayer(['targets', first, BOOKWORM, ...also(others)])).json;
  assert.deepEqual(
    waves.map(({ length }) => length),
    [1, 2, 1],
  );
  const earlier = new Set();
  for (const jobs of waves) {
    const made = [];
    for (const job of jobs) {
      const args = ['build', ...job.arguments.split(' '), '--cache-from', cache, '--cache-to', cache];
      const { targets } = (await mplayer(args, { cache: scratch('store') })).json;
      // A source layer is a copy of the checkout, and is never sent.
      made.push(...targets.flatMap(({ steps }) => steps.filter(({ name, cached }) => !cached && name !== 'source')));
      const built = targets.filter((target) => misses(target).includes('build'));
      assert.deepEqual(
        built.map(({ project = job.project }) => project),
        [job.project],
      );
    }
    assert.deepEqual(
      made.filter(({ key }) => earlier.has(key)),
      [],
    );
    for (const { key } of made) earlier.add(key);
  }
});

test("Fedora: a package renames a lower layer's folder, and puts a link in its place", async () => {
  const sections = `%install\nmkdir -p %{buildroot}/usr/share\nln -s /tmp %{buildroot}/usr/share/misc\n%files\n%ghost /usr/share/misc
%pretrans -p <lua>\nassert(os.rename("/usr/share/misc", "/usr/share/misc.moved"))\nposix.symlink("/tmp", "/usr/share/misc")`;
  const mover = writeFiles({ 'mover.spec': spec('mover', '', sections) });
  const user = link('linked', ['mover'], { script: '[ "$(readlink /usr/share/misc)" = /tmp ]' });
  assert.equal((await buildSet({ user, mover }, { triplet: rpm.triplet, config: rpm.config })).user.status, 'built');
});
