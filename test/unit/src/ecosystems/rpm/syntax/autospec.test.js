import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { changelogOf, releaseNumbers } from '../../../../../../src/ecosystems/rpm/syntax/autospec.ts';

/** Oldest first, each the child of the one before. */
function history(...commits) {
  const made = commits.map((commit, place) => ({
    id: `c${place}`,
    parents: place > 0 ? [`c${place - 1}`] : [],
    version: '1.0-MPLAYER_',
    log: '',
    time: 86400 * place,
    author: 'A <a@example.org>',
    message: `Change ${place}\n`,
    ...commit,
  }));
  return made.reverse();
}

const releaseOf = (...commits) => releaseNumbers(history(...commits)).get(`c${commits.length - 1}`);

test('the release counts the commits of the last version', () => {
  const property = (versions) => {
    const run = versions.length - 1 - versions.findLastIndex((version) => version !== versions.at(-1));
    assert.equal(releaseOf(...versions.map((version) => ({ version: `${version}-MPLAYER_` }))), run);
  };
  fc.assert(fc.property(fc.array(fc.constantFrom('1', '2', '1:1'), { minLength: 1 }), property), { seed: 13 });
});

test('commits without a spec, unreadable specs, bumps and merges', () => {
  assert.equal(releaseOf({ version: 'absent' }, {}), 1);
  assert.equal(releaseOf({}, { version: '' }, {}), 3);
  assert.equal(releaseOf({}, { message: 'a\n\n[bump release: 7]\n' }, {}), 8);
  assert.equal(releaseOf({}, {}, {}, { parents: ['c0'] }, { parents: ['c3', 'c2'] }), 4);
});

test('the changelog has the commits since its file changed, as text', () => {
  const commits = history(
    {},
    { log: 'file' },
    { log: 'file', message: '- Fix 100% of\n%(id)\n\n... the faults\n- Second\n  item\n\nWhy.\n' },
    { log: 'file', message: 'Quiet\n\n[skip changelog]\n' },
    { log: 'file', version: '2:1.1-0.MPLAYER5_.rc1', message: 'New\n\nA long story.\n' },
  );
  assert.equal(
    changelogOf(commits),
    `* Mon Jan 05 1970 A <a@example.org> - 2:1.1-0.5.rc1\n- New\n
* Sat Jan 03 1970 A <a@example.org> - 1.0-3\n- Fix 100%% of %%(id) the faults\n- Second item\n\n`,
  );
});
