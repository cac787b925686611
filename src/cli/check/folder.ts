/** `mplayer check FOLDER` */
import { basename } from 'node:path';
import { checkFiles, type Terms } from '../../check/checking.ts';
import { ecosystemOf } from '../../ecosystems/index.ts';
import type { Emit } from '../../events.ts';
import { checkProject } from '../../pipeline/check.ts';
import { parseTriplet, tripletName } from '../../triplet.ts';
import { onBase } from '../package-files.ts';
import { forEachTriplet } from '../projects.ts';
import type { Context } from '../syntax/command.ts';
import { passes, type Build, type Findings } from './builds.ts';

/** It bears the name of its triplet. */
interface Made extends Build {
  files: string[];
  terms: Terms;
}

function mayServe(build: Made, other: Made): boolean {
  const [own, wanted] = [parseTriplet([build.name]), parseTriplet([other.name])];
  const isIndependent = build.files.every((file) => /[-_.](all|noarch|any)\./.test(basename(file)));
  return (
    ecosystemOf(own.type) === ecosystemOf(wanted.type) && (own.architecture === wanted.architecture || isIndependent)
  );
}

/** Tries each triplet's packages, if they have passed there, on the others. */
async function tryElsewhere(context: Context, builds: Made[]): Promise<void> {
  const emit: Emit = (event) => void (event.type.startsWith('step') || context.emit(event));
  const quiet = { ...(await context.session()), emit };
  for (const build of builds.filter(({ serves }) => serves.length > 0))
    for (const other of builds.filter((one) => one !== build && mayServe(build, one))) {
      const terms: Terms = { ...other.terms, from: undefined, only: ['install', 'run', 'services'] };
      const checks = await onBase(quiet, parseTriplet([other.name]), {}, (steps, root) =>
        checkFiles(steps, root, build.files, terms),
      );
      if (passes(checks)) build.serves.push(other.name);
    }
}

/** With `isTag`, --from names one of the project's. */
export async function checkFolder(context: Context, terms: Terms, isTag: boolean): Promise<Findings> {
  const delivers = context.args.value('output') !== undefined;
  const made = new Map<string, Made>();
  const reports = await forEachTriplet(context, context.args.words, { pulls: 'eager' }, async (run) => {
    const name = tripletName(run.platform.triplet);
    const { checks, ...build } = await checkProject(run, terms, { isTag, delivers });
    made.set(name, { ...build, name, serves: passes(checks) ? [name] : [] });
    return { status: '', packages: build.files, ...{ checks } };
  });
  const builds = reports.flatMap(({ triplet }) => made.get(triplet) ?? []);
  await tryElsewhere(context, builds);
  return { targets: reports.map((report) => ({ checks: [], ...report })), builds };
}
