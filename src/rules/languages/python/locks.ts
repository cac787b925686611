/** Reads Python's lock files into one graph. Which of its packages a system gets is for that system's Python to say. */
import { posix } from 'node:path';
import type { Tree } from '../../../contracts/language.ts';
import {
  asText,
  at,
  damaged,
  folderInProject,
  isTable,
  jsonIn,
  tableOf,
  tablesOf,
  textOf,
  textsOf,
  type Table,
} from '../../../project/manifests.ts';
import { tomlIn } from '../../../project/toml.ts';
import { edgeOf, fromGit, plainName, sumsIn, type Edge, type Graph, type Node } from './requirements.ts';

const mapOf = <Value>(table: unknown, change: (value: unknown) => Value): Record<string, Value> =>
  Object.fromEntries(Object.entries(tableOf(table)).map(([key, value]) => [plainName(key), change(value)]));

function uvGraph(tree: Tree, path: string, lock: Table, pyproject: Table): Graph {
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
    const [, repository, query, commit] = /^([^?#]+)\??([^#]*)#?(.*)/s.exec(asText(source.git)) ?? [];
    return {
      name: plainName(one.name),
      version: textOf(one.version) ?? '',
      sums: sumsIn(tablesOf([one.sdist, one.wheels].flat()).map(({ hash }) => hash)),
      needs: edges(one.dependencies),
      extras: mapOf(one['optional-dependencies'], edges),
      folder: folder === undefined ? undefined : folderInProject(tree, path, folder),
      address: textOf(source.url ?? source.path),
      ...(repository && fromGit(repository, commit, new URLSearchParams(query).get('subdirectory'))),
      index: textOf(source.registry),
    };
  });
  return { nodes, roots: [{ name: plainName(at(pyproject, 'project', 'name')) }] };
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
        sums: sumsIn(tablesOf(one.files ?? at(lock, 'metadata', 'files', asText(one.name))).map(({ hash }) => hash)),
        needs: poetryEdges(one.dependencies, false),
        extras: mapOf(one.extras, (list) =>
          optional.filter(({ name }) => textsOf(list).some((text) => edgeOf(text).name === name)),
        ),
        folder: source.type === 'directory' ? folderInProject(tree, path, asText(source.url)) : undefined,
        address: /^(url|file)$/.test(asText(source.type)) ? textOf(source.url) : undefined,
        ...(source.type === 'git' && fromGit(source.url, source.resolved_reference, source.subdirectory)),
        index: source.type === 'legacy' ? textOf(source.url) : undefined,
      };
    });
  const declared = textsOf(at(pyproject, 'project', 'dependencies')).map(edgeOf);
  return {
    nodes,
    roots: isFlat ? undefined : [...declared, ...poetryEdges(at(pyproject, 'tool', 'poetry', 'dependencies'), false)],
  };
}

/** Only pip 25.1 and later could read a marker's tests of extras and groups, so each becomes one that always or never holds. */
function withGroups(marker: string | undefined, groups: string[]): string | undefined {
  const test = /(["'])([\w.-]+)\1\s*(not\s+)?in\s+(extras|dependency_groups)\b/g;
  return marker?.replace(test, (_, _quote, name: string, not: string | undefined, list: string) => {
    const isIn = list !== 'extras' && groups.includes(plainName(name));
    return `python_version ${isIn === !not ? '>=' : '<'} "0"`;
  });
}

function standardGraph(tree: Tree, path: string, lock: Table): Graph {
  const groups = textsOf(lock['default-groups']).map(plainName);
  const nodes = tablesOf(lock.packages).map((one): Node => ({
    name: plainName(one.name),
    version: textOf(one.version) ?? '',
    marker: withGroups(textOf(one.marker), groups),
    sums: sumsIn(tablesOf([one.sdist, one.archive, one.wheels].flat()).map((file) => at(file, 'hashes', 'sha256'))),
    needs: [],
    extras: {},
    folder: one.directory ? folderInProject(tree, path, asText(at(one, 'directory', 'path'))) : undefined,
    address: textOf(at(one, 'vcs', 'url') ?? at(one, 'archive', 'url')),
    ...(isTable(one.vcs) && one.vcs.type === 'git' && fromGit(one.vcs.url, one.vcs['commit-id'], one.vcs.subdirectory)),
    index: textOf(one.index),
  }));
  return { nodes };
}

/** As PDM's and Pipenv's files say where a package is from, if that is no index. */
function originOf(tree: Tree, path: string, one: Table): Partial<Node> {
  if (one.git) return fromGit(one.git, one.revision ?? one.ref, one.subdirectory);
  const place = textOf(one.path ?? one.url ?? one.file ?? one.hg ?? one.svn ?? one.bzr)?.replace(
    /^file:(\/\/\/\$\{PROJECT_ROOT\}\/)?/,
    '',
  );
  const isFolder = place !== undefined && !/^[\w+]+:|\.(whl|zip|tar\.\w+)$/.test(place);
  return isFolder ? { folder: folderInProject(tree, path, place) } : { address: place };
}

/** A package has one entry for itself, and one more for each set of its extras that is asked for. */
function pdmGraph(tree: Tree, path: string, lock: Table, pyproject: Table): Graph {
  const all = tablesOf(lock.package);
  const needsOf = (one: Table): Edge[] =>
    textsOf(one.dependencies).map((text) => edgeOf(/^(?:-e )?\S+#egg=([^&\s]+)/.exec(text)?.[1] ?? text));
  const isFlat = all.some(({ groups }) => groups);
  const wanted = all.filter(({ groups }) => !isFlat || textsOf(groups).includes('default'));
  const withExtras = wanted.filter(({ extras }) => textsOf(extras).length > 0);
  const nodes = wanted
    .filter((one) => !withExtras.includes(one))
    .map((one): Node => {
      const files =
        one.files ?? at(lock, 'metadata', 'files', `${asText(one.name).toLowerCase()} ${asText(one.version)}`);
      const extras = withExtras
        .filter(({ name }) => name === one.name)
        .flatMap((other) => textsOf(other.extras).map((extra) => [plainName(extra), needsOf(other)]));
      return {
        name: plainName(one.name),
        version: textOf(one.version) ?? '',
        marker: textOf(one.marker),
        sums: sumsIn(tablesOf(files).map(({ hash }) => hash)),
        needs: needsOf(one),
        extras: Object.fromEntries(extras),
        ...originOf(tree, path, one),
      };
    });
  return { nodes, roots: isFlat ? undefined : textsOf(at(pyproject, 'project', 'dependencies')).map(edgeOf) };
}

function pipenvGraph(tree: Tree, path: string, lock: Table): Graph {
  const sources = tablesOf(at(lock, '_meta', 'sources'));
  const nodes = Object.entries(tableOf(lock.default)).map(([name, value]): Node => {
    const one = tableOf(value);
    return {
      name: plainName(name),
      version: asText(one.version).replace(/^===?/, '') || '0',
      marker: textOf(one.markers),
      sums: sumsIn(textsOf(one.hashes)),
      needs: [],
      extras: {},
      index: textOf(sources.find((source) => source.name === one.index)?.url),
      ...originOf(tree, path, one),
    };
  });
  return { nodes };
}

/** The first that a project has counts. */
export const LOCKS: Record<string, (tree: Tree, path: string, lock: Table, pyproject: Table) => Graph> = {
  'pylock.toml': standardGraph,
  'uv.lock': uvGraph,
  'poetry.lock': poetryGraph,
  'pdm.lock': pdmGraph,
  'Pipfile.lock': pipenvGraph,
};

export function graphIn(tree: Tree, path: string, pyproject: Table): Graph {
  const name = posix.basename(path);
  const read = LOCKS[name] ?? standardGraph;
  const graph = read(tree, path, (name === 'Pipfile.lock' ? jsonIn : tomlIn)(tree, path), pyproject);
  const odd = graph.nodes.find(
    ({ name, version }) => !/^[a-z0-9][a-z0-9-]*$/.test(name) || !/^(\w[\w.!+-]*)?$/.test(version),
  );
  if (odd) throw damaged(tree, path, `a package has the name "${odd.name}" and the version "${odd.version}"`);
  return graph;
}
