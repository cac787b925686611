/** --compiler-cache: ccache behind a build's compilers. The cache is a workspace, one for each set of compilers. */
import fs from 'node:fs';
import { join } from 'node:path';
import { INPUTS } from '../../../../layers/sandbox/job.ts';
import type { Sandbox } from '../../../../layers/sandbox/run-job.ts';
import type { Work } from '../../../../layers/work/work.ts';
import { MplayerError } from '../../../../store/error.ts';
import { lstat } from '../../../../store/files.ts';
import { script } from '../../../contracts/script.ts';
import { Journal } from '../../../engine/journal.ts';
import { made } from '../../../engine/planned.ts';
import { Building } from '../../../engine/ways/building.ts';
import { layersOf, type Root } from '../../../roots/root.ts';
import { count } from '../../../text/words.ts';
import type { Run } from '../../run.ts';
import wrapper from './wrapper.sh';

const [PROGRAM, CACHE, TALLY] = ['program', 'cache', 'tally'].map((name) => `${INPUTS}/ccache/${name}`) as [
  string,
  string,
  string,
];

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
  const [{ compilerId, wrapCompilers }, { bringCcache }] = [
    await import('./compilers.ts'),
    await import('./program.ts'),
  ];
  const aside = steps.aside(Building, new Journal(steps.store, []));
  const program = await bringCcache(aside, root).catch((error: unknown) => {
    if (!(error instanceof MplayerError) || steps.session.signal.aborted) throw error;
    steps.warn(`building without the compiler cache: ${error.message}`);
  });
  if (!program) return undefined;
  const id = compilerId(root);
  steps.journal.compilerCache = [id, ...aside.journal.holds];

  const [tree, tally] = [fs.mkdtempSync(join(work.folder, 'compilers')), makeSharedFolder(join(work.folder, 'tally'))];
  // Without -p, bash would run what BASH_ENV names.
  wrapCompilers(layersOf(root).map(made), tree, (REAL) => `#!/bin/bash -p\n${script({ REAL })}${WRAPPER}`);
  fs.writeFileSync(join(tally, 'ccache.conf'), settingsOf(run));
  fs.writeFileSync(join(tally, 'root'), String(layersOf(root).map(({ digest }) => digest)));
  const counters = ['asked', 'compiled'].map((name) => join(tally, name));
  for (const file of counters) {
    fs.writeFileSync(file, '');
    fs.chmodSync(file, 0o666);
  }
  return {
    stack: [{ path: tree }],
    binds: [
      { host: program, guest: PROGRAM },
      { host: makeSharedFolder(steps.store.workspace(id)), guest: CACHE, writable: true },
      { host: tally, guest: TALLY, writable: true },
    ],
    report() {
      const [asked, compiled] = counters.map((file) => lstat(file)?.size ?? 0) as [number, number];
      const text = `the compiler cache had ${Math.max(asked - compiled, 0)} of ${count(asked, 'object')}`;
      if (asked > 0) steps.emit({ type: 'notice', text });
    },
  };
}
