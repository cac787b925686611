/** The registries that pnpm, Yarn and Bun are told of in their own files. Without them, npm would take a public package. */
import { parse } from 'ini';
import type { Tree } from '../../contracts/language.ts';
import { at, pick, tableOf, textOf, type Table } from '../../project/manifests.ts';
import { tomlIn } from '../../project/toml.ts';
import { yamlIn } from '../../project/yaml.ts';

type Named = [scope: string, url: unknown][];

const scopes = (table: unknown, urlOf: (value: unknown) => unknown): Named =>
  Object.entries(tableOf(table)).map(([scope, value]) => [scope, urlOf(value)]);

function bun({ install }: Table): Named {
  const urlOf = (value: unknown): unknown => textOf(at(value, 'url') ?? value)?.replace(/\$(\w+)/g, '${$1}');
  return [['', urlOf(at(install, 'registry'))], ...scopes(at(install, 'scopes'), urlOf)];
}

const yarn = ({ npmRegistryServer, npmScopes }: Table): Named => [
  ['', npmRegistryServer],
  ...scopes(npmScopes, (value) => at(value, 'npmRegistryServer')),
];

const pnpm = ({ registry, registries }: Table): Named => [
  ['', registry ?? at(registries, 'default')],
  ...scopes(registries, (value) => value).filter(([scope]) => scope !== 'default'),
];

export const YARNS_REGISTRY = /^https?:\/\/registry\.yarnpkg\.com(\/|$)/;

export const REGISTRY_KEY = /^(@[\w.-]+:)?registry$/;

/** Those of an .npmrc itself. */
export const npmRegistries = (text: string): Table => pick(parse(text), (key) => REGISTRY_KEY.test(key));

const READERS: Record<string, (tree: Tree, path: string) => Named> = {
  '.yarnrc': (tree, path) =>
    [...tree.text(path).matchAll(/^"?(?:(@[\w.-]+):)?registry"?[ \t]+"?([^\s"]+)/gm)].map(([, scope = '', url]) => [
      scope,
      url,
    ]),
  '.yarnrc.yml': (tree, path) => yarn(yamlIn(tree, path)),
  'bunfig.toml': (tree, path) => bun(tomlIn(tree, path)),
  '.bunfig.toml': (tree, path) => bun(tomlIn(tree, path)),
  'pnpm-workspace.yaml': (tree, path) => pnpm(yamlIn(tree, path)),
};

/** As the settings of an .npmrc. Yarn's own name for the usual registry is left out, so that the user's mirror counts. */
export function registriesIn(tree: Tree, folder: string): Record<string, string> {
  const named = Object.entries(READERS).flatMap(([name, read]) =>
    tree.has(folder + name) ? read(tree, folder + name) : [],
  );
  return Object.fromEntries(
    named.flatMap(([scope, url]) =>
      typeof url === 'string' && (scope || !YARNS_REGISTRY.test(url))
        ? [[scope ? `@${scope.replace(/^@/, '')}:registry` : 'registry', url]]
        : [],
    ),
  );
}
