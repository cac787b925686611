/** Lets a build find the languages' layers. */
import type { Job } from '../../../layers/sandbox/job.ts';
import type { BuildAction, Retry } from '../../contracts/format.ts';
import { UNAIDED } from '../../contracts/language.ts';
import { script } from '../../contracts/script.ts';
import type { Provided } from './provide.ts';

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
