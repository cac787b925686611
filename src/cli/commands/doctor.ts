import fs from 'node:fs';
import { dirname } from 'node:path';
import type { Cpu } from '../../../layers/sandbox/cpu.ts';
import { enableCpu } from '../../../layers/sandbox/emulation.ts';
import { Namespace } from '../../../layers/sandbox/namespace.ts';
import { tryContainer } from '../../../layers/sandbox/trial.ts';
import { withWork } from '../../../layers/work/work.ts';
import { MplayerError, expectedError, usageError } from '../../../store/error.ts';
import { stat } from '../../../store/files.ts';
import { checkFilesystem } from '../../../store/format.ts';
import { ROOTLESS, idRanges, needIds } from '../../../store/ids.ts';
import { findProgram } from '../../../store/tool.ts';
import { foreignCpu } from '../../architecture.ts';
import type { HostCheck } from '../../contracts/ecosystem.ts';
import { ECOSYSTEMS, distributionOf, hostTriplet, neededPrograms } from '../../ecosystems/index.ts';
import { onlineChecks } from '../../roots/check-online.ts';
import { platformOf, type Platform } from '../../roots/root.ts';
import { formatSize } from '../../text/units.ts';
import { parseTriplets, tripletName, uniqueTriplets, type Triplet } from '../../triplet.ts';
import type { Context, Result } from '../syntax/command.ts';

const LEAST_FREE_BYTES = 3 * 2 ** 30;

interface Verdict {
  name: string;
  status: 'ok' | 'warning' | 'failed';
  message: string;
  hint?: string;
  /** For a check of its servers. */
  triplet?: string;
}

function fail(message: string, hint: string): never {
  throw new MplayerError('doctor', message, { hint });
}

function freeSpace(path: string): string {
  if (!stat(path)) return freeSpace(dirname(path));
  const { bavail, bsize } = fs.statfsSync(path);
  const free = `${formatSize(bavail * bsize)} free in ${path}`;
  return bavail * bsize >= LEAST_FREE_BYTES
    ? free
    : fail(`only ${free}`, 'One triplet takes about 1 GiB. Run `mplayer gc`, or use --cache-path.');
}

function rights(): string {
  needIds();
  if (!ROOTLESS) return 'yes';
  const [, first, count] = idRanges('uid').at(-1)!;
  return `not needed: you have a user namespace, with ${count} ids from ${first}`;
}

async function checkContainer(context: Context): Promise<string> {
  const session = await context.session();
  const result = await withWork(session.store, session, tryContainer);
  const { limits, privateUsers } = session.bounds;
  const limited = Object.entries(limits).flatMap(([name, value]) => (value ? [`, within --${name}`] : []));
  return [result, ...limited, privateUsers ? ', with private users' : ''].join('');
}

/** Sets an architecture up the way builds do. */
async function tryCpu({ session, signal }: Context, cpu: Cpu): Promise<string> {
  const { store } = await session();
  const how = await store.withScratch((folder) =>
    Namespace.with(folder, signal, (namespace) => enableCpu(namespace, cpu)),
  );
  return how === 'native' ? 'the kernel runs it natively' : 'emulated by qemu-user, through binfmt_misc';
}

async function checksOf(context: Context, online: Triplet[]): Promise<HostCheck[]> {
  const { config } = context;
  const triplets = online.length > 0 ? online : uniqueTriplets([...config.distros, ...config.pythonDistros]);
  const foreign = new Set(triplets.map(({ architecture }) => architecture).filter(foreignCpu));
  const emulation = (architecture: string): HostCheck => ({
    name: architecture,
    optional: !foreign.has(architecture),
    test: () => tryCpu(context, foreignCpu(architecture)!),
  });
  const programs = Object.entries(neededPrograms()).map(([name, from]) => ({
    name,
    test: () => findProgram(name) ?? fail('not installed', `Install ${from}.`),
  }));
  const ofEcosystems = await Promise.all(ECOSYSTEMS.map(({ checks }) => checks?.(config) ?? []));
  return [
    { name: 'root', test: rights },
    ...programs,
    ...ofEcosystems.flat(),
    {
      name: 'store',
      async test() {
        const { root } = (await context.session()).store.layout;
        checkFilesystem(root);
        return root;
      },
    },
    { name: 'disk', optional: true, test: () => freeSpace(config.cachePath) },
    { name: 'container', test: () => checkContainer(context) },
    ...triplets.map((triplet) => ({
      name: 'triplet',
      test: async () => ((await distributionOf(triplet, config)).manager(triplet, config), tripletName(triplet)),
    })),
    ...(foreign.size > 0 ? [...foreign] : ['arm64', 'amd64'].filter(foreignCpu).slice(0, 1)).map(emulation),
  ];
}

/** Those that were named, else the configured ones, else the host's. */
function onlineTriplets({ args, config }: Context): Triplet[] {
  if (!args.flag('online')) {
    if (args.words.length === 0) return [];
    throw usageError('doctor takes a triplet only with --online', 'Add --online, or leave the triplet out.');
  }
  const configured = uniqueTriplets([...config.distros, ...config.pythonDistros]);
  return args.words.length > 0 ? parseTriplets(args.words) : configured.length > 0 ? configured : [hostTriplet()];
}

async function verdictOf({ name, test, optional }: HostCheck): Promise<Verdict> {
  try {
    return { name, status: 'ok', message: await test() };
  } catch (thrown) {
    const error = expectedError(thrown);
    if (!error) throw thrown;
    return { name, status: optional ? 'warning' : 'failed', message: error.message, hint: error.hint };
  }
}

/** It stops at the first failure, which the rest would only repeat. */
async function checkOnline(context: Context, platform: Platform): Promise<Verdict[]> {
  const session = await context.session();
  const verdicts: Verdict[] = [];
  for (const check of onlineChecks(session, platform)) {
    verdicts.push({ ...(await verdictOf(check)), triplet: platform.scope });
    if (verdicts.at(-1)!.status === 'failed') break;
  }
  session.emit({ type: 'target-end', triplet: platform.scope });
  return verdicts;
}

export async function run(context: Context): Promise<Result> {
  const { config } = context;
  const online = onlineTriplets(context);
  const platforms = await Promise.all(
    online.map(async (triplet) =>
      platformOf(triplet, (await distributionOf(triplet, config)).manager(triplet, config)),
    ),
  );
  const checks: Verdict[] = [];
  for (const check of await checksOf(context, online)) {
    const verdict = await verdictOf(check);
    // Without a user namespace, every trial would fail for that one reason.
    if (checks[0]?.status !== 'failed' || verdict.message !== checks[0].message) checks.push(verdict);
  }
  if (checks.every(({ status }) => status !== 'failed'))
    for (const platform of platforms) checks.push(...(await checkOnline(context, platform)));
  const ok = checks.every(({ status }) => status !== 'failed');
  const text = checks.flatMap(({ name, status, message, hint }) => [
    `${status.padEnd(8)}${name.padEnd(16)}${message}`,
    ...(hint ? [`${' '.repeat(8)}${hint}`] : []),
  ]);
  return { json: { ok, checks }, text, exitCode: ok ? 0 : 1 };
}
