import { now } from '../../../store/clock.ts';
import { usageError } from '../../../store/error.ts';
import { build, setDriver, type Wishes } from '../../pipeline/build.ts';
import type { Driver } from '../../pipeline/open-run.ts';
import { noteSigningKey } from '../../project/source-files.ts';
import { Delivery } from '../../publish/delivery.ts';
import type { Signer } from '../../publish/signer.ts';
import type { TargetReport } from '../../stages/run.ts';
import { formatDuration } from '../../text/units.ts';
import { shellWord } from '../../text/words.ts';
import { namedProjects, forEachTriplet, targetsResult, titleOf } from '../projects.ts';
import type { Context, Result } from '../syntax/command.ts';

export async function run(context: Context): Promise<Result> {
  const startedAt = Date.now();
  const targets = await buildSigned(context);
  const { cacheLimit } = context.config;
  if (cacheLimit !== undefined) {
    const { enforceCacheLimit } = await import('./gc.ts');
    const addedNothing = targets.every(({ status }) => status === 'cached');
    await enforceCacheLimit(await context.session(), cacheLimit, startedAt, addedNothing);
  }
  return targetsResult(targets, summary(targets));
}

/** A key that cannot be used stops the run before any work. */
async function buildSigned(context: Context): Promise<TargetReport[]> {
  const key = context.args.value('sign-key');
  if (key === undefined) return buildAll(context);
  const signing = { most: 1, beforeAsking: context.releaseTerminal };
  return (await import('../../publish/signer.ts')).withSigners([key], signing, async ([signer]) => {
    if (signer?.content) noteSigningKey((await context.session()).store, signer.content);
    return buildAll(context, signer);
  });
}

async function buildAll(context: Context, signer?: Signer): Promise<TargetReport[]> {
  const { args } = context;
  if (args.flag('source') && args.flag('cross'))
    throw usageError(
      '--source proves its package with a native build, so it does not go with --cross',
      'Drop --cross, or make the source package in a run of its own.',
    );
  const [force, command] = [args.flag('force'), args.value('test-command')];
  const terms = { force, skipExisting: args.flag('skip-existing') && !force, repository: args.flag('repo'), signer };
  const wishes: Wishes = {
    ...terms,
    delivery: new Delivery(terms),
    test: args.flag('test-install') || command !== undefined ? { command } : undefined,
    lint: args.flag('lint'),
    sbom: args.flag('sbom'),
    source: args.flag('source'),
  };
  const drive: Driver = (one) => build(one, wishes);
  const targets = await forEachTriplet(context, args.words, { pulls: 'lazy' }, drive, setDriver(wishes));
  return targets.map((target) => ({ ...target, enter: target.root && shellCommand(context, target) }));
}

function shellCommand({ args, config }: Context, { project, triplet, builtOn }: TargetReport): string {
  const store = [
    ...(config.file ? ['--config', config.file] : []),
    ...(args.value('cache-path') ? ['--cache-path', config.cachePath] : []),
  ];
  const folder = namedProjects([project ?? args.words[0]!])[0]!.identity;
  const where = [...triplet.split(' '), ...(builtOn ? ['--cross'] : [])];
  return ['mplayer', 'shell', '--project', folder, ...where, ...store].map(shellWord).join(' ');
}

function summary(targets: TargetReport[]): string[] {
  const lines = targets.flatMap((target) => {
    const { status, packages, sources = [], notice, error, enter } = target;
    return [
      `${status.padEnd(7)} ${titleOf(target)}${notice || error ? `: ${notice ?? error!.message.split('\n')[0]}` : ''}`,
      ...[...packages, ...sources].map((path) => `  ${path}`),
      ...(enter ? [`  enter its root with: ${enter}`] : []),
    ];
  });
  const counts = ['built', 'cached', 'skipped', 'failed'].map(
    (status) => `${targets.filter((target) => target.status === status).length} ${status}`,
  );
  return [...lines, `${counts.join(', ')} in ${formatDuration(now())}`];
}
