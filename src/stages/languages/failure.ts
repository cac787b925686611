/** What the languages make of a failed step. */
import fs from 'node:fs';
import { MplayerError } from '../../../store/error.ts';
import { installedBy, type Root } from '../../roots/root.ts';
import type { Run } from '../run.ts';
import type { Provided } from './provide.ts';
import { compilerOf, raiseLeast, tooOld, toolchainIn } from './toolchains.ts';
import type { Used } from './uses.ts';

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
    run.steps.emit({ type: 'notice', text: `${fault.from} needs ${language.title} ${fault.version}` });
    return 'again';
  }
  const compiler = await compilerOf(run, language);
  const has = compiler && toolchainIn(installedBy(root), compiler)?.version;
  return has ? inPlaceOf(error, tooOld(run, language, compiler, fault, has)) : undefined;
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
