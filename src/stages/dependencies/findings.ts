/**
 * What searches have found for a project. The lock file has it for everyone. The store keeps it only as a shortcut, so it
 * is used only where a new search would find the same.
 */
import { createHash } from 'node:crypto';
import type { Job } from '../../../layers/sandbox/job.ts';
import { canonicalJson } from '../../../layers/work/recipe.ts';
import { finishDigest, digestOf, type Digest, type Key } from '../../../store/digest.ts';
import type { Description } from '../../contracts/format.ts';
import { partsOf } from '../../contracts/need.ts';
import type { SourceView } from '../../project/source-view.ts';
import type { Finding } from '../../roots/lock-file.ts';
import { storedIndex } from '../../roots/package-index.ts';
import type { Root } from '../../roots/root.ts';
import type { Run } from '../run.ts';

const CODE = /\.([ch](c|h|pp|xx|\+\+)?|C|mm?|inl|go|rs)$/;
const PROSE = /\.(md|rst|adoc|png|jpe?g|gif|svg|pot?|[1-8])$|(^|\/)(README|NEWS|ChangeLog|AUTHORS|TODO)$/;

/** A program that a build compiles and runs may ask for anything. */
const RUNS_OTHERS = /\b(popen|system|exec[lv]p?e?|Command::new|exec\.Command)\(|^\/\/go:build ignore/m;

/** The lines that bring in other code, and those that can turn one of them into a comment or a string. */
const TELLING =
  /#|\/\*|\*\/|`|R"|\)"|^\s*(\/\/\s*(go:|\+build)|(pub\S* )?(import|use|mod|extern|package)\b|([\w.]+ )?"[^"]*"\s*(\/\/.*)?$)/;

/** Continued lines are joined first, as the preprocessor does. */
function outlineOfCode(text: string): string {
  const lines = text.replace(/\\\r?\n/g, '').split('\n');
  return lines.filter((line) => TELLING.test(line) || RUNS_OTHERS.test(line)).join('\n');
}

/** All of a source that can decide which packages its build lacks. An edit inside a function is no part of that. */
export function outlineOf(source: SourceView): Digest {
  const hash = createHash('sha256');
  for (const path of source.paths) {
    const code = CODE.test(path) && !/(^|\/)build\.rs$/.test(path) && source.text(path);
    const content = code ? outlineOfCode(code) : PROSE.test(path) ? '' : source.contentOf(path);
    hash.update(JSON.stringify([path, source.isExecutable(path), content]));
  }
  return finishDigest(hash);
}

/** So many branches' findings are kept. */
const MOST_KEPT = 8;

interface Stored {
  /** Of all that the search went by, besides the source. */
  setting: Digest;
  /** The source's, where a failed attempt has taught something. */
  outline?: Digest;
  findings: readonly Finding[];
}

const keyFor = ({ steps, project }: Run): Key =>
  steps.heldKey('searches', { folder: project.folder, scope: steps.name });

/** A build's job is large, and a run both recalls and keeps findings. */
const JOB_DIGESTS = new WeakMap<Job, Digest>();

/** A new commit changes nothing that a build looks for. */
function undated({ env = {}, ...job }: Job): Job {
  const lasting = Object.entries(env).filter(
    ([name]) => !/^(SOURCE_DATE_EPOCH|MPLAYER_(VERSION|COMMIT\w*))$/.test(name),
  );
  return { ...job, env: Object.fromEntries(lasting) };
}

/** `root` has the toolchain and the rule's tools. */
export function settingOf(
  { steps, extra, options }: Run,
  root: Root,
  { dependencies, search, build }: Description,
): Digest {
  const index = storedIndex(steps.store, root.platform)?.digest;
  const asked = [...dependencies.required, ...extra].map(({ text }) => text);
  const wants = search!.wants.map(({ need }) => need);
  const locked = root.lock?.target.found;
  const job = JOB_DIGESTS.get(build.job) ?? digestOf(canonicalJson(undated(build.job)));
  JOB_DIGESTS.set(build.job, job);
  return digestOf(canonicalJson([index, locked, asked, wants, search!.without, job, options.network, options.lenient]));
}

export const outlineFor = ({ reader }: Run): Promise<Digest> =>
  reader.study('outline', [], async (source) => outlineOf(source));

/** Those of the names that some file of the source has in it. */
function namedInSource(run: Run, findings: readonly Finding[]): Promise<string[]> {
  const names = findings.map(({ need }) => partsOf(need)[1]);
  return run.reader.study(`names ${run.steps.name}`, names, async (source) => {
    const left = new Set(names);
    // Build files are at the top, and name most.
    for (const path of source.paths.toSorted((a, b) => a.split('/').length - b.split('/').length)) {
      if (left.size === 0) break;
      const text = source.text(path);
      for (const name of left) if (text.includes(name)) left.delete(name);
    }
    return names.filter((name) => !left.has(name));
  });
}

export async function asLearned(run: Run, findings: readonly Finding[]): Promise<Finding[]> {
  const named = findings.length > 0 ? await namedInSource(run, findings) : [];
  return findings.map((one) => ({ ...one, learned: named.includes(partsOf(one.need)[1]) ? 'named' : 'unnamed' }));
}

/** What an attempt taught a lock file goes once the source no longer names it, so that no package outlives its use. */
async function lockedFindings(run: Run): Promise<readonly Finding[]> {
  const known = run.empty.lock?.target.found ?? [];
  const watched = known.filter(({ learned }) => learned === 'named');
  const named = watched.length > 0 ? await namedInSource(run, watched) : [];
  return known.filter((one) => !watched.includes(one) || named.includes(partsOf(one.need)[1]));
}

export async function recallFindings(run: Run, root: Root, description: Description): Promise<readonly Finding[]> {
  const setting = settingOf(run, root, description);
  const stored = ((await run.steps.recall<Stored[]>(keyFor(run), false)) ?? []).filter(
    (one) => one.setting === setting,
  );
  const outline = stored.some((one) => one.outline) && (await outlineFor(run));
  const same = stored.find((one) => one.outline === outline);
  // What was looked up holds for any source.
  return same?.findings ?? withOthers(await lockedFindings(run), stored[0]?.findings.filter(isLookedUp) ?? []);
}

const isLookedUp = ({ learned }: Finding): boolean => !learned;

export async function keepFindings(
  run: Run,
  root: Root,
  description: Description,
  findings: readonly Finding[],
): Promise<void> {
  const [key, { store }] = [keyFor(run), run.steps];
  if (run.options.record === 'never') return;
  const setting = settingOf(run, root, description);
  const outline = findings.every(isLookedUp) ? undefined : await outlineFor(run);
  const before = store.memo<Stored[]>(key) ?? [];
  const others = before.filter((one) => one.setting !== setting || one.outline !== outline);
  const stored = [{ setting, outline, findings }, ...others].slice(0, MOST_KEPT);
  if (canonicalJson(stored) !== canonicalJson(before)) store.putMemo(key, stored);
}

/** Some findings, and those of the others that are for other needs, in one order. */
export function withOthers(findings: readonly Finding[], others: readonly Finding[]): Finding[] {
  const more = others.filter(({ need }) => !findings.some((one) => one.need === need));
  return [...findings, ...more].sort((a, b) => (a.need < b.need ? -1 : 1));
}
