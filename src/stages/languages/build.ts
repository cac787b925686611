/** The languages' part in a build: it finds their layers, and they read its failure. */
import fs from 'node:fs';
import { basename } from 'node:path';
import type { Job } from '../../../layers/sandbox/job.ts';
import { MplayerError } from '../../../store/error.ts';
import type { BuildAction, Retry } from '../../contracts/format.ts';
import { UNAIDED } from '../../contracts/language.ts';
import { movable, script } from '../../contracts/script.ts';
import { installedBy, type Root } from '../../roots/root.ts';
import type { Run } from '../run.ts';
import type { Provided } from './provide.ts';
import { raiseLeast, tooOld, toolchainIn } from './toolchains.ts';
import type { Used } from './uses.ts';

function preludeOf({ used, provision, locks }: Provided, place: number): Job {
  const nameOf = (path: string): string => `${place}.${basename(path)}`;
  const copy = 'cp --remove-destination "$FILES/$LOCK_NAME" "$SOURCE/$LOCK_PATH"\n';
  const copies = Object.keys(locks).map((path) => script({ LOCK_NAME: nameOf(path), LOCK_PATH: path }, copy));
  const files = Object.fromEntries(Object.entries(locks).map(([path, text]) => [nameOf(path), text]));
  return {
    script: [script({ TOP: used.use.top }), ...copies, provision!.prelude, '\n'].join(''),
    files: { ...provision!.files, ...files },
  };
}

/** A build that calls the clients itself may have dependencies of its own, which the layers must not hide. */
async function unaided(all: Provided[]): Promise<Retry[]> {
  const called = all.filter(({ used }) => !used.use.own && !used.use.isPart);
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
  const all = `if [ -z "\${${UNAIDED}-}" ]; then\n:\n${preludes.map((one) => one.script).join('')}fi\n`;
  return {
    script: script({ SOURCE: movable(`/${sourcePath}`) }) + all,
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

/** Throws the fault that a client finds in a failure's log. Returns whether a later toolchain would mend it. */
async function judge(run: Run, root: Root, used: Used, { log, logTail }: MplayerError): Promise<boolean> {
  const { language, use, compiler, reading } = used;
  if (!reading || !log) return false;
  const end = fs.readFileSync(log).subarray(-(1 << 20));
  const lockFile = use.upstream ? reading.lockFile : run.project.path(reading.lockFile);
  const fault = (await language.client()).faultIn(end.toString(), lockFile);
  if (!fault) return false;
  if (fault instanceof MplayerError) throw Object.assign(fault, { log, logTail });
  if (root.tiers.some(({ role }) => role === 'compilers') && raiseLeast(run, used, fault)) {
    run.steps.notice(`${fault.from} needs ${language.title} ${fault.version}`);
    return true;
  }
  const has = toolchainIn(installedBy(root), compiler)?.version;
  if (has) throw Object.assign(tooOld(root.platform, used, fault, has), { log, logTail });
  return false;
}

/** Where the build has missed a language's layers, it throws why they were not made. */
export async function judgeAll(
  run: Run,
  root: Root,
  all: Pick<Provided, 'used' | 'fault'>[],
  error: MplayerError,
): Promise<boolean> {
  for (const { used, fault } of all) {
    if (!fault) continue;
    const { misled } = await used.language.client();
    if (!misled.test(error.log ? fs.readFileSync(error.log, 'latin1') : '')) continue;
    if (await judge(run, root, used, fault)) return true;
    throw fault;
  }
  for (const { used } of all) if (await judge(run, root, used, error)) return true;
  return false;
}
