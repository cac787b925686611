// mplayer's own packages pass the upgrade and the removal, whatever a release changes.
import assert from 'node:assert/strict';
import { useFormat } from '../support/arrival.js';
import { check } from '../support/check.js';
import { BOOKWORM, build, misses, mplayer, run, scratch, writeFiles } from '../support/harness.js';
import { longTest, testInCiIf } from '../support/long.js';

const release = (version, script, more = '') =>
  writeFiles({
    'mplayer.toml': `name = "turn"\nversion = "${version}"\n${more}\n[build]\nscript = """
      cd $DESTDIR; mkdir -p usr/{bin,share/turn,lib/turn} var/lib/turn etc/turn
      echo '#!/bin/sh' | tee usr/bin/turn > usr/bin/turn-gui; chmod +x usr/bin/*
      echo 0 > var/lib/turn/count; echo word = ${version} > usr/lib/turn/words.py
      cd usr/share/turn\n${script}"""\n`,
  });

const JOB = 'echo a > $DESTDIR/etc/turn/old';
const FIRST = `${JOB}; mkdir a real; echo a | tee a/a > real/a; ln -s real b`;
const SECOND = 'echo a > $DESTDIR/etc/turn/new; mkdir b real; echo b | tee b/a > real/a; ln -s real a';
const SERVICES = `cd $DESTDIR; mkdir -p usr/lib/systemd/system etc/init.d; install usr/bin/turn etc/init.d/turner
  printf '%s\\n' '### BEGIN INIT INFO' '# Default-Start: 2' '### END INIT INFO' >> etc/init.d/turner
  printf '%s\\n' [Service] ExecStart=/usr/bin/turn [Install] WantedBy=multi-user.target > usr/lib/systemd/system/turn.service`;
const SPLIT = '[packages.turn-gui]\nfiles = "/usr/bin/turn-gui"';

/** As Python would, when root imports the module. */
const IMPORT = 'mkdir -p /usr/lib/turn/__pycache__ && echo > /usr/lib/turn/__pycache__/words.cpython-311.pyc';

const CASES = [
  [
    'debian',
    'a conffile is renamed, a file moves to a new package, and links and folders change places',
    FIRST,
    SECOND,
  ],
  ['debian', 'the last conffile goes', JOB, 'rm -r $DESTDIR/var'],
  ['debian', 'a unit and an init script go', `${JOB}; ${SERVICES}`, ':'],
  ['fedora', 'a file moves to a new package', JOB, ':'],
  ['arch', 'a file moves to a new package', JOB, ':'],
];

for (const [place, [type, title, first, second]] of CASES.entries()) {
  testInCiIf(place === 0)(`${type}: state stays and byte code goes, when ${title}`, async () => {
    const [{ build: buildOld, triplet, config }, output] = [await useFormat(type), scratch('old')];
    await buildOld(release(1, first), { output });
    const words = [release(2, second, SPLIT), '--from', output, '--test-command', IMPORT];
    const { statuses, said } = await check(words, { triplet, config });
    assert.equal(statuses, 'passed passed skipped passed passed', JSON.stringify(said));
  });
}

longTest(
  "a package takes the place of the distribution's other parts of its project, with a lock file too",
  async () => {
    const script = 'install -Dm755 /dev/null $DESTDIR/usr/bin/vnstati; echo "#!/bin/sh" > $DESTDIR/usr/bin/vnstati';
    const folder = writeFiles({ 'mplayer.toml': `name = "vnstat"\nversion = "99"\nbuild.script = '''${script}'''\n` });
    const first = await build(folder);
    const fields = await run('dpkg-deb', ['--field', first.packages[0], 'Conflicts', 'Replaces']);
    assert.equal(fields, 'Conflicts: vnstati\nReplaces: vnstati');
    assert.match(first.stderr, /vnstat takes the place of the distribution's vnstati/);
    await mplayer(['lock', folder, BOOKWORM]);
    assert.deepEqual(misses(await build(folder)), []);
  },
);
