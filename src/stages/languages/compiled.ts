/** The step that holds a project's compiled dependencies. It sees the manifests, and no other file of the project. */
import { join } from 'node:path';
import type { Job } from '../../../layers/sandbox/job.ts';
import { findInStack } from '../../../layers/tree/stack.ts';
import { keyOf, recipeOf, type Recipe } from '../../../layers/work/recipe.ts';
import type { Made } from '../../../layers/work/seal.ts';
import type { Work } from '../../../layers/work/work.ts';
import { digestOf, type Digest } from '../../../store/digest.ts';
import { MplayerError } from '../../../store/error.ts';
import type { BuildAction } from '../../contracts/format.ts';
import { STOCK, type Compiled } from '../../contracts/language.ts';
import { loadSigns } from '../../ecosystems/index.ts';
import { isMade, made } from '../../engine/planned.ts';
import type { Task } from '../../engine/task.ts';
import { proxyEnv } from '../../net/url.ts';
import { FOR_THIS_PROCESSOR, processorId } from '../../processor.ts';
import { layersOf } from '../../roots/root.ts';
import { someOf, sortedSet } from '../../text/words.ts';
import { withEpoch } from '../action.ts';
import { wrapCompilers, ANY_DRIVER } from '../compile/compilers.ts';
import { digestsOf, layOut, onSite, roleOf, type Site } from './uses.ts';

const NATIVE_MARK = '/var/log/mplayer-native';
/** Notes that a compiler was asked for this processor, which a quiet build script shows in no log. */
const WATCH = `[[ ! $* =~ -m(arch|cpu|tune)=native ]] || echo > ${NATIVE_MARK}\nexec -a "$0" "$REAL" "$@"\n`;

const nativeWarning = (processor: string): string =>
  `a dependency was compiled with an option such as -march=native, so the package may not run on other processors than this one (${processor}). It stays out of remote caches.`;

/** A regular expression for every path but these folders, what they hold, and the way to them. */
function allBut(folders: string[]): string {
  const escaped = (text: string): string => text.replace(/[^\w/]/g, '\\$&');
  const ways = folders.flatMap((folder) =>
    folder.split('/').map((_, last, names) => names.slice(0, last + 1).join('/')),
  );
  return `(?!(?:${[...ways.map(escaped), ...folders.map((folder) => `${escaped(folder)}/.*`)].join('|')})$).*`;
}

type Inputs = { manifests: Record<string, string>; given: Digest; lists: NonNullable<Compiled['lists']> };

function changesSince(recipe: Recipe | undefined, now: Inputs, what: string, lockFile?: string): string[] {
  if (!recipe) return [what];
  const was = recipe.files as Inputs;
  const changed = sortedSet([...Object.keys(was.manifests), ...Object.keys(now.manifests)]).filter(
    (path) => was.manifests[path] !== now.manifests[path] && path !== lockFile,
  );
  const listed = Object.entries(now.lists).flatMap(([name, list]) => {
    const before = was.lists[name] ?? [];
    const [more, fewer] = [list.filter((one) => !before.includes(one)), before.filter((one) => !list.includes(one))];
    return [
      ...(more.length > 0 ? [`${name} ${someOf(more)}`] : []),
      ...(fewer.length > 0 ? [`no longer ${name} ${someOf(fewer)}`] : []),
    ];
  });
  return [...changed.map((path) => `${path} changed`), ...listed];
}

/** It has the root's date and not the project's. No file below it is later, which is how cargo tells that it is fresh. */
export function compiledTask(
  site: Site,
  compiled: Compiled,
  { setting }: BuildAction,
  lockFile: string,
): Task & { job: Job } {
  const { steps, options, root, layers } = site;
  const stack = [...layersOf(root), ...layers];
  const epoch = Math.max(0, ...layersOf(root).map((layer) => (isMade(layer) ? layer.epoch : 0)));
  const bare = onSite(site, compiled.job, setting?.script);
  const network = (site.use.own && options.network) || undefined;
  const job = withEpoch({ ...bare, env: { ...setting?.env, ...bare.env }, network }, epoch);
  const keeps = [STOCK.slice(1), ...(compiled.keeps ?? [])];
  const inputs: Inputs = {
    manifests: digestsOf(compiled.files),
    given: digestOf(JSON.stringify(job.files ?? {})),
    lists: compiled.lists ?? {},
  };
  const isNative = [...Object.values(compiled.files ?? {}), ...site.use.options].some((text) =>
    FOR_THIS_PROCESSOR.test(text),
  );

  async function make(work: Work): Promise<Made> {
    const { runJob } = await import('../../../layers/sandbox/run-job.ts');
    const lowers = stack.map(made);
    const lists = Object.entries(inputs.lists).map(([name, list]) => [name, list.map((line) => `${line}\n`).join('')]);
    const listed = { ...job, files: { ...job.files, ...Object.fromEntries(lists) } };
    const { status, upper } = await runJob(work, listed, {
      stack: [...lowers, wrapCompilers(work, lowers, ANY_DRIVER, WATCH)],
      cpu: root.platform.cpu,
      prepare: (folder) => layOut(join(folder, 'project'), compiled.files),
      hostEnv: network ? proxyEnv() : {},
      timeoutMs: options.timeoutMs,
    });
    if (status !== 0) {
      const message = `Building the ${site.language.title} dependencies failed with status ${status}`;
      const hint = 'Read the log. To look around in the root, build with --noclean.';
      const { withBuildCause } = await import('../../failure/diagnose.ts');
      throw withBuildCause(
        new MplayerError('build-failed', message, { hint }),
        work.log.content(),
        await loadSigns(),
        network,
      );
    }
    const shareWith = steps.journal.previousLayers(roleOf(site, compiled.name));
    const isSeen =
      findInStack([{ path: upper }], NATIVE_MARK.slice(1)) ??
      FOR_THIS_PROCESSOR.test(work.log.content().toString('latin1'));
    const processor = isSeen && !isNative ? processorId() : undefined;
    const marks = { processor, warnings: processor ? [nativeWarning(processor)] : [] };
    return { tree: upper, lowers, exclude: [allBut(keeps)], epoch: compiled.epoch ?? epoch, shareWith, ...marks };
  }

  const facts = isNative ? { processor: processorId() } : undefined;
  const { architecture } = root.platform.triplet;
  const recipe = recipeOf('deps', stack, {
    architecture,
    job: { ...job, files: undefined },
    compilers: { script: WATCH },
    files: inputs,
    keeps,
    facts,
    epoch: compiled.epoch,
  });
  const stored = steps.find(keyOf(recipe))?.processor;
  return {
    job,
    role: roleOf(site, compiled.name),
    kind: isNative ? 'private' : undefined,
    force: stored && stored !== processorId() ? 'it was compiled for another processor' : undefined,
    recipe,
    reads: stack,
    explain(recipes) {
      // The downloads tell better what has changed in the lock file.
      const isNew = layers.some(({ digest }) => !recipes.at(-1)?.parents.includes(digest));
      return changesSince(recipes.at(-1), inputs, compiled.what, isNew ? lockFile : undefined);
    },
    make,
  };
}
