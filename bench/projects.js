// Builds every project in a folder as a new user would, and says how far each got. docs/benchmarks.md has the results.
//
//   node bench/projects.js [--triplet T] [--cache-path DIR] [--config FILE] [--output DIR] [--jobs N] FOLDER [NAME…]
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { execa } from 'execa';
import pLimit from 'p-limit';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    triplet: { type: 'string', default: 'debian/trixie/amd64' },
    'cache-path': { type: 'string' },
    config: { type: 'string' },
    output: { type: 'string' },
    jobs: { type: 'string', default: '1' },
  },
});
const [folder, ...named] = positionals;
if (!folder) {
  console.error('Name a folder that holds a folder for each project.');
  process.exit(2);
}
const output = values.output ?? fs.mkdtempSync(join(tmpdir(), 'mplayer-projects-'));
const runs = fs.readFileSync(join(import.meta.dirname, 'runs.sh'), 'utf8');

async function build(name, ...args) {
  const store = ['cache-path', 'config'].flatMap((option) => (values[option] ? [`--${option}`, values[option]] : []));
  const words = ['build', join(folder, name), values.triplet, '--json', '-o', join(output, name), '--timeout', '15m'];
  const program = join(import.meta.dirname, '../dist/mplayer.js');
  const { stdout, stderr } = await execa(process.execPath, [program, ...words, ...store, ...args], { reject: false });
  fs.appendFileSync(join(output, `${name}.log`), `${stderr}\n`);
  const { targets, error } = JSON.parse(stdout);
  return targets?.[0] ?? { error };
}

const packageName = (path) => basename(path).replace(/_.*\.deb$|-[^-]+-[^-]+(\.rpm|-\w+\.pkg\.tar\.\w+)$/, '');

async function survey(name) {
  fs.writeFileSync(join(output, `${name}.log`), '');
  const started = performance.now();
  const built = await build(name);
  const row = { name, seconds: Math.round((performance.now() - started) / 1000), attempts: built.attempts ?? 1 };
  if (built.error) return { ...row, why: built.error.message };
  // multipackager's file names have the release in them.
  const release = values.triplet.split('/')[1];
  const names = built.packages.map((path) => packageName(path).replace(new RegExp(`(-|\\.[a-z]+)${release}$`), ''));
  const tried = await build(name, '--test-command', `set -- ${names.join(' ')}\n${runs}`);
  const linted = await build(name, '--lint');
  const errors = linted.error ? (/finds (\d+) error/.exec(linted.error.message)?.[1] ?? '?') : 0;
  return { ...row, built: true, runs: !tried.error, errors, why: (tried.error ?? linted.error)?.message };
}

const line = (name, ...cells) =>
  [`${name} `.padEnd(26), ...cells.map((cell) => String(cell).padEnd(9))].join('').trimEnd();
const yes = (value) => (value ? 'yes' : 'no');

fs.mkdirSync(output, { recursive: true });
const all = fs.readdirSync(folder).filter((name) => fs.statSync(join(folder, name)).isDirectory());
console.log(line('project', 'built', 'runs', 'errors', 'attempts', 'seconds'));
const rows = await pLimit(Number(values.jobs)).map(named.length > 0 ? named : all, async (project) => {
  const row = await survey(project);
  const { name, built, runs, errors = '-', attempts, seconds, why } = row;
  console.log(
    line(name, yes(built), built ? yes(runs) : '-', errors, built ? attempts : '-', seconds, why?.slice(0, 200) ?? ''),
  );
  return row;
});
const clean = rows.filter(({ runs, errors }) => runs && errors === 0).length;
console.log(
  `${clean} of ${rows.length} build, install, run and have no lint error. Packages and logs are in ${output}.`,
);
