/** --compiler-cache: ccache behind a build's compilers. The cache is a workspace, one for each set of compilers. */
import fs from 'node:fs';
import { join } from 'node:path';
import { INPUTS } from '../../../../layers/sandbox/job.ts';
import type { Sandbox } from '../../../../layers/sandbox/run-job.ts';
import type { Work } from '../../../../layers/work/work.ts';
import { digestOf, type Digest } from '../../../../store/digest.ts';
import { MplayerError } from '../../../../store/error.ts';
import { lstat } from '../../../../store/files.ts';
import { HOST_ARCHITECTURE } from '../../../architecture.ts';
import { script } from '../../../contracts/script.ts';
import { Journal } from '../../../engine/journal.ts';
import { made } from '../../../engine/planned.ts';
import type { Steps } from '../../../engine/steps.ts';
import { Building } from '../../../engine/ways.ts';
import { baseOf } from '../../../roots/base.ts';
import { withTools } from '../../../roots/job.ts';
import { installedBy, layersOf, withOnly, type Root } from '../../../roots/root.ts';
import { sortedSet, count } from '../../../text/words.ts';
import { formatTask } from '../../format-step.ts';
import type { Run } from '../../run.ts';
import { wrapCompilers, C_DRIVER } from '../compilers.ts';
import gather from './gather.sh';
import wrapper from './wrapper.sh';

/** The packages that have a say in an object's bytes, besides those with headers. */
const PARTS = /gcc|g\+\+|^cpp\b|binutils|clang|llvm|annobin|^(lib)?(gmp|isl|mpc|mpfr)/;

/** Equal for roots whose compilers are the same. */
function compilerId(root: Root): Digest {
  const parts = installedBy(root).flatMap(({ name, sha256 }) => (PARTS.test(name) ? sha256 : []));
  return digestOf(JSON.stringify(['compiler cache', root.imported?.digest, sortedSet(parts)]));
}

async function nativeRoot(steps: Steps, root: Root): Promise<Root> {
  if (root.tools) return root.tools;
  const { cpu, triplet } = root.platform;
  return cpu ? baseOf(steps, { ...triplet, architecture: HOST_ARCHITECTURE }) : withOnly(root, 'base');
}

/** Returns ccache's folder. It comes from a Debian root of the host's architecture, so it is no dependency and is never emulated. */
async function bringCcache(steps: Steps, given: Root): Promise<string> {
  const root = await withTools(steps, await nativeRoot(steps, given), 'repo-tools', ['ccache'], '--compiler-cache');
  const failure = new MplayerError('install-failed', 'ccache does not run');
  const step = { name: 'ccache', what: 'ccache', job: { script: script(gather) }, output: 'ccache' };
  const layer = await steps.step(formatTask(steps, root, [], { ...step, failure, offline: failure }));
  const [brought] = await steps.bring([layer]);
  return join(brought!.path, step.output);
}

const [PROGRAM, CACHE, TALLY] = [`${INPUTS}/ccache/program`, `${INPUTS}/ccache/cache`, `${INPUTS}/ccache/tally`];

/** ccache drops the least recently used beyond this, or beyond a quarter of `cache_limit`. */
const MOST_BYTES = 5 * 2 ** 30;

export const WRAPPER = script({ PROGRAM, CACHE, TALLY }, wrapper);

/** What a build's container gets. `report` tells the user how the cache did. */
export type CompilerCache = Required<Pick<Sandbox, 'stack' | 'binds'>> & { report(): void };

function settingsOf({ steps, options }: Run): string {
  const bytes = Math.min(MOST_BYTES, (steps.session.config.cacheLimit ?? Infinity) / 4);
  const settings = {
    max_size: `${Math.ceil(bytes / 1024)}Ki`,
    run_second_cpp: true,
    compiler_check: 'content',
    recache: options.compilerCache === 'afresh',
  };
  return Object.entries(settings)
    .map(([name, value]) => `${name} = ${value}\n`)
    .join('');
}

/** Builds run as root or as nobody, and each gets a folder of its own in there. */
function makeSharedFolder(path: string): string {
  fs.mkdirSync(path, { recursive: true });
  fs.chmodSync(path, 0o1777);
  return path;
}

/** Nothing when there is no ccache to be had. The package is the same without. */
export async function openCompilerCache(run: Run, root: Root, work: Work): Promise<CompilerCache | undefined> {
  const { steps } = run;
  const aside = steps.aside(Building, new Journal(steps.store, []));
  const program = await bringCcache(aside, root).catch((error: unknown) => {
    if (!(error instanceof MplayerError) || steps.session.signal.aborted) throw error;
    steps.warn(`building without the compiler cache: ${error.message}`);
  });
  if (!program) return undefined;
  const id = compilerId(root);
  steps.journal.compilerCache = [id, ...aside.journal.holds];

  const tally = makeSharedFolder(join(work.folder, 'tally'));
  fs.writeFileSync(join(tally, 'ccache.conf'), settingsOf(run));
  fs.writeFileSync(join(tally, 'root'), String(layersOf(root).map(({ digest }) => digest)));
  const counters = ['asked', 'compiled'].map((name) => join(tally, name));
  for (const file of counters) {
    fs.writeFileSync(file, '');
    fs.chmodSync(file, 0o666);
  }
  return {
    stack: [wrapCompilers(work, layersOf(root).map(made), C_DRIVER, WRAPPER)],
    binds: [
      { host: program, guest: PROGRAM },
      { host: makeSharedFolder(steps.store.workspace(id)), guest: CACHE, writable: true },
      { host: tally, guest: TALLY, writable: true },
    ],
    report() {
      const [asked, compiled] = counters.map((file) => lstat(file)?.size ?? 0) as [number, number];
      const text = `the compiler cache had ${Math.max(asked - compiled, 0)} of ${count(asked, 'object')}`;
      if (asked > 0) steps.notice(text);
    },
  };
}
