/** Which lock file a Node project goes by, and the client that installs from it. */
import type { Bound, Item, Tree } from '../../contracts/language.ts';
import { asText, type Table } from '../../project/manifests.ts';
import { badInput } from '../../text/read.ts';
import { readBerryLock } from './locks/berry.ts';
import { readBunLock } from './locks/bun.ts';
import { itemOf, type LockSource, type NodeLock } from './locks/items.ts';
import { readNpmLock } from './locks/npm.ts';
import { readPnpmLock } from './locks/pnpm.ts';
import { readYarnLock } from './locks/yarn.ts';

/** `berry` is Yarn 2 or later, which shares little but its name with Yarn 1. */
export type Manager = 'npm' | 'pnpm' | 'yarn' | 'berry' | 'bun';

/** The first that is there counts, unless package.json names a client. */
const LOCK_FILES = {
  'npm-shrinkwrap.json': 'npm',
  'package-lock.json': 'npm',
  'pnpm-lock.yaml': 'pnpm',
  'yarn.lock': 'yarn',
  'bun.lock': 'bun',
  'bun.lockb': 'bun',
  'deno.lock': 'deno',
} as const;

type LockName = keyof typeof LOCK_FILES;

const READERS = { npm: readNpmLock, pnpm: readPnpmLock, yarn: readYarnLock, berry: readBerryLock, bun: readBunLock };

const REFUSED: Partial<Record<LockName, string>> = {
  'bun.lockb':
    'Run `bun install --save-text-lockfile --frozen-lockfile --lockfile-only`, and keep the bun.lock that it writes.',
  'deno.lock': "Give the project a lock file of npm's, pnpm's, Yarn's or Bun's.",
};

/** Every client but npm is one more download: the last release of each line, with the Node that it needs. */
const TOOLS: Record<string, [name: string, version: string, node: string, integrity: string]> = {
  'pnpm 7': [
    'pnpm',
    '7.33.7',
    '14.6',
    'sha512-ev4kEGQrOcaY30baTOXHIxpczjYGmNafjPj0IlfUCz5D8jEFOwe43oSf1P+/SnH/V7g1E3d3o1I4jz09p0cgDg==',
  ],
  'pnpm 8': [
    'pnpm',
    '8.15.9',
    '16.14',
    'sha512-SZQ0ydj90aJ5Tr9FUrOyXApjOrzuW7Fee13pDzL0e1E6ypjNXP0AHDHw20VLw4BO3M1XhQHkyik6aBYWa72fgQ==',
  ],
  'pnpm 9': [
    'pnpm',
    '9.15.9',
    '18.12',
    'sha512-aARhQYk8ZvrQHAeSMRKOmvuJ74fiaR1p5NQO7iKJiClf1GghgbrlW1hBjDolO95lpQXsfF+UA+zlzDzTfc8lMQ==',
  ],
  'pnpm 10': [
    'pnpm',
    '10.34.10',
    '18.12',
    'sha512-0/VP2B0ZRYbSINWus5ieYnqjzQrYomFiuuKkpuCkF41emQVtjTP2MDSwYz2pQsf1n4Q7q6Nxapg3qCbJqqAeSg==',
  ],
  'yarn 1': [
    'yarn',
    '1.22.22',
    '',
    'sha512-prL3kGtyG7o9Z9Sv8IPfBNrWTDmXB4Qbes8A9rEzt6wkJV8mUvoirjU0Mp3GGAU06Y0XQyA3/2/RQFVuK7MTfg==',
  ],
  'berry 2': [
    '@yarnpkg/cli-dist',
    '2.4.2',
    '',
    'sha512-M82xg3uZnE836u68o/DpLtSQjxHUoYkuK82v4psznrFjZO3msYD6qb/wAhGD9KdkO/puwfnDhOc9imA3NDrp9g==',
  ],
  'berry 3': [
    '@yarnpkg/cli-dist',
    '3.8.7',
    '14.10',
    'sha512-YMoAlLR9f+kxXjK72ggBIidi3ulQQrQpMSxzrLUt0OUk9Xdst2v26LBSYFlzOm+7KRNWgYIJpFjA8uRnCgB5xQ==',
  ],
  'berry 4': [
    '@yarnpkg/cli-dist',
    '4.19.0',
    '18.12',
    'sha512-jjv4NIPlz974CUxGIdQDuK7mRb1f26BFIdkCkuFcM/64LT9tTRVj7/UqEv9bcB8DKFvtUw680CVo71bEBsHjuA==',
  ],
  'bun amd64': [
    '@oven/bun-linux-x64',
    '1.5.0',
    '',
    'sha512-D42dKQKqEJGGJ7ECSHkF8BV2M/nTP6ZJPr1p1ph3LHo79R4WPicLRDewd9O7yLRnExExNmr033YebWE8INHAPg==',
  ],
  'bun arm64': [
    '@oven/bun-linux-aarch64',
    '1.5.0',
    '',
    'sha512-2wuCl4uzDRyEcce91YcO/znzgCJPHNQ4tWp8tA24hreFW0jVlOwochNZ4ikPQ7rLFuh13ZpnWj766m3JcrVYhQ==',
  ],
};

export interface Managed {
  manager: Manager;
  lockFile: string;
  /** Absent without the file. */
  lock?: NodeLock;
  tool?: Item;
  leastToBuild?: Bound;
  notices: string[];
}

export const lockFilesIn = (tree: Tree, folder: string): LockName[] =>
  (Object.keys(LOCK_FILES) as LockName[]).filter((name) => tree.has(folder + name));

function managerOf(tree: Tree, lockFile: string, name: LockName): Manager {
  const hint = REFUSED[name];
  if (hint) throw badInput(tree.shown(lockFile), undefined, 'mplayer cannot read this lock file', hint);
  return name === 'yarn.lock' && /^"?__metadata"?:/m.test(tree.head(lockFile))
    ? 'berry'
    : (LOCK_FILES[name] as Manager);
}

function toolOf({ tree, path, architecture }: LockSource, manager: Manager, line: number): Partial<Managed> {
  if (manager === 'npm') return {};
  const row = TOOLS[`${manager} ${manager === 'bun' ? architecture : line}`];
  if (!row)
    throw badInput(
      tree.shown(path),
      undefined,
      `it takes Bun, which is not published for ${architecture}`,
      'Give the project a package-lock.json too.',
    );
  const [name, version, node, integrity] = row;
  const from = `${tree.shown(path)}, through ${manager === 'berry' ? 'Yarn' : name} ${version},`;
  return { tool: itemOf(name, version, integrity), leastToBuild: node ? { version: node, from } : undefined };
}

/** The first of the manifests is that in `top`. */
export function managed(tree: Tree, top: string, architecture: string, manifests: Table[]): Managed {
  const [, named, major] = /^(\w+)@(\d+)/.exec(asText(manifests[0]!.packageManager)) ?? [];
  const all = lockFilesIn(tree, top);
  const present = all.find((name) => LOCK_FILES[name] === named) ?? all[0];
  const wantsPnpm = named === 'pnpm' || tree.has(`${top}pnpm-workspace.yaml`);
  const name = present ?? (wantsPnpm ? 'pnpm-lock.yaml' : 'package-lock.json');
  const source = { tree, path: top + name, architecture, manifests };
  const manager = managerOf(tree, source.path, name);
  const lock = present && READERS[manager](source);
  const { line = 10 } = lock ?? {};
  const chosen = toolOf(source, manager, line === 10 && named === 'pnpm' && major === '9' ? 9 : line);
  const others = all.filter((other) => LOCK_FILES[other] !== LOCK_FILES[name]);
  const has = chosen.tool?.version;
  const notices = [
    ...(lock?.notices ?? []),
    ...(others.length > 0
      ? [
          `${name} chooses the versions, and not ${others.join(' or ')}. packageManager in package.json can name the other client`,
        ]
      : []),
    ...(has && named === LOCK_FILES[name] && !has.startsWith(`${major}.`)
      ? [`package.json names ${named} ${major}, and the build has ${named} ${has}`]
      : []),
    ...(!present && tree.has(`${top}.pnpmfile.mjs`) ? ['the hooks of .pnpmfile.mjs do not run'] : []),
  ];
  return { manager, lockFile: source.path, lock, notices, ...chosen };
}
