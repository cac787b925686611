// What holds for every language, besides the essentials: its layers are like any other, and any build finds them.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import {
  NO_NETWORK,
  configFile,
  control,
  copyOfSharedStore,
  fileInDeb,
  misses,
  mplayer,
  scratch,
  writeFiles,
} from '../support/harness.js';
import { compiledBy, essentials, reasons, without } from '../support/languages.js';
import { smallStore } from '../support/small-store.js';
import { unpackaged } from '../support/unpackaged.js';

const TRIXIE = 'debian/trixie/amd64';
const OFFLINE = { args: ['--offline', '--locked'], prefix: NO_NETWORK };
const bytesOf = ({ packages }) => fs.readFileSync(packages[0]);

const sourceTree = (commands, depends) => ({
  'debian/control': `Source: chorus\nMaintainer: Tests <tests@example.org>\nBuild-Depends: ${depends}\n\nPackage: chorus\nArchitecture: any\nDescription: sings\n`,
  'debian/changelog':
    'chorus (1.0) unstable; urgency=medium\n\n  * Sings.\n\n -- Tests <tests@example.org>  Mon, 01 Jan 2001 00:00:00 +0000\n',
  'debian/rules': `#!/usr/bin/make -f\nDESTDIR = $(CURDIR)/debian/tmp\nclean:\n\trm -rf target\nbuild:\nbinary:\n\t${commands}\n\tmkdir debian/tmp/DEBIAN && dpkg-gencontrol && dpkg-deb --root-owner-group -b debian/tmp ..\n`,
});

for (const [name, tools] of Object.entries({ cargo: 'cargo', go: 'golang-go', node: 'npm', python: '' })) {
  const language = await essentials(name, TRIXIE);
  const { registry, publish, files, said, options, lockFile } = language;
  const [duet, trio] = [publish('duet', '1.0.0'), publish('trio', '1.0.0')];
  const command = (words, more) => mplayer([...words, TRIXIE], { ...options, ...more });

  test(`${name}: without a lock file it is resolved once, until an update, and mplayer.lock keeps that`, async () => {
    const folder = unpackaged('chorus', without(files([publish('solist', '1.0.0')], 'free'), lockFile));
    const cache = await copyOfSharedStore();
    const first = await language.build(folder, { cache });
    assert.match(first.stderr, /(there is no|has no lock file).*so the versions were resolved now/);
    await command(['lock', folder], { cache });
    assert.ok(!fs.readFileSync(join(folder, 'mplayer.lock'), 'utf8').includes(registry.host));

    publish('solist', '1.1.0');
    await command(['update'], { cache });
    assert.equal(await said(await language.build(folder, { cache, ...OFFLINE })), 'free solist1.0.0');
    fs.rmSync(join(folder, 'mplayer.lock'));
    // go.mod names its versions itself.
    assert.equal(await said(await language.build(folder, { cache })), `free solist1.${name === 'go' ? 0 : 1}.0`);
  });

  test(`${name}: its layers are predicted, locked, kept, reproduced and pulled`, async () => {
    const folder = unpackaged('chorus', files([duet], 'locked'));
    const cache = await copyOfSharedStore();
    await language.build(folder, { cache });
    writeFiles(files([duet, trio], 'locked'), folder);
    registry.take();
    const predicted = (await command(['inspect', '--project', folder], { cache })).json.targets[0];
    assert.match(reasons(predicted)[0], /^added \S*trio/);
    const offline = await language.build(folder, { cache, args: ['--offline'], status: 1 });
    assert.deepEqual([offline.error.code, registry.take()], ['offline', []]);

    await command(['lock', folder], { cache });
    await mplayer(['gc'], { cache });
    const layout = `oci:${scratch('layout')}`;
    writeFiles(files([duet, trio], 'edited'), folder);
    const built = await language.build(folder, { cache, ...OFFLINE });
    assert.deepEqual(misses(built), ['source', 'build', 'package']);
    await language.build(folder, {
      cache,
      config: configFile('push_private_downloads: yes'),
      args: ['--cache-to', layout],
    });

    writeFiles(files([duet, trio], 'pulled'), folder);
    registry.take();
    const pulled = await language.build(folder, { cache: scratch('cache'), args: ['--cache-from', layout] });
    assert.deepEqual([misses(pulled), registry.take()], [['source', 'build', 'package'], []]);
    assert.equal(await said(pulled), 'pulled duet1.0.0 trio1.0.0');

    const again = await language.build(folder, { cache: (await smallStore()).cache });
    assert.ok(bytesOf(again).equals(bytesOf(pulled)));
    const { steps } = (await command(['reproduce', folder, '-o', scratch('output')], { cache })).json.targets[0];
    assert.ok(steps.every(({ identical }) => identical));
  });

  if (!tools) continue;

  test(`${name}: a makefile and debian/rules that call the client find the same downloads`, async () => {
    const Makefile = `all:\ninstall:\n\t${language.commands}\n`;
    const inferred = await language.build(unpackaged('chorus', { ...files([duet], 'made'), Makefile }));
    assert.equal(await said(inferred), 'made duet1.0.0');

    registry.take();
    const folder = writeFiles({ ...files([duet], 'ruled'), ...sourceTree(language.commands, tools) });
    assert.equal(await said(await language.build(folder)), 'ruled duet1.0.0');
    writeFiles(files([duet], 'again'), folder);
    const edited = await language.build(folder, { args: ['--verbose'], prefix: NO_NETWORK });
    if (name === 'cargo') assert.deepEqual(compiledBy(edited), ['own', 'chorus']);
    assert.deepEqual([await said(edited), reasons(edited), registry.take()], ['again duet1.0.0', [], []]);
  });

  test(`${name}: a lock file that the build does not need changes nothing, whatever is wrong with it`, async () => {
    const unknown = language.damage(publish('absent', '1.0.0'));
    const Makefile = `all:\ninstall:\n\tinstall -D LICENSE $(DESTDIR)/usr/share/plain/file\nwasm:\n\t${language.commands}\n`;
    const project = (fields) =>
      writeFiles({ ...files([unknown], scratch()), Makefile, 'debian/control': control('plain', fields) });
    registry.take();
    const plain = await language.build(project());
    assert.deepEqual([registry.take(), /warning/.test(plain.stderr)], [[], false]);

    const equipped = project({ 'Build-Depends': tools });
    for (const broken of [{}, { [lockFile]: '<<<<<<< HEAD\n' }]) {
      const built = await language.build(writeFiles(broken, equipped));
      assert.match(built.stderr, /built without the \w+ dependencies from the registry/);
      assert.match(await fileInDeb(built.packages[0], 'usr/share/plain/file'), /^Copyright/);
    }
  });
}
