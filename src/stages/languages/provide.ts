/** Makes the languages' layers for one build, by lending each language the steps. */
import { canonicalJson } from '../../../layers/work/recipe.ts';
import { digestOf } from '../../../store/digest.ts';
import { expectedError, type MplayerError } from '../../../store/error.ts';
import type {
  Texts,
  Unlocked,
  Compiled,
  Downloads,
  Language,
  Means,
  Provision,
  Reading,
} from '../../contracts/language.ts';
import { NotMade, isMade, type Planned } from '../../engine/planned.ts';
import { LOCK_FILE } from '../../project/left-out.ts';
import { outOfDate } from '../../roots/follow-lock.ts';
import type { LockedResolution } from '../../roots/lock-file.ts';
import { withIndex } from '../../roots/package-index.ts';
import { runQuery } from '../../roots/query.ts';
import { installedBy, layersOf } from '../../roots/root.ts';
import { isOlder } from '../../text/version.ts';
import { compiledTask } from './compiled.ts';
import { downloadsTask } from './downloads.ts';
import { canCallIn, pathTo } from './in-root.ts';
import { leastOf, tooOld, toolchainIn } from './toolchains.ts';
import {
  compilerOf,
  digestsOf,
  idOf,
  onSite,
  roleOf,
  calledLanguages,
  isBinding,
  readUse,
  usesUpstream,
  type Site,
  type Used,
  type Stage,
} from './uses.ts';

const textsOf = ({ files }: LockedResolution): Texts =>
  Object.fromEntries(Object.entries(files).map(([name, lines]) => [name, lines.join('\n')]));

/** What no lock file of the project's own decides is resolved once. Like a source's pin, it lasts as long as the index. */
async function resolution(
  site: Site,
  unlocked: Unlocked,
  answer: (previous?: Texts) => Promise<Texts>,
): Promise<LockedResolution> {
  const { steps, project, lock } = site;
  const name = `${idOf(site.use)} ${unlocked.name}`;
  const inputs = digestOf(canonicalJson([digestsOf(unlocked.files), unlocked.job.args, unlocked.job.files?.wanted]));
  const locked = lock?.target.resolved?.find((one) => one.name === name);
  if (locked?.inputs === inputs) return locked;
  if (lock) {
    const why = `${unlocked.why}, and ${LOCK_FILE} ${locked ? 'has versions for other manifests' : 'has no versions in its place'}`;
    if (lock.strict) throw outOfDate(why);
    steps.warn(`${why}. \`mplayer lock\` records them.`);
  }

  const index = (await withIndex(steps, site.root)).index.key;
  const key = steps.heldKey('resolution', { folder: project.folder, name, index });
  const known = steps.store.memo<LockedResolution>(key);
  if (known?.inputs === inputs) return known;
  const previous = known ?? locked;
  const texts = await steps.fetch(`${unlocked.why}, and nothing is resolved yet`, () =>
    answer(previous && textsOf(previous)),
  );
  const files = Object.fromEntries(Object.entries(texts).map(([path, text]) => [path, text.split('\n')]));
  steps.store.putMemo(key, { name, inputs, files });
  steps.notice(
    `${unlocked.why}, so the versions were resolved now. They stay until \`mplayer update\`, and \`mplayer lock\` records them`,
  );
  return { name, inputs, files };
}

/** Faults of this machine or of this moment. They are no reason to build in another way. */
const PASSING = ['disk-full', 'system', 'timeout', 'tool-failed', 'remote-lost', 'package-gone'];

/** What one of a language's projects has come to. */
export interface Provided {
  used: Used;
  layers: Planned[];
  downloads: { layer: Planned; list: Downloads }[];
  resolved: LockedResolution[];
  /** Those that make of the downloads what the build needs. */
  jobs: Pick<Compiled, 'job' | 'files' | 'keeps'>[];
  /** Lock files that the source lacks. */
  locks: Texts;
  provision?: Provision;
  /** What the package depends on for it. */
  runtime: string[];
  /** Why the build has to do without it. */
  fault?: MplayerError;
}

function meansFor({ run, source, description }: Stage, site: Site, provided: Provided): Means {
  const { steps } = run;
  const { compiler, reading } = provided.used;
  const { layers } = provided;
  const now = (): Site => ({ ...site, layers: [...layers] });
  // The project's options and packages have a hand in what is compiled, so a client with the network sees none of that.
  const online = (): Site => ({ ...site, layers: provided.downloads.map(({ layer }) => layer) });
  const { version, suffix } = toolchainIn(installedBy(site.root), compiler) ?? {};
  async function keep(unlocked: Unlocked, answer: (previous?: Texts) => Promise<Texts>): Promise<Texts> {
    provided.resolved.push(await resolution(site, unlocked, answer));
    return textsOf(provided.resolved.at(-1)!);
  }
  return {
    use: site.use,
    version,
    suffix,
    warn: steps.warn,
    notice: steps.notice,
    resolve: (unlocked) =>
      keep(unlocked, async (previous) => (await import('./client.ts')).resolveNow(online(), unlocked, previous)),
    rehearse: (rehearsal) =>
      keep(rehearsal, async () => (await import('./rehearsal.ts')).rehearse(now(), source, rehearsal)),
    async lockWith<Read extends Reading>(files: Texts) {
      Object.assign(provided.locks, files);
      return (await readUse(run, site.language, site.use, provided.locks)) as Read;
    },
    async fetch(list) {
      if (list.items.length === 0) return;
      layers.push(await steps.step(downloadsTask(online(), list)));
      provided.downloads.push({ layer: layers.at(-1)!, list });
    },
    async compile(compiled) {
      const task = compiledTask(now(), compiled, description.build, reading!.lockFile);
      const seesSecret = (await run.scan()).secrets.some((path) => Object.hasOwn(compiled.files ?? {}, path));
      layers.push(await steps.step(seesSecret ? { ...task, kind: 'private' } : task));
      if (!compiled.isCache) provided.jobs.push({ ...compiled, job: task.job });
    },
    async query(what, bare, withSource) {
      const job = onSite(site, bare);
      const shown = withSource
        ? await source.shownTo(job, site.root, layers, { git: true })
        : { job, stack: [...layersOf(site.root), ...layers] };
      return runQuery(steps, site.root.platform, { what, timeoutMs: run.options.timeoutMs, ...shown });
    },
  };
}

async function canCall({ run, root }: Stage, language: Language): Promise<boolean> {
  const toolchain = toolchainIn(installedBy(root), await compilerOf(run.format, language));
  return canCallIn(layersOf(root).filter(isMade), language, toolchain);
}

async function provideOne(stage: Stage, used: Used): Promise<Provided | undefined> {
  const { run, root } = stage;
  const { steps } = run;
  const { language, use, compiler, reading } = used;
  const toolchain = toolchainIn(installedBy(root), compiler);
  const { version, suffix } = toolchain ?? {};
  if (!use.own && !(await canCall(stage, language))) return undefined;
  const path = pathTo(language, toolchain);
  const site: Site = { ...run, lock: run.empty.lock, language, use, root, layers: [], path };
  const provided: Provided = { used, layers: [], downloads: [], resolved: [], jobs: [], locks: {}, runtime: [] };
  try {
    if (!reading) throw used.unread;
    if (use.own || use.isPart) reading.notices.forEach(steps.notice);
    const provision = await (await language.client()).provide(meansFor(stage, site, provided), reading as never);
    const needsRuntime = use.own && !provision?.hasRuntime;
    const runs = provision?.runs ?? { least: reading.least?.version };
    const runtime = (needsRuntime && compiler?.runtime?.(version, runs.least, suffix, runs.graphical)) || [];
    const isChosen = root.tiers.some(({ role }) => role === 'compilers');
    const prelude = (provision || isChosen ? path : '') + (provision?.prelude ?? '');
    const least = leastOf(run, used);
    const isShort = version && least && isOlder(version, least.version) && !(provision && language.fetchesFrom);
    const fault = isShort && !use.own ? tooOld(root.platform, used, least, version) : undefined;
    return { ...provided, provision: prelude ? { ...provision, prelude } : undefined, runtime, fault };
  } catch (error) {
    if (error instanceof NotMade)
      return { ...provided, layers: [...provided.layers, steps.unknown(roleOf(site, 'compiled'), [], error)] };
    const fault = expectedError(error);
    steps.session.signal.throwIfAborted();
    if (!fault || isBinding(used) || PASSING.includes(fault.code)) throw error;
    steps.journal.failed = undefined;
    return { ...provided, layers: [], downloads: [], resolved: [], jobs: [], locks: {}, fault };
  }
}

/** The projects in what the recipe fetches. */
async function fetchedUses(stage: Stage, uses: Used[]): Promise<Used[]> {
  const { run, description } = stage;
  const languages: Language[] = [];
  for (const language of description.upstream?.length ? await calledLanguages(run, description.build) : [])
    if (!uses.some((used) => used.language === language) && (await canCall(stage, language))) languages.push(language);
  if (languages.length === 0) return [];
  return usesUpstream(stage, languages).catch((error: unknown) => {
    if (error instanceof NotMade) return [];
    throw error;
  });
}

export async function provideAll(stage: Stage, uses: Used[]): Promise<Provided[]> {
  const all: Provided[] = [];
  for (const used of [...uses, ...(await fetchedUses(stage, uses))]) {
    const provided = await provideOne(stage, used);
    if (provided) all.push(provided);
  }
  return all;
}
