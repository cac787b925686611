import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { BOOKWORM, fileInDeb, misses, mplayer, run, scratch, writeFiles } from '../support/harness.js';
import { longTest } from '../support/long.js';
import { also, buildSet, link } from '../support/sets.js';
import { unpackaged } from '../support/unpackaged.js';

const saw = (target, name) => fileInDeb(target.packages[0], `usr/share/${name}/saw`);
const statuses = (result, set) => Object.keys(set).map((name) => result[name].status);

test('projects are built in the order of their needs, and each sees what it declares', async (t) => {
  const set = {
    app: link('app', ['shape'], { runs: ['middle'] }),
    // It stands in for a package of the repository.
    aside: link('aside', ['hello'], { runs: ['hello'] }),
    middle: link('middle', ['hello'], { provides: 'shape' }),
    hello: link('hello'),
  };
  const output = scratch('output');
  const first = await buildSet(set, { output, args: ['--repo', '--test-command', '! command -v hello'] });
  assert.deepEqual([await saw(first.app, 'app'), await saw(first.aside, 'aside')], ['middle\n', 'hello\n']);
  const index = fs.readFileSync(join(output, 'Packages'), 'utf8');
  assert.deepEqual(index.match(/(?<=^Package: ).*/gm), ['app', 'aside', 'hello', 'middle']);

  await t.test('an edit rebuilds a dependent only when the packages that it installs change', async () => {
    writeFiles({ notes: 'not installed' }, set.hello);
    assert.deepEqual(statuses(await buildSet(set), set), ['cached', 'cached', 'cached', 'built']);

    writeFiles({ word: 'another\n' }, set.middle);
    const predicted = await buildSet(set, { command: ['inspect', '--project'] });
    assert.deepEqual(statuses(predicted, set), ['stale', 'cached', 'stale', 'cached']);
    assert.match(
      predicted.app.steps.find(({ cached }) => !cached).reason,
      /^if the packages that it gets from .* change/,
    );
    const built = await buildSet(set);
    assert.deepEqual(statuses(built, set), ['built', 'cached', 'built', 'cached']);
    assert.equal(await saw(built.app, 'app'), 'another\n');
  });

  await t.test('targets gives the waves, and what each job needs', async () => {
    const { waves } = (await mplayer(['targets', set.app, BOOKWORM, ...also([set.aside, set.middle, set.hello])])).json;
    assert.deepEqual(
      waves.map((jobs) => jobs.map(({ project, also }) => [project, ...also])),
      [
        [[set.hello]],
        [
          [set.aside, set.hello],
          [set.middle, set.hello],
        ],
        [[set.app, set.hello, set.middle]],
      ],
    );
  });

  await t.test('when one fails, its dependents are skipped and the rest are built', async () => {
    fs.appendFileSync(join(set.middle, 'multipackager.sh'), 'exit 3\n');
    const result = await buildSet(set, { status: 1 });
    assert.deepEqual(statuses(result, set), ['skipped', 'cached', 'failed', 'cached']);
    assert.equal(result.app.notice, `it needs ${set.middle}, which failed`);
  });
});

test('a circle is an error that shows it, unless it is only one at run time', async () => {
  const [egg, hen] = [link('egg', ['hen']), link('hen', ['egg'])];
  const { error } = await buildSet({ egg, hen }, { status: 1 });
  assert.deepEqual(error.message.split('\n').slice(1), [
    `  ${egg} needs hen from ${hen}`,
    `  ${hen} needs egg from ${egg}`,
  ]);
  const set = { egg: link('egg', [], { runs: ['hen'] }), hen: link('hen', [], { runs: ['egg'] }) };
  assert.deepEqual(statuses(await buildSet(set, { args: ['--test-install'] }), set), ['built', 'built']);
});

longTest('projects without packaging files find each other by their files, even where no guess does', async () => {
  const library = unpackaged('arithmetic', {
    'sum.c': 'int sum(int a, int b) { return a + b; }\n',
    Makefile: `libadder.so.1:\n\t$(CC) -shared -fPIC -Wl,-soname,$@ -o $@ sum.c
install: libadder.so.1\n\tinstall -D $< $(DESTDIR)/usr/lib/$<\n\tln -s $< $(DESTDIR)/usr/lib/libadder.so
\techo 'int sum(int, int);' | install -Dm644 /dev/stdin $(DESTDIR)/usr/include/adder.h\n`,
  });
  const program = unpackaged('till', {
    'till.c': '#include <adder.h>\nint main(void) { return sum(2, 2) - 4; }\n',
    Makefile: 'till: till.c\n\t$(CC) -o $@ $< -ladder\ninstall: till\n\tinstall -D till $(DESTDIR)/usr/bin/till\n',
  });
  const args = ['--test-command', '! command -v till || till'];
  const first = await buildSet({ program, library }, { args });
  assert.match(await run('dpkg-deb', ['--field', first.program.packages[0], 'Depends']), /libadder1 /);
  const again = await buildSet({ library, program }, { args });
  assert.deepEqual([misses(again.program), /failed|\.\.\.$/m.test(again.stderr)], [[], false]);
});

longTest('the package of a project that can see a secret reaches no remote cache inside a dependent', async () => {
  const set = { user: link('user', ['holder']), holder: writeFiles({ '.env': 'A=b' }, link('holder')) };
  const layout = scratch('layout');
  const result = await buildSet(set, { args: ['--cache-to', `oci:${layout}`] });
  const tags = fs.readFileSync(join(layout, 'index.json'), 'utf8');
  const pushed = result.user.steps.filter(({ key }) => tags.includes(key)).map(({ name }) => name);
  assert.deepEqual(pushed, ['base', 'toolchain']);
});
