import assert from 'node:assert/strict';
import { test } from 'node:test';
import { upstreamSource } from '../support/debian-source.js';
import { BOOKWORM, mplayer, packageNames, run, scratch } from '../support/harness.js';

test("devede's upstream tarball builds unchanged", async () => {
  const folder = await upstreamSource('devede', scratch());
  const { json } = await mplayer([folder, ...BOOKWORM.split('/'), '--no-runtime-depends']);
  assert.match(packageNames(json.targets[0]).join(), /^python3-devedeng-bookworm_4\.\d+\.\d+-debian1_all\.deb$/);
  const [deb] = json.targets[0].packages;
  assert.match(
    await run('dpkg-deb', ['--field', deb, 'Depends']),
    /ffmpeg \(>= 7:1\.2\.6\) \| libav-tools \(>= 6:9\.16\)/,
  );
  const files = await run('dpkg-deb', ['--contents', deb]);
  for (const path of ['bin/devede_ng.py', 'locale/es/LC_MESSAGES/devedeng.mo', 'dist-packages/devedeng/project.py'])
    assert.ok(files.includes(path), path);
});
