// Checks that imports go one way between siblings, at every depth. Type imports and import() count.
//
//   node scripts/check-imports.js [CHECKOUT]
//
// dependency-cruiser finds the imports and checks the fixed orders. Its own test for circles among folders does not
// take a folder and its subfolders as one, nor set a file beside a folder, so that test is made here on its graph.
import { cruise } from 'dependency-cruiser';

/** Nothing imports what stands before it. A sibling that is not listed is a leaf, and stands after all that are. */
const ORDERS = {
  '': ['src', 'layers', 'store'],
  'src/':
    'main.ts cli sharing pipeline stages publish check roots engine plan ecosystems rules contracts package project config'.split(
      ' ',
    ),
  'layers/': ['oci', 'sandbox', 'work', 'tar', 'tree'],
};

function orderRules([folder, order]) {
  const anyOf = (names) => `^${folder}(${names.join('|')})(/|$)`;
  return order.map((upper, place) => ({
    name: `${folder}${upper} stands above it`,
    from: { path: `^${folder}`, pathNot: anyOf(order.slice(0, place + 1)) },
    to: { path: anyOf([upper]) },
  }));
}

const FORBIDDEN = [
  ...Object.entries(ORDERS).flatMap(orderRules),
  {
    name: 'no ecosystem imports another',
    from: { path: '^src/ecosystems/([^/]+)/' },
    to: { path: '^src/ecosystems/[^/]+/', pathNot: '^src/ecosystems/$1/' },
  },
  { name: 'there is no such file', from: {}, to: { couldNotResolve: true } },
];

/** The two files or folders, in one folder, that an import leads out of and into. */
function siblingsOf(...files) {
  const [from, to] = files.map((file) => file.split('/'));
  const depth = from.findIndex((part, at) => part !== to[at]);
  return [from, to].map((parts) => parts.slice(0, depth + 1).join('/'));
}

/** From a sibling, to a sibling, to one import that joins them. */
function siblingGraph(modules) {
  const graph = new Map();
  for (const { source, dependencies } of modules)
    for (const { resolved } of dependencies) {
      const [from, to] = siblingsOf(source, resolved);
      graph.set(from, (graph.get(from) ?? new Map()).set(to, `${source} imports ${resolved}`));
    }
  return graph;
}

/** The imports on the shortest way from `start` back to it. */
function circleThrough(start, graph) {
  const ways = new Map([[start, []]]);
  for (const [here, way] of ways)
    for (const [next, step] of graph.get(here) ?? []) {
      if (next === start) return [...way, step];
      if (!ways.has(next)) ways.set(next, [...way, step]);
    }
}

function circles(graph) {
  const found = [...graph.keys()].map((start) => circleThrough(start, graph)).filter(Boolean);
  return [...new Map(found.reverse().map((steps) => [String(steps.toSorted()), steps])).values()];
}

process.chdir(process.argv[2] ?? '.');
const { output } = await cruise(ORDERS[''], {
  tsPreCompilationDeps: true,
  includeOnly: `^(${ORDERS[''].join('|')}|[.][.]?)/`,
  validate: true,
  ruleSet: { forbidden: FORBIDDEN },
});
const faults = [
  ...output.summary.violations.map(({ from, to, rule }) => `${from} imports ${to}, but ${rule.name}`),
  ...circles(siblingGraph(output.modules)).map((steps) => ['A circle among siblings:', ...steps].join('\n  ')),
];
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
