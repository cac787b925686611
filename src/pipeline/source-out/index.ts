/** --source: the step that makes a source package. */
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { decodeContent, type FileContent } from '../../../layers/sandbox/job.ts';
import { toText } from '../../../layers/tree/entry.ts';
import { namesIn } from '../../../layers/tree/scan.ts';
import { canonicalJson, recipeOf } from '../../../layers/work/recipe.ts';
import { digestOf, hexOf } from '../../../store/digest.ts';
import { MplayerError } from '../../../store/error.ts';
import { lstat } from '../../../store/files.ts';
import type { Description } from '../../contracts/format.ts';
import { script } from '../../contracts/script.ts';
import { KIT, SOURCE_OUTPUT, type SourceAction } from '../../contracts/source-package.ts';
import asNobody from '../../ecosystems/as-nobody.sh';
import { NotMade, made, type Planned } from '../../engine/planned.ts';
import type { Task } from '../../engine/task.ts';
import type { Tree } from '../../package/tree.ts';
import { installedBy, layersOf, type Root } from '../../roots/root.ts';
import { someOf, sortedSet } from '../../text/words.ts';
import type { Output } from '../../check/packages.ts';
import { HISTORY } from '../../stages/source/history/index.ts';
import { aidedBuild } from '../../stages/languages/index.ts';
import type { Packed } from '../pipeline.ts';
import { nameIn } from '../../stages/dependencies/runtime.ts';
import type { Run } from '../../stages/run.ts';
import { guard } from '../../stages/secrets/guard.ts';
import { actionFailed, takeOutput, warningsIn, withEpoch } from '../../stages/action.ts';
import { copySource } from '../../stages/source/source.ts';
import { copyHostFile, digestOfHostFile } from '../../roots/host-files.ts';
import { compareProof } from './compare.ts';
import { kitOf } from './kit.ts';
import prove from './prove.sh';

const UNBUILDABLE =
  'Read the log. A source package must build without root and without a network. A build without --source delivers the packages.';

interface Inputs {
  action: SourceAction;
  /** On top of the root. */
  above: Planned[];
  kit: Record<string, FileContent>;
  /** For a wrapped project: the files that its build must make, and the layers that those come of. */
  expected?: { tree: Tree; layers: Planned[] };
}

/** What the build had, besides the toolchain. Of the run-time dependencies, those that could be installed. */
function buildDepends(root: Root): string[] {
  const installed = new Set(installedBy(root).map(({ name }) => name));
  const requests = root.tiers
    .filter(({ role }) => role !== 'base' && role !== 'toolchain')
    .map(({ request }) => request);
  const optional = requests.flatMap((one) => one.optional ?? []).filter(({ text }) => installed.has(nameIn(text)));
  return sortedSet([...requests.flatMap(({ required }) => required), ...optional].map(({ text }) => text));
}

async function wrapped(run: Run, packed: Packed, description: Description): Promise<Inputs> {
  const { root, source, provided } = packed;
  const { layers, depends, packer: open } = packed.wrapped!;
  const packer = await open();
  if (packer.isFinished || description.build.keeps?.includes('.'))
    throw new MplayerError(
      'no-source-package',
      `--source cannot make one of ${run.project.identity} for ${run.steps.name}`,
      {
        hint: packer.isFinished
          ? 'Its script makes the packages itself. Have it install files instead.'
          : "Its packaging reads the project's files as it packs. Give it sections of its own that build, and use --native.",
      },
    );
  const build = await aidedBuild(description.build, provided);
  const history = await source.history(root);
  const last = { ...build.job, env: { ...build.job.env, ...packed.triedWith } };
  const steps = [
    ...provided.flatMap(({ jobs }) => jobs),
    { job: withEpoch(history?.around(last, build.sourcePath) ?? last, source.epoch) },
  ];
  const downloads = provided.flatMap((one) => one.downloads.map(({ layer }) => layer));
  const job = packer.sourceJob(depends, {
    depends: buildDepends(history?.root ?? root),
    vendored: downloads.length > 0,
  });
  return {
    action: { job: { ...job, script: script({ HISTORY }, asNobody, prove, job.script) } },
    above: [...downloads, ...(history ? [await history.layer()] : [])],
    kit: kitOf(steps, build.without),
    expected: { tree: packer.tree, layers },
  };
}

async function native({ steps }: Run, { root, source, provided }: Packed, description: Description): Promise<Inputs> {
  const titles = provided.filter(({ downloads }) => downloads.length > 0).map(({ used }) => used.language.title);
  if (titles.length > 0)
    steps.warn(
      `the source package is the project's own packaging, which does not vendor its ${someOf(titles)} dependencies. It needs a network to build`,
    );
  const upstream = await source.upstream(root, description.upstream);
  return { action: await description.source!(), above: upstream ? [upstream.layer] : [], kit: {} };
}

function sourceTask(
  run: Run,
  { root, source }: Packed,
  files: Planned,
  sourcePath: string,
  { action, above, kit, expected }: Inputs,
): Task {
  const job = withEpoch(action.job, source.date);
  const stack = [...layersOf(root), ...above];
  const brought = Object.entries(action.files ?? {}).map(([name, file]) => ({
    name,
    file,
    sum: hexOf(digestOfHostFile(run.steps, file)),
  }));
  const inputs = { job, kit: digestOf(canonicalJson(kit)), files: brought.map(({ name, sum }) => [name, sum]) };
  return {
    role: 'source-package',
    // It holds the whole source, which no remote cache gets.
    kind: 'source',
    recipe: recipeOf('source-package', [...stack, files, ...(expected?.layers ?? [])], inputs),
    reads: [...stack, files],
    async make(work) {
      const folder = join(work.folder, 'kit');
      fs.mkdirSync(folder);
      for (const [path, content] of Object.entries(kit)) {
        fs.mkdirSync(dirname(join(folder, path)), { recursive: true });
        fs.writeFileSync(join(folder, path), decodeContent(content));
      }
      for (const { name, file, sum } of brought) copyHostFile(sum, file, join(folder, name));
      const { runJob } = await import('../../../layers/sandbox/run-job.ts');
      const { status, upper } = await runJob(work, job, {
        stack: stack.map(made),
        cpu: root.platform.cpu,
        binds: [{ host: folder, guest: KIT }],
        timeoutMs: run.options.timeoutMs,
        async prepare(top) {
          fs.mkdirSync(join(top, SOURCE_OUTPUT));
          await copySource(made(files), join(top, sourcePath));
        },
      });
      const tree = status === 0 ? takeOutput(work, upper, SOURCE_OUTPUT.slice(1)) : undefined;
      if (!tree) throw await actionFailed('source-package', status, work, job, UNBUILDABLE);
      if (expected) compareProof(upper, expected.tree);
      return { tree, epoch: source.date, warnings: warningsIn(upper) };
    },
  };
}

/** Its regular files, and those of its folders. */
function outputsIn(top: string, folder = ''): Output[] {
  return namesIn(top, folder).flatMap((bytes) => {
    const name = join(folder, toText(bytes));
    const stats = lstat(join(top, name));
    if (stats?.isDirectory()) return outputsIn(top, name);
    return stats?.isFile() ? [{ name, file: join(top, name) }] : [];
  });
}

export async function makeSourcePackage(run: Run, packed: Packed): Promise<Output[]> {
  const { steps, options } = run;
  const { description } = packed;
  if (description instanceof NotMade) throw description;
  await guard(run, packed, 'source package');
  const { asked } = await run.scan();
  if (asked.length > 0 && description.source && !description.build.withoutHistory)
    steps.warn(`${asked[0]!.by} asks git, and gets no answer in the source package`);
  if (options.network) steps.warn('the build had the network, which a builder of the source package may not give it');
  const inputs = await (description.source ? native : wrapped)(run, packed, description);
  const layer = await steps.step(
    sourceTask(run, packed, await packed.source.layer(), description.build.sourcePath, inputs),
  );
  return outputsIn(join(made(layer).path, SOURCE_OUTPUT));
}
