// One container with a triplet's toolchain, which runs many jobs in turn.
import fs from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { execa } from 'execa';
import { INPUTS } from '../../layers/sandbox/job.ts';
import { stageJob } from '../../layers/sandbox/run-job.ts';
import { readFromStack } from '../../layers/tree/stack.ts';
import { QueryFailed } from '../../src/contracts/inspector.ts';
import { shellWord } from '../../src/text/words.ts';
import { REPO, scratch, writeFiles } from '../../test/support/harness.js';

export const INSTALLED = { 'usr/share/sample/file': '' };

/** Each line that it reads starts the job in /given, on clean folders. */
const SERVER = `while read -r _; do
  cd /; rm -rf /project /build /install_root /output /tmp/* /inputs/{files,job,answer}
  mkdir -p /output /inputs/answer; chmod 777 /inputs/answer
  cp -a /given/{project,install_root} /; cp -a /given/{files,job} /inputs
  timeout 600 bash /given/command < /dev/null > /told/log 2>&1; status=$?
  cat /inputs/answer/text > /told/answer 2> /dev/null
  echo "status $status"
done`;

export function openContainer(triplet, options) {
  const [given, told] = [scratch('given'), scratch('told')];
  const empty = writeFiles({ 'mplayer.toml': 'name = "empty"\n[build]\nscript = "true"\n' });
  const binds = ['--bind-ro', `${given}:/given`, '--bind', `${told}:/told`, '--private-network'];
  const words = ['shell', '--project', empty, triplet, ...binds, ...options, '--', 'bash', '-c', SERVER];
  const shell = execa(process.execPath, [join(REPO, 'bin/mplayer.cjs'), ...words], {
    stderr: 'inherit',
    buffer: false,
  });
  const lines = createInterface({ input: shell.stdout })[Symbol.asyncIterator]();
  // A recipe could leave a link to the host there.
  const read = (name) => String(readFromStack([{ path: told }], name) ?? '');

  async function run(folder, job) {
    for (const name of fs.readdirSync(given)) fs.rmSync(join(given, name), { recursive: true });
    fs.cpSync(folder, join(given, 'project'), { recursive: true, verbatimSymlinks: true });
    fs.chmodSync(join(given, 'project'), 0o755);
    writeFiles(INSTALLED, join(given, 'install_root'));
    // The shell has its own files in that place.
    const moved = (text) => text.replaceAll(INPUTS, '/inputs');
    const { command } = stageJob(given, { ...job, script: moved(job.script) }, { SOURCE_DATE_EPOCH: '1000000000' });
    fs.writeFileSync(join(given, 'command'), moved(command.map(shellWord).join(' ')));
    shell.stdin.write('\n');
    const { value, done } = await lines.next();
    if (done) process.exit(1);
    if (value === 'status 0') return read('answer');
    const log = read('log').trim();
    throw new QueryFailed(/^(==> ERROR|error): .*/m.exec(log)?.[0] ?? (log.split('\n').at(-1) || value), log);
  }

  return {
    /** As in a store, a job that was run for this folder is not run again. */
    runnerFor(folder) {
      const answers = new Map();
      return (job) => {
        const key = JSON.stringify(job);
        if (!answers.has(key)) answers.set(key, run(folder, job));
        return answers.get(key);
      };
    },
    close: () => (shell.stdin.end(), shell),
  };
}

/** Lines of `KEY VALUE`, as a function from a key to its sorted values. */
export function rowsOf(text) {
  const rows = [...text.matchAll(/^(\w+) (.+)$/gm)];
  return (key) => [...new Set(rows.filter((row) => row[1] === key).map((row) => row[2]))].sort();
}

/** For a pair to compare: what only one of two lists has. */
export const apart = (got, wanted) => [
  got.filter((one) => !wanted.includes(one)),
  wanted.filter((one) => !got.includes(one)),
];
