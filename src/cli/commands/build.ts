import { join } from 'node:path';
import { usageError } from '../../../store/error.ts';
import { lstat } from '../../../store/files.ts';
import type { Layer } from '../../../store/store.ts';
import type { Context, Result } from '../syntax/command.ts';
import type { Signer } from '../../build/handover/signer.ts';
import { baseOf } from '../../roots/base.ts';
import { Delivery, outputsOf } from '../../build/handover/deliver.ts';
import type { Driver, ProjectRun, TargetReport } from '../../build/each-triplet.ts';
import { formatDuration } from '../../text/units.ts';
import { shellWord } from '../../text/words.ts';
import { forEachTriplet, targetsResult, workspaceOf } from './project-command.ts';

function shellCommand({ args, config }: Context, { target, inputs }: ProjectRun): string {
  const store = [
    ...(config.file ? ['--config', config.file] : []),
    ...(args.value('cache-path') ? ['--cache-path', config.cachePath] : []),
  ];
  return ['mplayer', 'shell', '--project', inputs.project.folder, ...target.name.split(' '), ...store]
    .map(shellWord)
    .join(' ');
}

function keepRootOf(context: Context, run: ProjectRun): ProjectRun['inputs']['keepRoot'] {
  return async (work, stack) => {
    const { keepRoot } = await import('../../build/steps/keep-root.ts');
    run.remember.kept = await keepRoot(run.target, run.inputs.project.folder, work, stack);
    run.target.emit({ type: 'notice', text: `kept the build's root in ${run.remember.kept}` });
    run.remember.enter = shellCommand(context, run);
  };
}

type Outcome = Awaited<ReturnType<Driver>>;

function statusOf({ target }: ProjectRun): string {
  return target.journal.done.every(({ report }) => report.cached) ? 'cached' : 'built';
}

async function testPackages({ args }: Context, { target, steps, inputs }: ProjectRun, packages: Layer): Promise<void> {
  const command = args.value('test-command');
  if (!args.flag('test-install') && command === undefined) return;
  const { testInstall } = await import('../../build/handover/test-install.ts');
  await testInstall(target, {
    base: steps.base,
    packages,
    brought: steps.brought,
    command,
    timeoutMs: inputs.timeoutMs,
  });
}

/** Builds and delivers. Also returns the names of the packages, skipped or not. */
async function buildOne(context: Context, run: ProjectRun, delivery: Delivery): Promise<[Outcome, string[]]> {
  const { args } = context;
  const { target, plan, inputs, steps, folder } = run;
  const paths = (names: string[]): string[] => names.map((name) => join(folder, name));
  const skipped = (names: string[] = []): [Outcome, string[]] | undefined =>
    args.flag('skip-existing') && !args.flag('force') && names.length > 0 && paths(names).every((path) => lstat(path))
      ? [{ status: 'skipped', notice: `${paths(names).join(', ')} is already there` }, names]
      : undefined;
  inputs.workspace = run.remember.workspace = workspaceOf(context, run);
  if (args.flag('noclean')) inputs.keepRoot = keepRootOf(context, run);

  const early = skipped(plan.fileNames) ?? skipped(await steps.describe());
  if (early) return early;
  await steps.environment();
  const layer = await steps.packages();
  const outputs = outputsOf(layer);
  const names = outputs.map(({ name }) => name);
  const late = skipped(names);
  if (late) return late;

  await testPackages(context, run, layer);
  const sboms = args.flag('sbom') ? await (await import('../../build/handover/sbom.ts')).sbomsFor(target, outputs) : [];
  const kept = delivery.deliver(target.name, [...outputs, ...sboms], folder);
  if (kept.length > 0) {
    const notice = `kept ${kept.join(', ')}, which mplayer did not write; --force replaces it`;
    return [{ status: 'skipped', notice }, names];
  }
  const more = sboms.length > 0 ? { sboms: paths(sboms.map(({ name }) => name)) } : {};
  return [{ status: statusOf(run), packages: paths(names), ...more }, names];
}

function buildAll(context: Context, signer?: Signer): Promise<TargetReport[]> {
  const { args } = context;
  const force = args.flag('force');
  let delivery: Delivery | undefined;
  // These two read layers on the host.
  const lazy = !args.flag('sbom') && !args.flag('aur');
  return forEachTriplet(context, args.words, { lazy }, async (run) => {
    const { target, folder, steps } = run;
    const [outcome, names] = await buildOne(context, run, (delivery ??= new Delivery(target.store, force)));
    if (args.flag('repo')) {
      const base = async (): Promise<Layer> => steps.base ?? baseOf(target);
      await (
        await import('../../build/handover/repository.ts')
      ).makeRepository(target, { folder, names, base, signer, force });
    }
    return outcome;
  });
}

/** A key that cannot be used stops the run before any work. */
async function buildSigned(context: Context): Promise<TargetReport[]> {
  const key = context.args.value('sign-key');
  if (key === undefined) return buildAll(context);
  if (!context.args.flag('repo'))
    throw usageError("--sign-key signs a repository's index", 'Add --repo, or leave --sign-key out.');
  return (await import('../../build/handover/signer.ts')).withSigner(key, (signer) => buildAll(context, signer));
}

function summary(targets: TargetReport[]): string[] {
  const lines = targets.flatMap(({ triplet, status, packages, notice, error, enter }) => [
    `${status.padEnd(7)} ${triplet}${notice || error ? `: ${notice ?? error!.message.split('\n')[0]}` : ''}`,
    ...packages.map((path) => `  ${path}`),
    ...(enter ? [`  enter its root with: ${enter}`] : []),
  ]);
  const counts = ['built', 'cached', 'skipped', 'failed'].map(
    (status) => `${targets.filter((target) => target.status === status).length} ${status}`,
  );
  return [...lines, `${counts.join(', ')} in ${formatDuration(performance.now())}`];
}

export async function run(context: Context): Promise<Result> {
  const startedAt = Date.now();
  const targets = await buildSigned(context);
  const { cacheLimit } = context.config;
  if (cacheLimit !== undefined)
    await (
      await import('../../engine/cache-limit.ts')
    ).enforceCacheLimit(await context.session(), cacheLimit, startedAt, targets);
  return targetsResult(targets, summary(targets));
}
