/** Where a Python project says that its packages come from. indexes.py joins that with the user's settings. */
import { posix } from 'node:path';
import type { Tree } from '../../../contracts/language.ts';
import {
  asText,
  at,
  folderOf,
  foldersTo,
  tableOf,
  tablesOf,
  textOf,
  textsOf,
  type Table,
} from '../../../project/manifests.ts';
import { plainName } from './requirements.ts';
import { tomlIfAny } from '../../../project/toml.ts';

/** An index's address. Empty for the usual one, which is the user's default. */
type Address = string;

export interface Indexes {
  /** A name comes from the first index that has it. The user's extra indexes go between these two lists. */
  before: Address[];
  after: Address[];
  /** The names that come from one place alone, with the marker under which they do. Some places are no index. */
  pinned: [name: string, place: Address, marker?: string][];
  /** Pages with links to files. */
  links: string[];
  /** The statuses that mean, as 404 does, that an index lacks a name. */
  lacking: Record<Address, unknown>;
  /** The project asks for the best version of all indexes. */
  merges: boolean;
}

/** In `after`, it keeps the usual index from being added. */
const NOWHERE = '-';

const NONE: Indexes = { before: [], after: [], pinned: [], links: [], lacking: {}, merges: false };

const listOf = (value: unknown): string[] => textsOf([value].flat());
const named = (indexes: Table[], name: unknown): Address => {
  const index = indexes.find((one) => asText(one.name).toLowerCase() === asText(name).toLowerCase());
  return index ? asText(index.url) : /^pypi$/i.test(asText(name)) ? '' : `the index ${asText(name)}`;
};
const entriesOf = (table: unknown): [string, Table][] =>
  Object.entries(tableOf(table)).flatMap(([name, value]) =>
    tablesOf([value].flat()).map((one): [string, Table] => [name, one]),
  );

/** A page of links, or the names of the files in a folder of the project's, which the client does not see. */
function flat(tree: Tree, folder: string, places: string[]): Pick<Indexes, 'links' | 'pinned'> {
  const isPage = (place: string): boolean => /^https?:/.test(place);
  const pinned = places.flatMap((place) =>
    tree.paths
      .filter((path) => folderOf(path) === posix.join(folder, place, '/').replace(/^\.\//, ''))
      .flatMap((path) => /^([\w.-]+?)-\d.*\.(whl|tar\.gz|zip)$/.exec(posix.basename(path))?.[1] ?? [])
      .map((name): [string, string] => [name, `the folder ${place}`]),
  );
  return { links: places.filter(isPage), pinned };
}

function uv(tree: Tree, folder: string, tools: Table, all: Table[]): Partial<Indexes> {
  const settings = { ...tableOf(tools.uv), ...tomlIfAny(tree, `${folder}uv.toml`) };
  const indexes = tablesOf(settings.index);
  all.push(...indexes);
  const open = indexes.filter(({ explicit, format }) => !explicit && format !== 'flat');
  const urls = (some: Table[]): string[] => textsOf(some.map(({ url }) => url));
  const pages = urls(indexes.filter(({ explicit, format }) => !explicit && format === 'flat'));
  const { links, pinned } = flat(tree, folder, [...pages, ...listOf(settings['find-links'])]);
  const fallback = indexes.find((one) => one.default);
  // A source for an extra or a group is not for the application.
  const sources = entriesOf(at(tools, 'uv', 'sources')).filter(([, { extra, group }]) => !extra && !group);
  return {
    before: [...urls(open.filter((one) => !one.default)), ...listOf(settings['extra-index-url'])],
    after: fallback?.explicit ? [NOWHERE] : listOf(fallback?.url ?? settings['index-url']),
    pinned: [
      ...pinned,
      ...sources.map(([name, { index, marker }]): Indexes['pinned'][number] => [
        name,
        index ? named([...indexes, ...all], index) : 'what [tool.uv.sources] names',
        textOf(marker),
      ]),
    ],
    links,
    lacking: Object.fromEntries(
      indexes.flatMap((one) => (one['ignore-error-codes'] ? [[one.url, one['ignore-error-codes']]] : [])),
    ),
    merges: settings['index-strategy'] === 'unsafe-best-match',
  };
}

/** With a primary source, Poetry asks the usual index only where that is listed too. */
function poetry(tool: unknown): Partial<Indexes> {
  const sources = tablesOf(at(tool, 'source'));
  const priorityOf = (one: Table): string =>
    textOf(one.priority) ?? (one.default ? 'default' : one.secondary ? 'secondary' : 'primary');
  const of = (...priorities: string[]): Address[] =>
    priorities.flatMap((priority) =>
      sources.filter((one) => priorityOf(one) === priority).map(({ url }) => asText(url)),
    );
  const [primary, further] = [of('default', 'primary'), of('secondary', 'supplemental')];
  const isListed = primary.length > 0 || sources.some(({ url }) => !url);
  return {
    before: primary,
    after: sources.length === 0 ? [] : [isListed ? NOWHERE : '', ...further],
    pinned: entriesOf(at(tool, 'dependencies'))
      .filter(([, { source, path, git, url }]) => source ?? path ?? git ?? url)
      .map(([name, { source, markers }]) => [
        name,
        source ? named(sources, source) : 'what [tool.poetry.dependencies] names',
        textOf(markers),
      ]),
  };
}

/** PDM's and Pipenv's. The one named pypi takes the place of the usual index. */
function listed(sources: Table[], packages?: unknown): Partial<Indexes> {
  const urls = (isDefault: boolean): string[] =>
    textsOf(sources.filter(({ name }) => (name === 'pypi') === isDefault).map(({ url }) => url));
  return {
    before: urls(false),
    after: urls(true),
    pinned: [
      ...sources.flatMap(({ url, include_packages: names }) =>
        listOf(names).map((name): [string, string] => [name, asText(url)]),
      ),
      ...entriesOf(packages).flatMap(([name, { index }]): [string, string][] =>
        index ? [[name, named(sources, index)]] : [],
      ),
    ],
  };
}

function requirements(tree: Tree, folder: string, name: string): Partial<Indexes> {
  const text = tree.has(folder + name) ? tree.text(folder + name) : '';
  const options = [...text.matchAll(/^[ \t]*(-[if]|--[\w-]+)[ \t=]*["']?([^\s"']+)/gm)];
  const values = (...names: string[]): string[] =>
    options.filter(([, one]) => names.includes(one!)).map(([, , value]) => value!);
  return {
    before: values('--extra-index-url'),
    after: values('-i', '--index-url').slice(-1),
    ...flat(tree, folder, values('-f', '--find-links')),
  };
}

/** As the arguments of a job: none where the project says nothing. */
export function indexesIn(tree: Tree, top: string): string[] {
  const toolsIn = (folder: string): Table => tableOf(tomlIfAny(tree, `${folder}pyproject.toml`).tool);
  const workspace = foldersTo(top)
    .slice(0, -1)
    .findLast((folder) => at(toolsIn(folder), 'uv', 'workspace'));
  const [tools, pipfile, known] = [toolsIn(top), tomlIfAny(tree, `${top}Pipfile`), [] as Table[]];
  const inherited = workspace === undefined ? {} : uv(tree, workspace, toolsIn(workspace), known);
  const parts = [
    uv(tree, top, tools, known),
    inherited,
    poetry(tools.poetry),
    listed(tablesOf(at(tools, 'pdm', 'source'))),
    listed(tablesOf(pipfile.source), pipfile.packages),
    ...['requirements.lock', 'requirements.txt'].map((name) => requirements(tree, top, name)),
  ].map((part) => ({ ...NONE, ...part }));
  const whole: Indexes = {
    before: parts.flatMap(({ before }) => before),
    after: parts.flatMap(({ after }) => after),
    pinned: parts.flatMap(({ pinned }) => pinned).map(([name, ...rest]) => [plainName(name), ...rest]),
    links: parts.flatMap(({ links }) => links),
    lacking: Object.assign({}, ...parts.map(({ lacking }) => lacking)),
    merges: parts.some(({ merges }) => merges),
  };
  if (JSON.stringify(whole) === JSON.stringify(NONE)) return [];
  const after = whole.after.length > 0 ? whole.after.filter((one) => one !== NOWHERE) : [''];
  return [JSON.stringify({ ...whole, after })];
}
