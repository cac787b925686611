/** One look: the build's own job, as far as its configuration. Nothing that it makes is kept. */
import { readFromStack } from '../../../layers/tree/stack.ts';
import { MplayerError } from '../../../store/error.ts';
import type { Looker, Sought } from '../../contracts/feature.ts';
import type { Description } from '../../contracts/format.ts';
import { script } from '../../contracts/script.ts';
import { proxyEnv } from '../../net/url.ts';
import type { SourceView } from '../../project/source-view.ts';
import type { Root } from '../../roots/root.ts';
import { readAsked } from '../../rules/features/asked.ts';
import LOOK from '../../rules/features/look.sh';
import { hasCrashed } from '../compile/retry.ts';
import type { Run } from '../run.ts';
import type { Source } from '../source/source.ts';

/** No build system ends with this. */
const CONFIGURED = 97;

/** No more is read of any of a look's records. */
const MAX_BYTES = 8 << 20;

export interface Look {
  sought: Sought[];
  /** The configuration ran to its end. */
  ended: boolean;
  /** It was told of modules that are not installed yet, so what it did after that may be wrong. */
  pretended: boolean;
  log: Buffer;
}

export interface Subject {
  run: Run;
  source: Source;
  view: SourceView;
  looker: Looker;
}

/** `offered` are the modules that pkg-config pretends to have. */
export async function look(
  subject: Subject,
  root: Root,
  { build, search }: Description,
  offered: string[],
): Promise<Look> {
  const { run, source, view, looker } = subject;
  const { steps, options } = run;
  const { job, stack, above } = await source.shownTo(
    {
      ...build.job,
      script: script(LOOK) + build.job.script,
      env: { ...build.job.env, MPLAYER_LOOK: String(CONFIGURED) },
      files: { ...build.job.files, offered: offered.join('\n') },
      network: options.network || undefined,
    },
    root,
    [],
    { git: true },
  );
  const layers = await steps.bring([...stack, ...(above ? [await above()] : [])]);
  steps.activity('asking the build what it looks for');
  return steps.withWork('a look at the build', async (work) => {
    const { runJob } = await import('../../../layers/sandbox/run-job.ts');
    const hostEnv = options.network ? proxyEnv() : {};
    const { status, upper } = await runJob(work, job, {
      stack: layers,
      cpu: root.platform.cpu,
      hostEnv,
      timeoutMs: options.timeoutMs,
    });
    const log = work.log.content();
    if (status > 128 || (status !== CONFIGURED && hasCrashed(log.toString('latin1'))))
      throw new MplayerError(
        'tool-failed',
        `Cannot tell what the build looks for: ${work.log.tail(1) || `status ${status}`}`,
        { hint: 'Check that the machine, and the limits of a step, leave it enough memory and space.' },
      );
    const built = (path: string): string =>
      readFromStack([{ path: upper }], `build/${path}`)?.toString('utf8', 0, MAX_BYTES) ?? '';
    const own = looker.read(
      { log: log.toString('utf8', 0, MAX_BYTES).replaceAll('\r', ''), built },
      view,
      search!.chooses!.top,
    );
    const { sought, pretended } = readAsked(built('.asked'));
    const isTold = ({ needs: [need] }: Sought): boolean =>
      own.some((one) => one.missed !== undefined && one.needs.includes(need!));
    return { sought: [...own, ...sought.filter((one) => !isTold(one))], ended: status === CONFIGURED, pretended, log };
  });
}
