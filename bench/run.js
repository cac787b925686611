// Runs the benchmarks of docs/benchmarks.md, and prints medians, spread and ratios.
//
//   npm run bench -- [--rounds N] [--chart FILE] [CASE…]
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { parseArgs } from 'node:util';
import { REPO, enterWorkFolder } from '../scripts/work-folder.js';
import { chart } from './chart.js';
import { report } from './report.js';

const options = { rounds: { type: 'string', default: '3' }, chart: { type: 'string' } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });

enterWorkFolder();
const { PEER_PACKAGES } = await import('./peers.js');
const rebuilds = await import('./cases/rebuilds.js');
const dependencies = await import('./cases/dependencies.js');
const scale = await import('./cases/scale.js');
const registry = await import('./cases/registry.js');
const languages = await import('./cases/languages.js');
const rootless = await import('./cases/rootless.js');
const sets = await import('./cases/sets.js');
const loader = await import('./cases/loader.js');
const CASES = {
  unchanged: rebuilds.unchanged,
  loader: loader.plainBundles,
  htop: rebuilds.editedHtop,
  tree: rebuilds.editedTree,
  'tree-peers': rebuilds.treeBesidePeers,
  cross: rebuilds.crossTree,
  first: rebuilds.firstBuild,
  gtk: dependencies.oneMoreDependency,
  ten: dependencies.tenProjects,
  files: scale.manyFiles,
  huge: scale.hugeLayer,
  layers: scale.manyLayers,
  'pull-hello': registry.pulledHello,
  'pull-tree': registry.pulledTree,
  rust: languages.editedRust,
  go: languages.editedGo,
  maven: languages.editedMaven,
  locked: languages.manyDependencies,
  stores: languages.twoStores,
  set: sets.manyProjects,
  // It opens the scratch folders to all, so it comes last.
  user: rootless.withoutRoot,
};
const CHARTED = ['unchanged', 'htop', 'tree-peers', 'cross', 'first'];

const unknown = positionals.find((name) => !Object.hasOwn(CASES, name));
if (unknown) {
  console.error(`There is no case "${unknown}". The cases are ${Object.keys(CASES).join(', ')}.`);
  process.exit(2);
}
execFileSync('scripts/system-packages', ['dpkg-dev', 'docker-registry', 'git', 'qemu-user-static', ...PEER_PACKAGES], {
  cwd: REPO,
  stdio: 'inherit',
});
execFileSync('npm', ['run', '--silent', 'build'], { cwd: REPO, stdio: 'inherit' });

const charted = [];
for (const name of positionals.length > 0 ? positionals : Object.keys(CASES)) {
  try {
    const result = await CASES[name](Number(values.rounds));
    report(result);
    if (CHARTED.includes(name)) charted.push(result);
  } catch (error) {
    console.error(`\n${name} failed: ${error.message.slice(-3000)}`);
    process.exitCode = 1;
  }
}
if (values.chart) fs.writeFileSync(values.chart, chart(charted));
