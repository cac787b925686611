/** What npm and pnpm see of a project while they have the user's tokens. Most settings name a program or a way to a host. */
import { posix } from 'node:path';
import { parse, stringify } from 'ini';
import { dump, loadAll } from 'js-yaml';
import type { Texts, User } from '../../../contracts/language.ts';
import { badInput } from '../../../text/read.ts';
import { isTable, pick, tableOf, type Table } from '../../../project/manifests.ts';
import { npmRegistries } from './registries.ts';

/** The settings that bear on which versions are chosen, and on the lock file. */
const CHOOSING = new Set(
  `before engine-strict force global-style include install-links install-strategy legacy-bundling legacy-peer-deps
  lockfile-version min-release-age omit prefer-dedupe strict-peer-deps tag
  allow-non-applied-patches allow-unused-patches allowed-deprecated-versions auto-install-peers block-exotic-subdeps catalog
  catalog-mode catalogs dedupe-direct-deps dedupe-injected-deps dedupe-peer-dependents dedupe-peers exclude-links-from-lockfile
  ignored-optional-dependencies inject-workspace-packages link-workspace-packages minimum-release-age
  minimum-release-age-exclude never-built-dependencies node-linker only-built-dependencies overrides package-extensions packages
  patched-dependencies peer-dependency-rules peers-suffix-max-length prefer-workspace-packages resolution-mode
  resolve-peers-from-workspace-root shared-workspace-lockfile strict-peer-dependencies supported-architectures trust-policy
  trust-policy-exclude`.split(/\s+/),
);

/** The clients put their own variables in place of ${NAME}, and those have passwords. */
const choosing = (settings: Table): Table =>
  pick(
    settings,
    (key) =>
      CHOOSING.has(key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)) &&
      !JSON.stringify(settings[key]).includes('${'),
  );

/** A variable may say where a registry is. It cannot be part of an address that the project chooses. */
function addressOf(file: string, key: string, written: string, { env }: User): string {
  if (!written.includes('${')) return written;
  const [, name = '', rest = ''] = /^\$\{(\w+)\??\}(\/[^$]*)?$/.exec(written) ?? [];
  const start = /NPM|NODE|REGISTRY/i.test(name) ? (env[name] ?? '') : '';
  if (/^https?:\/\/[^/$][^$]*$/.test(start)) return start + rest;
  throw badInput(
    file,
    undefined,
    `${key} has a variable that gives no registry's address`,
    'Only a variable with NPM, NODE or REGISTRY in its name counts, when it is set and starts the address with http. Or write the address out.',
  );
}

function npmrc(path: string, text: string, user: User): string {
  const settings: Table = parse(text);
  const registries = Object.entries(npmRegistries(text)).filter(([, value]) => value !== '');
  return stringify({
    ...Object.fromEntries(registries.map(([key, value]) => [key, addressOf(path, key, String(value), user)])),
    ...pick(choosing(settings), (key) => !isTable(settings[key])),
  });
}

function manifest(text: string): string {
  const { pnpm, ...rest } = JSON.parse(text) as Table;
  return JSON.stringify({ ...rest, pnpm: pnpm && choosing(tableOf(pnpm)) });
}

export function forFetching(files: Texts, user: User): Texts {
  const kept = Object.entries(files).flatMap(([path, text]) => {
    const name = posix.basename(path);
    if (name === '.npmrc') return [[path, npmrc(path, text, user)]];
    if (name === 'package.json') return [[path, manifest(text)]];
    if (name === 'pnpm-workspace.yaml') return [[path, dump(choosing(tableOf(loadAll(text).at(-1))))]];
    return name === '.pnpmfile.cjs' ? [] : [[path, text]];
  });
  return Object.fromEntries(kept);
}
