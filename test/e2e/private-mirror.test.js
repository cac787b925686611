// A mirror that wants a login, and whose index grows old.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { listFolder } from '../../store/files.ts';
import { Store } from '../../store/store.ts';
import { aptRepository, makeDeb } from '../support/apt-repository.js';
import { build, configFile, misses, scratch } from '../support/harness.js';
import { pushedTo } from '../support/languages.js';
import { longTest } from '../support/long.js';
import { buildSet, link } from '../support/sets.js';
import { localDebian } from '../support/small-store.js';

const { repository, project, options, publish, stop } = await localDebian();
after(stop);
await publish([await makeDeb('unrelated', '1')]);
const config = configFile(repository.mirrorConfig.replace('http://', 'http://user:word@'));

test('what came with a login stays out of a remote cache, with all that is built on it', async () => {
  const layout = scratch('layout');
  const built = await build(project, { ...options, config, args: ['--cache-to', `oci:${layout}`] });
  assert.match(built.stderr, /kept [4-9] layers out of remote caches.*push_private_downloads: yes/);
  assert.doesNotMatch(built.stderr, /pushed \d+ layer/);
  assert.ok(listFolder(`${layout}/blobs/sha256`).length <= 3);
});

test('a build says so once when its package index is more than two weeks old', async () => {
  async function warningsAfter(days) {
    const store = await Store.open(options.cache);
    for (const { key, name } of store.results()) {
      const createdAt = Date.now() - days * 86_400_000;
      if (name === 'index')
        store.transaction(() => store.index.results.putSync(key, { ...store.index.results.get(key), createdAt }));
    }
    await store.close();
    const built = await build(project, { ...options, config });
    assert.deepEqual(misses(built), []);
    return built.stderr
      .match(/the package index of .* old.*`mplayer update`/g)
      ?.map((text) => /is (\d+) days/.exec(text)[1]);
  }
  assert.deepEqual([await warningsAfter(13.9), await warningsAfter(15)], [undefined, ['15']]);
});

longTest(
  "beside a private repository the base is pushed, and nothing that has its packages or a project's built on them",
  async (t) => {
    const own = await aptRepository();
    t.after(own.stop);
    await own.publish([await makeDeb('libinside', '1')]);
    const layout = scratch('layout');
    const { inner, outer } = await buildSet(
      { inner: link('inner', ['libinside']), outer: link('outer', ['inner']) },
      {
        ...options,
        config: configFile(repository.mirrorConfig + own.config.replace('http://', 'http://user:word@')),
        args: ['--cache-to', `oci:${layout}`],
      },
    );
    for (const built of [inner, outer]) assert.deepEqual(pushedTo(layout, built), ['base', 'toolchain']);
  },
);
