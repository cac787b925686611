/** Runs a command line. This is the only place that prints results or decides the exit status. */
import { constants } from 'node:os';
import { resolve } from 'node:path';
import type { Bounds, Limits } from '../../layers/work/work.ts';
import manifest from '../../package.json' with { type: 'json' };
import { MplayerError, expectedError, hasCode } from '../../store/error.ts';
import { stat } from '../../store/files.ts';
import { ROOTLESS, needIds } from '../../store/ids.ts';
import type { Store } from '../../store/store.ts';
import { LIMIT_PARSERS, loadConfig } from '../config/parse.ts';
import { defaultConfig, type Config } from '../config/config.ts';
import { VOCABULARY } from '../ecosystems/index.ts';
import type { Session } from '../engine/session.ts';
import type { Reporter } from '../events.ts';
import { plainReporter, terminalReporter } from './report/reporters.ts';
import { errorJson, failureText, printable } from './report/style.ts';
import type { Arguments, Result, Context } from './syntax/command.ts';
import { COMMANDS } from './syntax/commands.ts';
import { parseCommandLine } from './syntax/parse.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** The code of each command in `syntax/commands.ts`. Only the one that was named is loaded. */
const LOADERS: Record<string, () => Promise<{ run(context: Context): Promise<Result> }>> = {
  build: () => import('./commands/build.ts'),
  check: () => import('./commands/check.ts'),
  diff: () => import('./commands/diff.ts'),
  publish: () => import('./commands/publish.ts'),
  inspect: () => import('./commands/inspect.ts'),
  update: () => import('./commands/update.ts'),
  gc: () => import('./commands/gc.ts'),
  clearcache: () => import('./commands/clearcache.ts'),
  shell: () => import('./commands/shell.ts'),
  lock: () => import('./commands/lock.ts'),
  reproduce: () => import('./commands/reproduce.ts'),
  export: () => import('./commands/export.ts'),
  import: () => import('./commands/import.ts'),
  targets: () => import('./commands/targets.ts'),
  verify: () => import('./commands/verify.ts'),
  doctor: () => import('./commands/doctor.ts'),
  init: () => import('./commands/init.ts'),
  completion: () => import('./commands/completion.ts'),
  manpage: () => import('./commands/manpage.ts'),
};

function reporterFor(args: Arguments): Reporter {
  const verbosity = args.flag('quiet') ? 'quiet' : args.flag('verbose') ? 'verbose' : 'normal';
  const live = verbosity === 'normal' && process.stderr.isTTY && process.env.TERM !== 'dumb';
  return live ? terminalReporter(process.stderr) : plainReporter(process.stderr, verbosity);
}

function boundsOf(args: Arguments, { limits, privateUsers }: Config): Bounds {
  const given = Object.entries(LIMIT_PARSERS).map(([name, parse]) => [
    name,
    args.parsed(name, parse) ?? limits[name as keyof Limits],
  ]);
  // A user's steps are in a user namespace anyway.
  return { limits: Object.fromEntries(given), privateUsers: !ROOTLESS && (privateUsers || args.flag('private-users')) };
}

async function runCommand(name: string, args: Arguments, signal: AbortSignal): Promise<Result> {
  let store: Store | undefined;
  let reporter = reporterFor(args);
  if (ROOTLESS) reporter = (await import('./as-user.ts')).startAsUser(reporter, () => store);
  try {
    const { emit } = reporter;
    const spec = COMMANDS[name]!;
    const warn = (text: string): void => emit({ type: 'warning', text });
    // A pipe can be read only once.
    if ((name !== 'targets' || args.value('also')) && stat(args.value('config') ?? '/')?.isFIFO()) needIds();
    const config = spec.standalone ? defaultConfig() : loadConfig(args.value('config'), VOCABULARY, warn);
    config.cachePath = resolve(args.value('cache-path') ?? config.cachePath);
    config.packageFolders.push(...args.values('package-folder').map((folder) => resolve(folder)));
    const bounds = boundsOf(args, config);
    const session = async (): Promise<Session> => {
      // Only a build is often done without them.
      if (name !== 'build') needIds();
      store ??= await (await import('../../store/store.ts')).Store.open(config.cachePath);
      return { config, store, emit, signal, bounds, offline: args.flag('offline') };
    };
    const { run } = await LOADERS[name]!();
    const result = await run({ args, config, emit, signal, session, releaseTerminal: reporter.close });
    // Outside the namespace, a failure may be one of permissions.
    if (store && result.failures?.some(({ error }) => error.code === 'system')) needIds();
    return result;
  } finally {
    reporter.close();
    await store?.close();
  }
}

async function resultOf(argv: string[], signal: AbortSignal): Promise<Result> {
  const invocation = parseCommandLine(argv);
  if (invocation.kind === 'run') return runCommand(invocation.name, invocation.args, signal);
  if (invocation.kind === 'version') return { json: { version: manifest.version }, text: [manifest.version] };
  const help = await (await import('./syntax/help.ts')).helpText(invocation.name);
  return { json: { help }, text: [help] };
}

function failure(thrown: unknown): Result {
  const bug = (): MplayerError =>
    new MplayerError('bug', (thrown as Error)?.stack ?? String(thrown), {
      hint: 'This is a bug in mplayer. Please report it.',
    });
  const error = expectedError(thrown) ?? bug();
  return { json: { error }, text: [], failures: [{ error }] };
}

/** A reader that has seen enough, such as `head`, is no failure. A full disk is one. */
function print(lines: string[]): Promise<MplayerError | undefined> {
  return new Promise((done) => {
    if (lines.length === 0) return done(undefined);
    process.stdout.write(lines.map((line) => `${line}\n`).join(''), (error) => {
      if (!error || hasCode(error, 'EPIPE')) return done(undefined);
      const hint = 'Check where standard output leads.';
      done(new MplayerError('system', `Cannot print the result: ${error.message}`, { hint }));
    });
  });
}

export async function main(argv: string[]): Promise<number> {
  // The caller's umask must not reach a layer.
  process.umask(0o022);
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  const stop = new AbortController();
  let signalled: number | undefined;
  for (const name of SIGNALS) {
    process.on(name, () => {
      // A second signal skips the clean-up. Containers end with the process, and gc takes the rest.
      if (signalled) process.exit(signalled);
      signalled = 128 + constants.signals[name];
      stop.abort(
        new MplayerError('interrupted', `Ended by ${name}`, { hint: 'Finished layers are kept for the next run.' }),
      );
    });
  }

  const result = await resultOf(argv, stop.signal).catch((thrown: unknown) =>
    failure(stop.signal.aborted ? stop.signal.reason : thrown),
  );
  const failures = result.failures ?? [];
  for (const { error, triplet } of failures) process.stderr.write(failureText(error, process.stderr, triplet));
  const own = argv.includes('--') ? argv.slice(0, argv.indexOf('--')) : argv;
  const json = (): string =>
    JSON.stringify(result.json, (_, value: unknown) => (value instanceof MplayerError ? errorJson(value) : value), 2);
  const unprinted = await print(own.includes('--json') ? [json()] : result.text.map(printable));
  if (unprinted) process.stderr.write(failureText(unprinted, process.stderr));
  const status = failures.length === 0 ? 0 : failures.every(({ error }) => error.usage) ? 2 : 1;
  return signalled ?? ((result.exitCode ?? status) || (unprinted ? 1 : 0));
}
