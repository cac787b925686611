import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { gitViewOf } from '../../../../../src/project/git/standing.ts';
import { HostFiles } from '../../../../../src/project/host-files.ts';
import { checkout, inCheckout } from '../../../../support/git.js';
import { scratch, writeFiles } from '../../../../support/harness.js';

process.env.HOME = scratch('home');
for (const name of ['XDG_CONFIG_HOME', 'SUDO_UID']) delete process.env[name];

function viewOf(folder) {
  const marks = fs.readdirSync(folder, { recursive: true }).filter((path) => /(^|\/)\.git(ignore)?$/.test(path));
  return gitViewOf(new HostFiles(), folder, marks);
}

const standings = (folder, paths) => paths.map(viewOf(folder).standingOf).join(' ');

test('a file is ignored exactly when git says so, also seen from a subfolder', () => {
  const folders = ['', 'a/', 'a/b/', 'a/[c]/', 'b/', 'b/a/'];
  const paths = folders.flatMap((folder) => ['x', 'x.o', '.env'].map((name) => folder + name));
  const folder = checkout({ 'a/x': '' }, Object.fromEntries(paths.map((path) => [path, ''])));
  const pattern = fc
    .tuple(
      fc.constantFrom('', '', '!'),
      fc.constantFrom('', '', '/', '**/', 'a/', '*/'),
      fc.constantFrom('a', 'b', 'x', '*', '*.o', '.env', '[ab]', 'x ', 'b/**', '#x'),
      fc.constantFrom('', '', '/', '\r'),
    )
    .map((parts) => parts.join(''));
  const lists = ['.git/info/exclude', ...folders.slice(0, 4).map((name) => `${name}.gitignore`)];
  fc.assert(
    fc.property(fc.tuple(...lists.map(() => fc.array(pattern, { maxLength: 3 }))), (texts) => {
      writeFiles(Object.fromEntries(lists.map((list, place) => [list, `${texts[place].join('\n')}\n`])), folder);
      const expected = inCheckout(folder, 'git check-ignore --stdin || :', paths.join('\n')).split('\n');
      const [whole, part] = [viewOf(folder), viewOf(join(folder, 'a'))];
      for (const path of paths) {
        assert.equal(whole.standingOf(path) === 'ignored', expected.includes(path), path);
        if (path.startsWith('a/')) assert.equal(part.standingOf(path.slice(2)), whole.standingOf(path), path);
      }
    }),
    { seed: 1, numRuns: 50 },
  );
});

test("a worktree has its own index and the repository's excludes, and a submodule has its own of both", () => {
  const library = checkout({ '.gitignore': 'inner\n', key: '' });
  const main = checkout({ '.gitignore': 'key\nouter\n' });
  const tree = join(scratch(), 'tree');
  inCheckout(
    main,
    `echo local >> .git/info/exclude; git worktree add -q ${tree}; cd ${tree}; touch key; git add -f key
    git -c protocol.file.allow=always submodule add -q ${library} lib`,
  );
  assert.equal(standings(tree, ['key', 'local', 'inner']), 'tracked ignored untracked');
  assert.equal(standings(tree, ['lib/key', 'lib/inner', 'lib/outer']), 'tracked ignored untracked');
  assert.equal(standings(main, ['key']), 'ignored');
});

test("the user's own list counts", (t) => {
  t.after(() => fs.rmSync(join(process.env.HOME, '.gitconfig')));
  writeFiles({ '.gitconfig': '[core]\n\texcludesFile = ~/list\n', list: 'notes\n' }, process.env.HOME);
  assert.equal(standings(checkout({ a: '' }), ['notes']), 'ignored');
});

test('a repository that ignores the whole project has no say in it', () => {
  const home = checkout({ '.gitignore': '*\n' }, { 'download/a': '' });
  assert.deepEqual(viewOf(join(home, 'download')).parts, []);
});

test('a damaged index is passed over with a warning', () => {
  const damaged = checkout({ a: '' }, { '.git/index': 'DIRC' });
  assert.match(viewOf(damaged).warnings[0], /\.git\/index: .* damaged.*git reset/);
});
