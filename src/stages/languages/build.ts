/** The languages' part in a build: it finds their layers, and they read its failure. */
import fs from 'node:fs';
import type { Job } from '../../../layers/sandbox/job.ts';
import { MplayerError } from '../../../store/error.ts';
import type { BuildAction, Retry } from '../../contracts/format.ts';
import { UNAIDED } from '../../contracts/language.ts';
import { script } from '../../contracts/script.ts';
import { installedBy, type Root } from '../../roots/root.ts';
import type { Run } from '../run.ts';
import type { Provided } from './provide.ts';
import { compilerOf, raiseLeast, tooOld, toolchainIn } from './toolchains.ts';
import type { Used } from './uses.ts';

function preludeOf(
  { used, provision, locks }: Provided,
  place: number,
): { text: string; files: Record<string, string> } {
  const named = Object.entries(locks).map(([path, text]) => ({
    path,
    text,
    name: `${place}.${path.replace(/^.*\//, '')}`,
  }));
  const copies = named.map(({ path, name }) =>
    script({ LOCK_NAME: name, LOCK_PATH: path }, 'cp --remove-destination "$FILES/$LOCK_NAME" "$SOURCE/$LOCK_PATH"\n'),
  );
  return {
    text: [script({ TOP: used.use.top }), ...copies, provision!.prelude, '\n'].join(''),
    files: { ...provision!.files, ...Object.fromEntries(named.map(({ name, text }) => [name, text])) },
  };
}

/** A build that calls the clients itself may have dependencies of its own, which the layers must not hide. */
async function unaided(all: Provided[]): Promise<Retry[]> {
  const called = all.filter(({ used }) => !used.use.own);
  const signs = await Promise.all(called.map(async ({ used }) => (await used.language.client()).misled));
  if (called.length === 0) return [];
  return [
    {
      isCalledFor: (log, failed) => failed && signs.some((sign) => sign.test(log)),
      env: { [UNAIDED]: '1' },
      warning: 'built without the dependencies that its lock file lists, because the build fails with them',
      isFallback: true,
    },
  ];
}

/** A job that puts the layers to use, for a copy of the source at `sourcePath`. */
export function preludeJob(provided: Provided[], sourcePath: string): Job {
  const preludes = provided.filter(({ provision }) => provision).map(preludeOf);
  const all = `if [ -z "\${${UNAIDED}-}" ]; then\n:\n${preludes.map(({ text }) => text).join('')}fi\n`;
  return {
    script: script({ SOURCE: `/${sourcePath}` }) + all,
    files: Object.assign({}, ...preludes.map(({ files }) => files)),
  };
}

export async function withLanguages(action: BuildAction, provided: Provided[]): Promise<BuildAction> {
  const all = provided.filter(({ provision }) => provision);
  if (all.length === 0) return action;
  const prelude = preludeJob(all, action.sourcePath);
  const without = all.flatMap(({ provision }) => provision!.without ?? []);
  return {
    ...action,
    job: {
      ...action.job,
      script: prelude.script + action.job.script,
      files: { ...action.job.files, ...prelude.files },
    },
    without: without.length > 0 ? without : undefined,
    // What the clients keep is outside the folders that a workspace holds.
    resumable: false,
    retries: [...(await unaided(all)), ...(action.retries ?? [])],
  };
}

/** With the log of another. */
function inPlaceOf(error: MplayerError, better: MplayerError): MplayerError {
  return Object.assign(better, { log: error.log, logTail: error.logTail });
}

/** `again` asks for another attempt, with a later toolchain. */
async function judge(
  run: Run,
  root: Root,
  used: Used,
  error: MplayerError,
): Promise<MplayerError | 'again' | undefined> {
  const { language, use, reading } = used;
  if (reading instanceof MplayerError || !error.log) return undefined;
  const log = fs
    .readFileSync(error.log)
    .subarray(-(1 << 20))
    .toString();
  const fault = (await language.client()).faultIn(
    log,
    use.upstream ? reading.lockFile : run.project.path(reading.lockFile),
  );
  if (!fault || fault instanceof MplayerError) return fault && inPlaceOf(error, fault);
  if (root.tiers.some(({ role }) => role === 'compilers') && raiseLeast(run, used, fault)) {
    run.steps.notice(`${fault.from} needs ${language.title} ${fault.version}`);
    return 'again';
  }
  const compiler = await compilerOf(run, language);
  const has = compiler && toolchainIn(installedBy(root), compiler)?.version;
  return has ? inPlaceOf(error, tooOld(run.platform, language, compiler, fault, has)) : undefined;
}

/** A fault that a client names, or why a language's layers were not made, where the build has missed them. */
export async function causeOf(
  run: Run,
  root: Root,
  uses: Used[],
  provided: Provided[] | undefined,
  error: MplayerError,
): Promise<MplayerError | 'again' | undefined> {
  for (const { used, fault } of provided ?? []) {
    if (!fault) continue;
    const log = error.log ? fs.readFileSync(error.log, 'latin1') : '';
    const { misled } = await used.language.client();
    if (misled.test(log)) return (await judge(run, root, used, fault)) ?? fault;
  }
  for (const used of provided?.map((one) => one.used) ?? uses) {
    const verdict = await judge(run, root, used, error);
    if (verdict) return verdict;
  }
  return undefined;
}
