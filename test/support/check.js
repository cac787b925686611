// Packages to check, and the check's result by trial.
import fs from 'node:fs';
import { join } from 'node:path';
import { BOOKWORM, control, run, scratch, start, writeFiles } from './harness.js';

/**
 * A file that starts with #! is a program, one that starts with `-> ` a link, and one in etc a conffile.
 * `finish` is a script that may change the files' modes and owners.
 */
export async function debOf(name, version, files, fields = {}, { finish } = {}) {
  const conffiles = Object.keys(files).filter((path) => path.startsWith('etc/'));
  const root = writeFiles({
    'DEBIAN/control': control(name, { Version: version, Architecture: 'all', ...fields }),
    'DEBIAN/conffiles': conffiles.map((path) => `/${path}\n`).join(''),
    ...files,
  });
  for (const [path, content] of Object.entries(files)) {
    const start = content.toString('latin1', 0, 4);
    if (start.startsWith('#!') || start.startsWith('\x7fELF')) fs.chmodSync(join(root, path), 0o755);
    if (!start.startsWith('-> ')) continue;
    fs.rmSync(join(root, path));
    fs.symlinkSync(content.slice(3), join(root, path));
  }
  fs.chmodSync(root, 0o755);
  if (finish) await run('sh', ['-ec', finish], { cwd: root });
  const deb = join(scratch('deb'), `${name}_${version}_all.deb`);
  await run('dpkg-deb', ['-Zgzip', '--build', root, deb]);
  return deb;
}

/** `statuses` has those of the first triplet in a line, and `said` each trial's message. */
export async function check(words, { triplet = BOOKWORM, ...options } = {}) {
  const { stdout, stderr, exitCode } = await start(
    ['check', ...words, ...(triplet ? [triplet] : []), '--json'],
    options,
  );
  const json = JSON.parse(stdout);
  const { checks } = json.targets?.[0] ?? { checks: [] };
  const said = Object.fromEntries(checks.map(({ name, message }) => [name, message]));
  return { json, stderr, exitCode, checks, said, statuses: checks.map(({ status }) => status).join(' ') };
}
