// A site's whole life, as each family's own package manager sees it over loopback.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { compare as pacmanOrder } from '../../src/ecosystems/arch/repository/order.ts';
import { compare as rpmOrder } from '../../src/ecosystems/rpm/repository/order.ts';
import { makeKey } from '../support/apt-repository.js';
import { BOOKWORM, configFile, mirrors, mplayer, writeFiles } from '../support/harness.js';
import { LONG, testInCiIf } from '../support/long.js';
import { UPGRADE, clientOf, servedSite } from '../support/site.js';
import { versionPairs } from '../support/versions.js';

const release = (version, folder) =>
  writeFiles(
    { greet: `#!/bin/sh\necho ${version}\n`, 'mplayer.toml': `name = "greet"\nversion = "${version}"\n` },
    folder,
  );

/** Each compares mplayer's own reading with that of the family's tools, in the client. */
const ORACLES = {
  async fedora(client) {
    const pairs = versionPairs('.~^_');
    const lua = pairs.map(([a, b]) => `io.write(rpm.vercmp("${a}", "${b}"), " ")`).join(' ');
    assert.equal(await client(`rpm --eval '%{lua: ${lua}}'`), pairs.map(([a, b]) => rpmOrder(a, b)).join(' '));
  },
  async arch(client) {
    const pairs = versionPairs('.+_');
    const said = await client(`echo $(${pairs.map((pair) => `vercmp ${pair.join(' ')}`).join('; ')})`);
    assert.equal(said, pairs.map(([a, b]) => pacmanOrder(a, b)).join(' '));
    await client(`cd /site/arch/stable/x86_64; repo-add /tmp/own.db.tar greet-1.2*.zst
      for name in desc files; do
        entry() { bsdtar -xOf "$1" "greet-1.2-1/$name" | awk 'BEGIN { RS = "" } !/^%(MD5SUM|PGPSIG)%/ { gsub("\\n", " "); print }' | sort; }
        test -n "$(entry greet.files)"; test "$(entry greet.files)" = "$(entry /tmp/own.files.tar)"
      done`);
  },
};

for (const type of ['debian', 'fedora', 'arch', 'alma', 'ubuntu'])
  testInCiIf(!['alma', 'ubuntu'].includes(type))(
    `${type}: install, upgrade, a new key, another upgrade, and pruning`,
    async (t) => {
      const { text, triplets } = type === 'debian' ? { text: '', triplets: { debian: BOOKWORM } } : await mirrors(type);
      const [triplet, options] = [triplets[type], { config: configFile(text) }];
      const [site, project] = [await servedSite(t, options), release('1.0')];
      const client = clientOf(site, triplet, options);
      const [old, next] = await Promise.all(
        ['rsa2048', 'ed25519'].map(async (algorithm) => ['--sign-key', await (await makeKey({ algorithm })).secret()]),
      );

      const first = await site.publish([project, triplet, ...old]);
      assert.equal(await client(`${first.repositories[0].commands.join('\n')}\ngreet`), '1.0');

      if (LONG) {
        const { json } = await mplayer(['check', release('1.1', project), triplet, '--from', site.url], options);
        assert.equal(json.targets[0].checks.find(({ name }) => name === 'upgrade').status, 'passed');
      }
      const second = await site.publish([release('1.1', project), triplet, ...old, ...next]);
      assert.match(second.targets[0].checks.find(({ name }) => name === 'upgrade').message, /1\.0/);
      assert.equal(await client(`${UPGRADE}\ngreet`), '1.1');

      const third = await site.publish([release('1.2', project), triplet, ...next, '--keep', '2', '--grace', '0']);
      assert.notEqual(third.site.key, first.site.key);
      const [pruned] = third.repositories[0].dropped;
      assert.deepEqual([pruned.name, pruned.version.slice(0, 3), fs.existsSync(pruned.path)], ['greet', '1.0', false]);
      assert.equal(await client(`${UPGRADE}\ngreet`), '1.2');
      await ORACLES[type]?.(client);
    },
  );
