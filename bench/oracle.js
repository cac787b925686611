// Makes random edits under six build systems, and compares each incremental, cached and --compiler-cache build with
// --no-cache.
//
//   node bench/oracle.js [EDITS [SEED [SYSTEM…]]]
import { availableParallelism } from 'node:os';
import pLimit from 'p-limit';
import { enterWorkFolder } from '../scripts/work-folder.js';

/** Each system's share of the edits. Hand-written builds are the quickest, and have the most ways to go wrong. */
const SHARES = { make: 40, script: 30, cmake: 10, meson: 10, autotools: 5, 'source-tree': 5 };
/** Then a new project starts, with other habits. */
const EDITS_PER_PROJECT = 25;

const [edits = 1000, seed = 1] = process.argv.slice(2, 4).map(Number);
const systems = process.argv.length > 4 ? process.argv.slice(4) : Object.keys(SHARES);
enterWorkFolder();
const { editAtRandom, oracleStore } = await import('../test/support/oracle.js');

const whole = systems.reduce((sum, system) => sum + SHARES[system], 0);
const projects = systems.flatMap((system) => {
  const total = Math.ceil((edits * SHARES[system]) / whole);
  return Array.from({ length: Math.ceil(total / EDITS_PER_PROJECT) }, (_, place) => ({
    system,
    seed: `${seed}.${place}`,
    edits: Math.min(EDITS_PER_PROJECT, total - place * EDITS_PER_PROJECT),
  }));
});

const cache = await oracleStore();
const table = Object.fromEntries(
  systems.map((system) => [system, { continued: 0, afresh: 0, hit: 0, reused: 0, differs: 0 }]),
);
await pLimit(availableParallelism()).map(projects.toReversed(), async (project) => {
  const row = table[project.system];
  try {
    const counts = await editAtRandom(cache, { ...project, onEdit: console.error });
    for (const [how, count] of Object.entries(counts)) row[how] += count;
  } catch (error) {
    console.error(error.message);
    row.differs++;
    process.exitCode = 1;
  }
});
console.table(table);
