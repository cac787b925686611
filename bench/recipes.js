// Runs the readers and the renderers over a folder of real specs or PKGBUILDs, and compares what they give with what rpmspec or
// bash make of the file itself. The recipes run in one container without a network. docs/support.md has the results.
//
//   node --import ./scripts/register.js bench/recipes.js FOLDER TRIPLET [--sample N] [--seed TEXT] [-- MPLAYER'S OPTIONS…]
import { hash } from 'node:crypto';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { enterScratchFolder } from '../scripts/work-folder.js';
import { parseConfig } from '../src/config/parse.ts';
import { OUTPUTS, SECTIONS, VOCABULARY, distributionOf, ecosystemOf } from '../src/ecosystems/index.ts';
import { planFor } from '../src/plan/index.ts';
import { Project } from '../src/project/project.ts';
import { storelessReader } from '../src/project/storeless-reader.ts';
import { parseTriplet } from '../src/triplet.ts';

const options = { sample: { type: 'string' }, seed: { type: 'string', default: '1' } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const [top, name, ...forMplayer] = positionals;

enterScratchFolder(tmpdir());
const { scratch, writeFiles } = await import('../test/support/harness.js');
const { treeOf } = await import('../test/support/passes.js');
const { INSTALLED, openContainer } = await import('./recipes/container.js');

const triplet = parseTriplet([name]);
const config = parseConfig('', '/config.cfg', VOCABULARY, () => {});
const { format } = await distributionOf(triplet, config);
const isRpm = ecosystemOf(triplet.type).name === 'rpm';
const kind = isRpm ? await import('./recipes/spec.js') : await import('./recipes/pkgbuild.js');

/** A recipe that is alone in its folder has the files beside it. */
function projectOf(file) {
  const folder = scratch('recipe');
  if (basename(dirname(file)) === basename(file, '.spec') || basename(file) === 'PKGBUILD')
    fs.cpSync(dirname(file), folder, { recursive: true, verbatimSymlinks: true });
  else fs.copyFileSync(file, join(folder, basename(file)));
  return folder;
}

/** What needs the fetched sources is passed over. */
function inspectorOf(run, paths) {
  const inspector = {
    config,
    warn() {},
    notice() {},
    sourceFiles: async () => paths,
    asksGit: async () => false,
    localPackages: async () => [],
    withUpstream: async () => inspector,
    withPackages: async () => inspector,
    query: async (what, job) => (/^(%generate_buildrequires|the sources) of/.test(what) ? '' : run(job)),
  };
  return inspector;
}

async function describe(folder, run, wishes) {
  const project = new Project(folder);
  const reader = await storelessReader(project, OUTPUTS);
  const given = { revision: '1', with: [], strip: true, reader, sections: SECTIONS, warn() {}, ...wishes };
  const plan = await planFor(format, project, triplet, given);
  return plan.describe(inspectorOf(run, reader.source.paths));
}

/** The job that packs one file by the recipe's metadata, as in a project that a build rule builds. */
async function packingJob(folder, run) {
  writeFiles({ 'multipackager.sh': '#!/bin/sh\n' }, folder);
  const { package: wrapping } = await describe(folder, run, { native: false, upstream: 'project' });
  if (!wrapping) return undefined;
  const [renderer, project, tree] = [await wrapping.renderer(), { ...wrapping.project, epoch: 1e9 }, treeOf(INSTALLED)];
  const installed = tree.nodes.map(({ origin }) => origin);
  return renderer.render({ project, tree, installed, packages: renderer.packagesOf(tree, project, []) }).job;
}

/** Each outcome is `right`, `refused: WHY` or `misread: WHAT`. */
async function outcomeOf(read) {
  try {
    const pairs = Object.entries((await read()) ?? {}).map(([field, both]) => [
      field,
      ...both.map((one) => JSON.stringify(one)),
    ]);
    const wrong = pairs.filter(([, got, wanted]) => got !== wanted);
    if (pairs.length === 0) return 'not used';
    return wrong.length > 0
      ? `misread: ${wrong.map(([field, got, wanted]) => `${field} is ${got}, not ${wanted}`).join('; ')}`
      : 'right';
  } catch (error) {
    return `refused: ${error.code ? error.message : error.stack}`;
  }
}

const rank = (file) => hash('sha256', values.seed + file);
const files = fs
  .readdirSync(top, { recursive: true })
  .filter((path) => kind.FILE.test(path))
  .map((path) => [rank(path), path])
  .sort()
  .slice(0, values.sample)
  .map(([, path]) => path);

const container = openContainer(name, forMplayer);
const counts = {};
for (const file of files) {
  const folder = projectOf(resolve(top, file));
  const run = container.runnerFor(folder);
  const truth = await kind.truthOf(run, basename(file)).catch((error) => error);
  const outcomes =
    truth instanceof Error
      ? { file: `passed over: ${truth.message}` }
      : {
          'own commands': await outcomeOf(async () => kind.compareNative(run, await describe(folder, run), truth)),
          metadata: await outcomeOf(async () => {
            const job = await packingJob(folder, run);
            return job && kind.comparePacked(run, job, truth);
          }),
        };
  for (const [way, outcome] of Object.entries(outcomes)) {
    const key = `${way}: ${outcome.split(':')[0]}`;
    counts[key] = (counts[key] ?? 0) + 1;
    if (outcome.includes(':')) console.log(`${file}, ${way}: ${outcome.replaceAll('\n', ' ')}`);
  }
  fs.rmSync(folder, { recursive: true });
}
await container.close();
console.log(`${files.length} recipes`);
for (const [key, count] of Object.entries(counts).sort()) console.log(`${String(count).padStart(6)}  ${key}`);
