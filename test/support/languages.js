// What holds for every language's dependencies. CI runs `essentials` on one release, and test:long the rest.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { Store } from '../../store/store.ts';
import { NO_NETWORK, SHARED_CACHE, build, misses, mplayer, unpackDeb, writeFiles } from './harness.js';
import { LANGUAGES } from './language-projects.js';
import { languageRegistries } from './language-registries.js';
import { unpackaged } from './unpackaged.js';

/** Only cargo knows its name for the usual registry. It writes that when it resolves a project. */
export async function usualSource(registry, triplet) {
  const { publish, files } = LANGUAGES.cargo(registry);
  const folder = unpackaged('chorus', without(files([publish('tuning', '1.0.0')], ''), 'Cargo.lock'));
  await mplayer(['lock', folder, triplet], { env: registry.env });
  return /"source = \\"(.*)\\""/.exec(fs.readFileSync(join(folder, 'mplayer.lock'), 'utf8'))[1];
}

export const without = (files, name) => Object.fromEntries(Object.entries(files).filter(([path]) => path !== name));

/** A language's application and registry, with builds that go through that. */
export async function withLanguage(name, triplet) {
  const registry = await languageRegistries();
  after(registry.stop);
  const language = LANGUAGES[name](registry, name === 'cargo' && (await usualSource(registry, triplet)));
  return {
    ...language,
    registry,
    options: { env: registry.env },
    build: (folder, options) => build(folder, { triplet, env: registry.env, ...options }),
    said: async ({ packages }) => language.says(await unpackDeb(packages.find((path) => path.endsWith('.deb')))),
  };
}

export const reasons = ({ steps }) =>
  steps.filter(({ name, cached }) => name === 'deps' && !cached).map(({ reason }) => reason);

/** The crates in the output of a build with --verbose. */
export const compiledBy = ({ stderr }) => [...stderr.matchAll(/Compiling (\S+) v/g)].map(([, name]) => name);

async function assertNothingHas(words, { steps, stderr }) {
  const store = await Store.open(SHARED_CACHE);
  const texts = steps.flatMap(({ key }) => {
    const { log } = store.find(key);
    return [JSON.stringify(store.recipe(key)), log ? fs.readFileSync(store.blobPath(log), 'latin1') : ''];
  });
  await store.close();
  for (const word of words) assert.ok(![stderr, ...texts].some((text) => text.includes(word)), word);
}

export async function essentials(name, triplet) {
  const language = await withLanguage(name, triplet);
  const { registry, publish, files, said } = language;
  const [alto, later, bass] = [publish('alto', '1.0.0'), publish('alto', '1.1.0'), publish('bass', '1.0.0')];
  const folder = unpackaged('chorus', files([alto], 'one'));

  test(`${name}: an edit compiles the project alone, and the package has the edit`, async () => {
    const first = await language.build(folder);
    assert.equal(await said(first), 'one alto1.0.0');
    await assertNothingHas([registry.token, registry.host], first);

    writeFiles(files([alto], 'two'), folder);
    const second = await language.build(folder, { args: ['--verbose'], prefix: NO_NETWORK });
    if (name === 'cargo') assert.deepEqual(compiledBy(second), ['own', 'chorus']);
    assert.deepEqual(misses(second), ['source', 'build', 'package']);
    assert.equal(await said(second), 'two alto1.0.0');
  });

  test(`${name}: a changed dependency is the reason, and only what is new is downloaded`, async () => {
    const tenor = publish('tenor', '1.0.0');
    writeFiles(files([alto, bass], 'two'), folder);
    await language.build(folder);
    registry.take();
    writeFiles(files([later, bass, tenor], 'two'), folder);
    const built = await language.build(folder, { args: ['--sbom'] });
    assert.deepEqual(registry.take(), [language.download('alto', '1.1.0'), language.download('tenor', '1.0.0')]);
    assert.ok(reasons(built)[0].startsWith(`${language.reason}, added `), reasons(built)[0]);
    assert.equal(await said(built), 'two alto1.1.0 bass1.0.0 tenor1.0.0');
    const { components } = JSON.parse(fs.readFileSync(built.sboms[0], 'utf8'));
    assert.ok(components.some(({ purl }) => purl === language.purl));
  });

  test(`${name}: a wrong checksum and a lock file that is out of date are each named`, async () => {
    const solo = publish('solo', '1.0.0');
    const lock = join(folder, language.lockFile);
    writeFiles(files([language.damage(solo)], 'two'), folder);
    const wrong = (await language.build(folder, { status: 1 })).error;
    assert.equal(wrong.code, 'wrong-checksum', wrong.message);
    assert.match(wrong.message, new RegExp(`${language.lockFile}: .*solo`));

    writeFiles({ ...files([alto, bass], 'two'), [language.lockFile]: files([alto], 'two')[language.lockFile] }, folder);
    const stale = (await language.build(folder, { status: 1 })).error;
    assert.equal(stale.code, 'stale-lock', stale.message);
    assert.ok(stale.message.startsWith(`${lock} is out of date: `), stale.message);
  });
  return language;
}

/** The names of a build's steps whose layers a layout has. */
export function pushedTo(layout, { steps }) {
  const index = fs.readFileSync(join(layout, 'index.json'), 'utf8');
  return steps.filter(({ key }) => index.includes(`key-${key}`)).map(({ name }) => name);
}
