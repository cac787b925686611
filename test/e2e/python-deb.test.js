import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { build, configFile, fileInDeb, misses, mplayer, packageNames, run, scratch } from '../support/harness.js';
import { longTest } from '../support/long.js';
import { pyprojectProject, setupProject } from '../support/python-projects.js';

const field = (deb, name) => run('dpkg-deb', ['--field', deb, name]);

test('a setup.py project', async (t) => {
  const marker = join(scratch(), 'ran');
  const config = '\uFEFF[DEFAULT]\r\nDepends3: python3-six(>=1.0), # why\r\n  libgone1\r\nRecomends3 = x\r\n';
  const folder = setupProject(
    { 'stdeb.cfg': config, 'my_tool/old.py': '', 'setup.cfg': '\uFEFF[sdist_dsc]\r\nsection = video\r\n' },
    { before: `touch("${marker}")` },
  );
  const first = await build(folder, { args: ['--incremental'] });
  const [deb] = first.packages;

  await t.test("has multipackager's file name and stdeb's fields, and ran only in the container", async () => {
    assert.deepEqual(packageNames(first), ['python3-My_Tool-bookworm_1.2-debian1_all.deb']);
    assert.equal(
      await run('dpkg-deb', ['--show', '--showformat=${Package}|${Version}|${Maintainer}|${Description}', deb]),
      'python3-my-tool|1.2-debian1|José Díaz <jose@example.org>|A tool\n 100% notes',
    );
    assert.deepEqual((await field(deb, 'Depends')).split(', ').sort(), [
      'libgone1',
      'python3-six (>= 1.0)',
      'python3:any',
    ]);
    assert.match(await fileInDeb(deb, 'usr/bin/my-tool'), /^#! ?\/usr\/bin\/python3\n/);
    assert.match(first.stderr, /stdeb\.cfg:2: the run-time dependency libgone1 cannot be installed/);
    assert.match(first.stderr, /stdeb\.cfg:4: unknown key "recomends3"\. Did you mean recommends3\?/);
    assert.equal(await field(deb, 'Section'), 'video');
    assert.ok(!fs.existsSync(marker));
  });

  await t.test('a new revision reruns the package step alone, and python_distro: chooses the triplet', async () => {
    const config = configFile('distro: debian trixie amd64\npython_distro: debian bookworm amd64');
    const [target] = (await mplayer(['build', folder, '--incremental', '-r', '7'], { config })).json.targets;
    assert.deepEqual(
      [misses(target), packageNames(target)],
      [['package'], ['python3-My_Tool-bookworm_1.2-debian7_all.deb']],
    );
    assert.equal(await field(target.packages[0], 'Version'), '1.2-debian7');
    const unpacked = join(scratch(), 'tree');
    await run('dpkg-deb', ['--raw-extract', target.packages[0], unpacked]);
    await run('md5sum', ['--check', 'DEBIAN/md5sums'], { cwd: unpacked });
  });

  await t.test(
    'a deleted module leaves the package, whatever is in build/, and the bytes are reproducible',
    async () => {
      fs.mkdirSync(join(folder, 'build/lib/my_tool'), { recursive: true });
      fs.renameSync(join(folder, 'my_tool/old.py'), join(folder, 'build/lib/my_tool/old.py'));
      const second = await build(folder, { args: ['--incremental'] });
      assert.match(await run('dpkg-deb', ['--contents', deb]), /old\.py/);
      assert.doesNotMatch(await run('dpkg-deb', ['--contents', second.packages[0]]), /old\.py/);
      fs.rmSync(join(folder, 'build'), { recursive: true });
      const third = await build(folder);
      assert.ok(misses(third).includes('build'));
      assert.deepEqual(fs.readFileSync(third.packages[0]), fs.readFileSync(second.packages[0]));
    },
  );
});

longTest('a compiled module makes the package specific to its architecture', async () => {
  const source = '#include <Python.h>\nint answer(void) { return getpid(); }\n';
  const folder = setupProject({ 'fast.c': source }, { more: 'ext_modules=[Extension("fast", ["fast.c"])]' });
  const target = await build(folder);
  assert.deepEqual(packageNames(target), ['python3-My_Tool-bookworm_1.2-debian1_amd64.deb']);
  assert.match(await field(target.packages[0], 'Depends'), /libc6 \(>=/);
});

longTest('a script beside setup.py may leave a finished package, or install files', async () => {
  const finished = `mkdir -p p/DEBIAN dist; echo mine > p/proof
printf 'Package: own\\nVersion: 1.2-1\\nArchitecture: all\\nMaintainer: A <a@b>\\nDescription: x\\n' > p/DEBIAN/control
dpkg-deb --build p dist/own.deb`;
  const installs = 'mkdir -p "$1/usr/share/mine"; echo mine > "$1/usr/share/mine/proof"';
  for (const [script, proof, name] of [
    [finished, 'proof', 'own'],
    [installs, 'usr/share/mine/proof', 'python3-my-tool'],
  ]) {
    const target = await build(setupProject({ 'multipackager_debian.sh': script, 'dist/stale.deb': 'stale' }));
    assert.deepEqual(packageNames(target), ['python3-My_Tool-bookworm_1.2-debian1_all.deb']);
    assert.equal(await fileInDeb(target.packages[0], proof), 'mine\n');
    assert.equal(await field(target.packages[0], 'Package'), name);
  }
});

test("a project with only a pyproject.toml and a developer's Makefile", async () => {
  const target = await build(pyprojectProject({ Makefile: 'all:\n\tfalse\n' }));
  assert.deepEqual(packageNames(target), ['python3-modern-bookworm_0.3-debian1_all.deb']);
  assert.equal(await field(target.packages[0], 'Maintainer'), 'José Díaz <jose@example.org>');
  assert.match(await fileInDeb(target.packages[0], 'usr/bin/modern'), /from modern import main/);
  assert.match(await run('dpkg-deb', ['--info', target.packages[0], 'postinst']), /py3compile -p python3-modern;/);
});
