/** Reads Python's lock files into one graph. Which of its packages a system gets is for that system's Python to say. */
import type { Tree } from '../../../contracts/language.ts';
import {
  at,
  damaged,
  folderInProject,
  isTable,
  tableOf,
  tablesOf,
  textOf,
  textsOf,
  tomlIn,
  type Table,
} from '../manifests.ts';

export interface Edge {
  name: string;
  /** Where the lock file has several. */
  version?: string;
  marker?: string;
  extras?: string[];
}

export interface Node {
  name: string;
  version: string;
  marker?: string;
  /** The SHA-256 of each of its files. */
  sums: string[];
  needs: Edge[];
  extras: Record<string, Edge[]>;
  /** It is the project's own, in this folder. */
  folder?: string;
  /** It comes from here, and not from an index. */
  address?: string;
}

export interface Graph {
  nodes: Node[];
  /** Without them, every node whose marker holds is wanted. */
  roots?: Edge[];
}

export const plainName = (name: unknown): string =>
  String(name)
    .toLowerCase()
    .replace(/[-_.]+/g, '-');

const sumsIn = (texts: unknown[]): string[] =>
  textsOf(texts).flatMap((text) => /^(?:sha256:)?([0-9a-f]{64})$/.exec(text)?.[1] ?? []);
const mapOf = <Value>(table: unknown, change: (value: unknown) => Value): Record<string, Value> =>
  Object.fromEntries(Object.entries(tableOf(table)).map(([key, value]) => [plainName(key), change(value)]));

/** A requirement as PEP 508 writes it. */
export function edgeOf(text: string): Edge {
  const [, name, extras = '', marker] = /^\s*([\w.-]*)\s*(?:\[([^\]]*)\])?[^;]*(?:;(.*))?/s.exec(text)!;
  return {
    name: plainName(name),
    extras: extras
      .split(/[\s,]+/)
      .filter(Boolean)
      .map(plainName),
    marker: marker?.trim(),
  };
}

function uvGraph(tree: Tree, path: string, lock: Table, project: string): Graph {
  const edges = (list: unknown): Edge[] =>
    tablesOf(list).map((one) => ({
      name: plainName(one.name),
      version: textOf(one.version),
      marker: textOf(one.marker),
      extras: textsOf(one.extra),
    }));
  const nodes = tablesOf(lock.package).map((one): Node => {
    const source = tableOf(one.source);
    const folder = textOf(source.editable ?? source.directory ?? source.virtual);
    return {
      name: plainName(one.name),
      version: textOf(one.version) ?? '',
      sums: sumsIn(tablesOf([one.sdist, one.wheels].flat()).map(({ hash }) => hash)),
      needs: edges(one.dependencies),
      extras: mapOf(one['optional-dependencies'], edges),
      folder: folder === undefined ? undefined : folderInProject(tree, path, folder),
      address: textOf(source.git ?? source.url ?? source.path),
    };
  });
  return { nodes, roots: [{ name: project }] };
}

function poetryEdges(dependencies: unknown, optional: boolean): Edge[] {
  return Object.entries(tableOf(dependencies)).flatMap(([name, value]) =>
    [value]
      .flat()
      .map(tableOf)
      .filter((one) => name !== 'python' && !!one.optional === optional)
      .map((one) => {
        const bounds = [...(textOf(one.python) ?? '').matchAll(/(<=?|>=?|\^)\s*([\d.]+)/g)].map(
          ([, sign, version]) => `python_version ${sign!.replace('^', '>=')} "${version}"`,
        );
        const all = [
          ...textsOf([one.markers]),
          ...bounds,
          ...textsOf([one.platform]).map((system) => `sys_platform == "${system}"`),
        ];
        return {
          name: plainName(name),
          marker: all.map((text) => `(${text})`).join(' and ') || undefined,
          extras: textsOf(one.extras).map(plainName),
        };
      }),
  );
}

function poetryGraph(tree: Tree, path: string, lock: Table, pyproject: Table): Graph {
  const all = tablesOf(lock.package);
  // From format 2.1, each package says for itself when it is wanted.
  const isFlat = all.some(({ groups }) => groups);
  const nodes = all
    .filter(({ groups }) => !isFlat || textsOf(groups).includes('main'))
    .map((one): Node => {
      const optional = poetryEdges(one.dependencies, true);
      const source = tableOf(one.source);
      return {
        name: plainName(one.name),
        version: textOf(one.version) ?? '',
        marker: textOf(isTable(one.markers) ? one.markers.main : one.markers),
        sums: sumsIn(tablesOf(one.files ?? at(lock, 'metadata', 'files', String(one.name))).map(({ hash }) => hash)),
        needs: poetryEdges(one.dependencies, false),
        extras: mapOf(one.extras, (list) =>
          optional.filter(({ name }) => textsOf(list).some((text) => edgeOf(text).name === name)),
        ),
        folder: source.type === 'directory' ? folderInProject(tree, path, String(source.url)) : undefined,
        address: /^(git|url|file)$/.test(String(source.type)) ? textOf(source.url) : undefined,
      };
    });
  const declared = textsOf(at(pyproject, 'project', 'dependencies')).map(edgeOf);
  return {
    nodes,
    roots: isFlat ? undefined : [...declared, ...poetryEdges(at(pyproject, 'tool', 'poetry', 'dependencies'), false)],
  };
}

function standardGraph(tree: Tree, path: string, lock: Table): Graph {
  const nodes = tablesOf(lock.packages).map((one): Node => ({
    name: plainName(one.name),
    version: textOf(one.version) ?? '',
    marker: textOf(one.marker),
    sums: sumsIn(tablesOf([one.sdist, one.archive, one.wheels].flat()).map((file) => at(file, 'hashes', 'sha256'))),
    needs: [],
    extras: {},
    folder: one.directory ? folderInProject(tree, path, String(at(one, 'directory', 'path'))) : undefined,
    address: textOf(at(one, 'vcs', 'url') ?? at(one, 'archive', 'url')),
  }));
  return { nodes };
}

/** Requirements that are each one version with its sums. Nothing for any others. */
export function pinnedGraph(text: string): Graph | undefined {
  const lines = text
    .replace(/\\\n/g, ' ')
    .split('\n')
    .map((line) => line.replace(/(^|\s)#.*/, '').trim());
  const nodes: Node[] = [];
  for (const line of lines.filter(
    (one) => one && !/^(--?(i|index-url|extra-index-url|trusted-host|no-binary|only-binary)\b|(-e +)?\.$)/.test(one),
  )) {
    const [requirement = '', ...hashes] = line.split(/\s--hash[= ]/);
    const [, version, address] = /^[\w.-]+(?:\[[^\]]*\])? *(?:===? *([\w.!+-]+)|@ *(\S+))/.exec(requirement) ?? [];
    if ((!version && !address) || hashes.length === 0) return undefined;
    const { name, marker } = edgeOf(requirement);
    nodes.push({
      name,
      version: version ?? '0',
      marker,
      address,
      sums: sumsIn(hashes.map((one) => one.trim())),
      needs: [],
      extras: {},
    });
  }
  return { nodes };
}

export async function graphIn(tree: Tree, path: string, pyproject: Table): Promise<Graph> {
  const lock = await tomlIn(tree, path);
  const graph = path.endsWith('uv.lock')
    ? uvGraph(tree, path, lock, plainName(at(pyproject, 'project', 'name')))
    : path.endsWith('poetry.lock')
      ? poetryGraph(tree, path, lock, pyproject)
      : standardGraph(tree, path, lock);
  const odd = graph.nodes.find(
    ({ name, version }) => !/^[a-z0-9][a-z0-9-]*$/.test(name) || !/^(\w[\w.!+-]*)?$/.test(version),
  );
  if (odd) throw damaged(tree, path, `a package has the name "${odd.name}" and the version "${odd.version}"`);
  return graph;
}
