// `mplayer check` of a small service, in a warm store.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { SOUND, plant } from '../../test/support/faults.js';
import { BOOKWORM, REPO, SHARED_CACHE, configFile, writeFiles } from '../../test/support/harness.js';
import { interleave, median, ratio } from '../measure.js';
import { mplayerOn, timed } from '../mplayer.js';
import { piuparts } from '../piuparts.js';

const ALL_PASS = 'passed passed passed passed passed';

/** Checks that the trials have ended as expected. */
function checking(words, expected) {
  const places = ['--config', configFile(''), '--cache-path', SHARED_CACHE];
  return () => {
    const said = timed(process.execPath, [join(REPO, 'bin/mplayer.cjs'), 'check', ...words, BOOKWORM, ...places]);
    assert.ok(said.replace(/ +/g, ' ').includes(expected), said);
  };
}

/** Each round has a version that no store has seen, of a package with a program and a conffile, and of the service. */
export async function besidePiuparts(rounds) {
  const works = {};
  async function prepare() {
    const versions = ['1.0', `2.${Date.now()}`];
    const plain = await plant({ files: { 'etc/planted.conf': 'a\n' }, versions });
    const service = await plant({ ...SOUND, versions });
    const peer = await piuparts(plain);
    works.piuparts = async () =>
      assert.match((await peer()).said, /PASS: Installation, upgrade and purging[^]*PASS: All/);
    works.mplayer = checking([...plain.packages, '--from', plain.old], 'passed passed skipped passed passed');
    works.service = checking([...service.packages, '--from', service.old], ALL_PASS);
  }
  await prepare();
  works.service();
  const contenders = {
    piuparts: () => works.piuparts(),
    mplayer: () => works.mplayer(),
    'all five trials of a service': () => works.service(),
  };
  const series = await interleave(rounds, contenders, prepare);
  const five = { name: 'five trials, in s', value: median(series['all five trials of a service'].values), atMost: 10 };
  return {
    title: 'Install, upgrade and purge',
    series,
    ratios: [ratio(series, 'piuparts', 'mplayer', { atLeast: 5 }), five],
  };
}

export async function checkedAgain(rounds) {
  const folder = writeFiles({
    'bin/planted': SOUND.files['usr/bin/planted'],
    'mplayer.toml': 'name = "planted"\nversion = "2.0"\n[services.planted]\ncommand = "/usr/bin/planted"\n',
  });
  const { old } = await plant({ files: { 'usr/bin/planted': SOUND.files['usr/bin/planted'] } });
  const contenders = { check: checking([folder, '--from', old], ALL_PASS), build: mplayerOn(folder, '(cached|built)') };
  for (const work of Object.values(contenders)) work();
  const series = await interleave(5 * rounds, contenders);
  return { title: "A service's project, with nothing changed", series, ratios: [ratio(series, 'check', 'build', {})] };
}
