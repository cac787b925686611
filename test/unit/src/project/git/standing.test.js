import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { toBytes } from '../../../../../layers/tree/entry.ts';
import { gitViewOf } from '../../../../../src/project/git/standing.ts';
import { HostFiles } from '../../../../../src/project/host-files.ts';
import { checkout, inCheckout } from '../../../../support/git.js';
import { scratch, writeFiles } from '../../../../support/harness.js';

process.env.HOME = scratch('home');
for (const name of ['XDG_CONFIG_HOME', 'SUDO_UID', 'SUDO_USER']) delete process.env[name];

function viewOf(folder) {
  const marks = fs.readdirSync(folder, { recursive: true }).filter((path) => /(^|\/)\.git(ignore)?$/.test(path));
  return gitViewOf(new HostFiles(), folder, marks);
}

const standings = (folder, paths) => paths.map(viewOf(folder).standingOf).join(' ');

/** What git itself says of each path, with this process's settings. */
function byGit(folder, paths) {
  const git = (...args) =>
    spawnSync('git', args, { cwd: folder, input: paths.join('\0'), encoding: 'utf8' }).stdout.split('\0');
  const [tracked, ignored] = [git('ls-files', '-z'), git('check-ignore', '-z', '--stdin')];
  return paths.map((path) => (tracked.includes(path) ? 'tracked' : ignored.includes(path) ? 'ignored' : 'untracked'));
}

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 50) };

test('a file is ignored exactly when git says so, also seen from a subfolder', () => {
  const folders = ['', 'a/', 'a/b/', 'a/[c]/', 'b/', 'b/a/', 'é/'];
  const names = ['x', 'x.o', '.env', 'X.O', '1', 'é', 'x ', '#x', '!x', 'a b', '-', ']', '^', '\\'];
  const paths = folders.flatMap((folder) => names.map((name) => folder + name)).filter((path) => path !== 'é');
  const folder = checkout({ 'a/x': '' }, Object.fromEntries(paths.map((path) => [path, ''])));
  const words = [
    ...['a', 'b', 'x', '*', '*.o', '.env', '[ab]', 'x ', 'b/**', '#x', '**', '?', '??', 'é', 'a b', 'a/**/x'],
    ...[
      '\\#x',
      '\\!x',
      'x\\ ',
      'x\\',
      '\\\\',
      '[!a]',
      '[^x]',
      '[a-z].o',
      '[[:digit:]]',
      '[[:upper:]].?',
      '[]]',
      '[a-]',
    ],
    ...['[', 'a[/]x', 'a?x', '\\[c]', ' x', 'x\t', '**.o', '[z-a]', '[\\]x]', '***/x', './x', 'a//x', '[!]]'],
  ];
  const pattern = fc
    .tuple(
      fc.constantFrom('', '', '!'),
      fc.constantFrom('', '', '/', '**/', 'a/', '*/'),
      fc.constantFrom(...words),
      fc.constantFrom('', '', '/', '\r', '/ ', '/*'),
    )
    .map((parts) => parts.join(''));
  const lists = ['.git/info/exclude', ...folders.slice(0, 4).map((name) => `${name}.gitignore`)];
  const texts = fc.tuple(...lists.map(() => fc.array(pattern, { maxLength: 3 })));
  fc.assert(
    fc.property(texts, fc.boolean(), (lines, anyCase) => {
      writeFiles(Object.fromEntries(lists.map((list, place) => [list, `${lines[place].join('\n')}\n`])), folder);
      writeFiles({ '.git/config': `[core]\nignoreCase = ${anyCase}\n` }, folder);
      const expected = byGit(folder, paths);
      const [whole, part] = [viewOf(folder), viewOf(join(folder, 'a'))];
      for (const [place, path] of paths.map(toBytes).entries()) {
        assert.equal(whole.standingOf(path), expected[place], path);
        if (path.startsWith('a/')) assert.equal(part.standingOf(path.slice(2)), expected[place], path);
      }
    }),
    RUNS,
  );
});

test("the list that counts is the one that git's configuration names, through any file, include or variable", (t) => {
  const before = { ...process.env };
  function useVariables(all) {
    for (const name of Object.keys(process.env)) delete process.env[name];
    Object.assign(process.env, all);
  }
  t.after(() => useVariables(before));
  const home = fs.realpathSync(scratch('home'));
  const names = ['one', 'two', 'a #b', 'default'];
  const folder = checkout({ a: '' }, Object.fromEntries(names.map((name) => [name, ''])), join(home, 'Work/project'));
  writeFiles(Object.fromEntries(names.map((name) => [`lists/${name}`, `${name}\n`])), home);
  writeFiles({ '.config/git/ignore': 'default\n' }, home);

  const sets = fc.constantFrom(
    '[core]\n\texcludesFile = ~/lists/one',
    `[CORE] EXCLUDESFILE=${home}/lists/two ; why`,
    '[core]\r\nexcludesfile = "~/lists/a #b"\r',
    '[core]\nexcludesfile = ../../li\\\nsts/"t"wo',
    '[core]\nexcludesfile =',
    '[other]\nexcludesfile = ~/lists/one',
    '[core "inner"]\nexcludesfile = ~/lists/one',
    '[core]\n# excludesfile = ~/lists/two\nquotepath',
    '[alias]\na = "b \\\nexcludesfile = ~/lists/one"',
  );
  const condition = fc.constantFrom(
    ...[
      '~/Work/',
      '~/Work',
      '~/work/',
      'project/',
      'project/.git',
      './Work/',
      '~/*/',
      '~/W*/p?oject/.git',
      '~/Work/project/.git/',
    ].flatMap((pattern) => [`gitdir:${pattern}`, `gitdir/i:${pattern}`]),
    ...['onbranch:main', 'onbranch:m*', 'onbranch:other', 'onbranch:main/', 'unknown:a'],
    ...['https://example.org/**', 'https://example.org/*', 'https://*/a/b'].map(
      (url) => `hasconfig:remote.*.url:${url}`,
    ),
  );
  const includes = fc
    .tuple(fc.option(condition), fc.constantFrom('~/first', `${home}/second`, 'first', 'absent'))
    .map(([when, path]) => `[${when ? `includeIf "${when}"` : 'include'}]\npath = ${path}`);
  const text = fc.array(fc.oneof(sets, includes, includes), { maxLength: 2 }).map((lines) => lines.join('\n'));
  const places = [
    'system',
    'global',
    '.gitconfig',
    '.config/git/config',
    'xdg/git/config',
    'Work/project/.git/config.worktree',
  ];
  const variables = fc.subarray(
    [
      { GIT_CONFIG_NOSYSTEM: '1' },
      { GIT_CONFIG_GLOBAL: join(home, 'global') },
      { XDG_CONFIG_HOME: join(home, 'xdg') },
      { GIT_CONFIG_COUNT: '1', GIT_CONFIG_KEY_0: 'core.excludesFile', GIT_CONFIG_VALUE_0: '~/lists/two' },
      { GIT_CONFIG_PARAMETERS: "'core.excludesFile'='~/lists/one'" },
    ],
    { maxLength: 2 },
  );
  const files = fc.dictionary(fc.constantFrom(...places), text, { maxKeys: 3 });
  fc.assert(
    fc.property(files, text, sets, sets, variables, fc.boolean(), (given, own, first, second, env, perWorktree) => {
      const start = `[extensions]\nworktreeConfig = ${perWorktree}\n[core]\nrepositoryFormatVersion = 1\n`;
      const remote = '\n[remote "origin"]\nurl = https://example.org/a/b\n';
      const empty = Object.fromEntries(places.map((place) => [place, '']));
      writeFiles({ ...empty, ...given, first, second, 'Work/project/.git/config': start + own + remote }, home);
      useVariables(Object.assign({ ...before, HOME: home, GIT_CONFIG_SYSTEM: join(home, 'system') }, ...env));
      assert.equal(standings(folder, names), byGit(folder, names).join(' '));
    }),
    RUNS,
  );
});

test('a checkout inside another is tracked only as its submodule', () => {
  const outer = checkout({ '.gitignore': 'hidden\n' });
  for (const name of ['hidden', 'loose']) checkout({ key: '' }, {}, join(outer, name));
  assert.equal(standings(outer, ['hidden/key', 'loose/key']), 'ignored untracked');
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
