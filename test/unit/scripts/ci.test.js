// scripts/ci with real git. mplayer, sudo and gh are stand-ins here; test/long/release.test.js has the real mplayer.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join, resolve } from 'node:path';
import { test } from 'node:test';
import { scratch, writeFiles } from '../../support/harness.js';

const CI = resolve('scripts/ci');

const PROGRAMS = {
  sudo: '#!/bin/sh\nshift 2; exec "$@"\n',
  // It notes its arguments and its key, and does $DOES in the folder of --to.
  node: `#!/bin/bash
shift; printf '%s\\n' "$@" "key=\${MPLAYER_SIGN_KEY-unset}" "token=\${MPLAYER_CI_TOKEN-unset}" >> "$LOG"
while [ $# -gt 0 ] && [ "$1" != --to ]; do shift; done
if [ $# -gt 0 ]; then cd "$2" && eval "$DOES"; fi\n`,
  gh: `#!/bin/sh
case "$2 $4" in
  */builds*) echo "deployed with $GH_TOKEN" >> "$LOG" ;;
  *html_url) [ -n "$PAGES" ] && echo https://packages.example.org/ ;;
  *) [ -n "$PAGES" ] && echo "$PAGES" ;;
esac\n`,
};

function runner() {
  const [bin, remote, cwd] = [writeFiles(PROGRAMS), scratch('remote'), scratch('work')];
  const git = (...args) => execFileSync('git', ['-C', remote, ...args], { encoding: 'utf8' }).trimEnd();
  git('init', '--quiet', '--bare');
  function ci(command, variables = {}) {
    const LOG = join(writeFiles({ log: '' }), 'log');
    const env = { PATH: `${bin}:${process.env.PATH}`, HOME: cwd, LOG, MPLAYER_CI_REMOTE: remote, ...variables };
    const result = spawnSync(CI, [command], { env, cwd, encoding: 'utf8' });
    return { ...result, log: fs.readFileSync(LOG, 'utf8').trimEnd().split('\n') };
  }
  return { ci, git, cwd, remote, files: () => git('ls-tree', '-r', '--name-only', 'packages').match(/^\w.*/gm) };
}

test('inputs stay text, and a check gets no secret', () => {
  const { ci, cwd } = runner();
  const { log, status } = ci('check', {
    MPLAYER_CI_FOLDER: '-my $app',
    MPLAYER_CI_TRIPLETS: 'a/b/c\n  d/e/f\n',
    MPLAYER_CI_OPTIONS: `--test-command 'app | grep "$(id)"' *`,
    MPLAYER_SIGN_KEY: 'secret',
    MPLAYER_CI_TOKEN: 'secret',
  });
  assert.equal(status, 0);
  const options = ['--output', 'mplayer-packages', '--test-command', 'app | grep "$(id)"', '*'];
  assert.deepEqual(log, ['check', join(cwd, '-my $app'), 'a/b/c', 'd/e/f', ...options, 'key=unset', 'token=unset']);
  assert.match(ci('check', { MPLAYER_CI_OPTIONS: "it's" }).stderr, /Cannot split into words: it's/);
});

test("each publish starts from the last site, and leaves one commit with the site's exact bytes", () => {
  const { ci, git, files, cwd } = runner();
  writeFiles({ '.gitconfig': '[core]\nautocrlf = true\n', '.config/git/ignore': '*.deb\n' }, cwd);
  const first = ci('publish', { DOES: String.raw`printf 'a\r\nb\n' > 1.deb; touch 0.deb`, MPLAYER_SIGN_KEY: 'secret' });
  assert.deepEqual(first.log.slice(-2), ['key=secret', 'token=unset']);
  const second = ci('publish', { DOES: 'cp 1.deb 2.deb; rm 0.deb', MPLAYER_SIGN_KEY: '', MPLAYER_CI_OUTPUT: 'out' });
  assert.ok(second.log.includes('key=unset'));
  assert.deepEqual(files(), ['1.deb', '2.deb']);
  assert.equal(git('show', 'packages:2.deb'), 'a\r\nb');
  assert.equal(git('rev-list', '--count', 'packages'), '1');
  assert.deepEqual(fs.readdirSync(join(cwd, 'out')).sort(), ['.mplayer-branch', '.nojekyll', '1.deb', '2.deb']);
});

test("a job that loses a race publishes on top of the winner's site", () => {
  const { ci, files, remote, cwd } = runner();
  const rival = `DOES='touch rival' MPLAYER_CI_REMOTE=${remote} ${CI} publish`;
  const { status, stderr } = ci('publish', { DOES: `touch mine; if mkdir ${cwd}/raced; then ${rival}; fi` });
  assert.equal(status, 0, stderr);
  assert.deepEqual(files(), ['mine', 'rival']);
});

test('nothing is pushed after a failure, over a limit, onto a foreign branch, or from a site that cannot be fetched', () => {
  const { ci, git, files, remote } = runner();
  ci('publish', { DOES: 'touch old' });
  const refused = (variables) => {
    const { status, stderr } = ci('publish', { DOES: 'touch new', ...variables });
    assert.notEqual(status, 0);
    assert.deepEqual(files(), ['old']);
    return stderr;
  };
  refused({ DOES: 'touch new; exit 1' });
  assert.match(refused({ DOES: 'truncate -s 101M big' }), /over 100 MiB: big/);
  assert.match(refused({ DOES: 'truncate -s 95M {a..k}' }), /has 109\d MB, and Pages serves 1000/);
  assert.match(refused({ MPLAYER_CI_REMOTE: `${remote}/missing` }), /not appear to be a git repository/);

  const commit = git('-c', 'user.name=a', '-c', 'user.email=a@b', 'commit-tree', '-m', 'Docs', git('mktree'));
  git('branch', 'docs', commit);
  assert.match(refused({ MPLAYER_CI_BRANCH: 'docs' }), /branch docs holds something else/);
  writeFiles({ 'hooks/update': '#!/bin/sh\nexit 1\n' }, remote);
  assert.match(refused({}), /Cannot push to packages/);
});

test('Pages gives the address, and is deployed only when it serves the branch', () => {
  const { ci, cwd } = runner();
  const publish = (PAGES, repository = 'Me/App') =>
    ci('publish', { PAGES, MPLAYER_CI_PAGES: repository, MPLAYER_CI_TOKEN: 'token' });
  const urlOf = ({ log }) => log[log.indexOf('--url') + 1];
  const served = publish('legacy packages');
  assert.equal(urlOf(served), 'https://packages.example.org');
  assert.equal(served.log.at(-1), 'deployed with token');

  const other = publish('legacy gh-pages');
  assert.match(other.stdout, /^::warning::.*which Pages does not serve/);
  assert.notEqual(other.log.at(-1), 'deployed with token');
  assert.equal(urlOf(publish('')), 'https://me.github.io/App');
  assert.equal(urlOf(publish('', 'Me/me.github.io')), 'https://me.github.io');
  assert.equal(urlOf(ci('publish', { CI_PAGES_URL: 'https://me.gitlab.io/app' })), 'https://me.gitlab.io/app');
  writeFiles({ 'mplayer.toml': '[publish]\nurl = "https://example.org"\n' }, cwd);
  assert.ok(!publish('legacy packages').log.includes('--url'));
});
