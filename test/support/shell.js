// Runs parts of the jobs' scripts on the host, on files that the test wrote.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { STRICT } from '../../layers/sandbox/job.ts';

/** Runs a script as a job would, in a new folder with the files. Returns what it prints, warnings included. */
export function inFolder(files, script, env = {}) {
  const top = fs.mkdtempSync(join(tmpdir(), 'mplayer-shell-'));
  const folder = join(top, 'project');
  try {
    fs.mkdirSync(folder);
    for (const [path, content] of Object.entries(files)) {
      fs.mkdirSync(dirname(join(folder, path)), { recursive: true });
      fs.writeFileSync(join(folder, path), content);
    }
    const [definitions, commands] = script;
    const whole = `${STRICT}\n${definitions}\nwarn() { echo "warning: $1"; }\n${commands}`;
    const options = { cwd: folder, env: { PATH: process.env.PATH, SCRATCH: top, ...env }, encoding: 'utf8' };
    return execFileSync('bash', ['-c', whole], { ...options, stdio: ['ignore', 'pipe', 'inherit'] }).trimEnd();
  } finally {
    fs.rmSync(top, { recursive: true });
  }
}
