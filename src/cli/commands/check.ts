import fs from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import pLimit from 'p-limit';
import { usageError } from '../../../store/error.ts';
import { stat } from '../../../store/files.ts';
import { checkFiles, type Terms } from '../../check/checking.ts';
import { fewestBuilds } from '../../check/cover.ts';
import { NOT_INSTALLED, TRIALS, type Check } from '../../check/trials/names.ts';
import type { Ecosystem } from '../../contracts/ecosystem.ts';
import { ecosystemOf } from '../../ecosystems/index.ts';
import type { Session } from '../../engine/session.ts';
import { allEnded, failed } from '../../pipeline/open-run.ts';
import { chooseTriplets } from '../../pipeline/planned-project.ts';
import { Project } from '../../project/project.ts';
import type { TargetReport } from '../../stages/run.ts';
import { parseDuration } from '../../text/units.ts';
import { count } from '../../text/words.ts';
import { parseTriplet, tripletName, type Triplet } from '../../triplet.ts';
import { familyOf, onBase } from '../package-files.ts';
import { forEachTriplet, targetsResult, withSharing } from '../projects.ts';
import { junitOf, tableOf } from '../report/checks.ts';
import type { Context, Result } from '../syntax/command.ts';

type Target = TargetReport & { checks: Check[] };

/** Packages that were made together. */
interface Build {
  name: string;
  family: Ecosystem;
  files: string[];
  /** The triplets on which it passes. */
  serves: string[];
}

const passes = (checks: Check[]): boolean => checks.every(({ status }) => status !== 'failed');

const untried = (message: string, status: Check['status']): Check[] =>
  TRIALS.map((name, place) => ({
    name,
    status: place === 0 ? status : 'skipped',
    message: place === 0 ? message : NOT_INSTALLED,
    cached: false,
    ms: 0,
  }));

/** Several files of one package are as many builds, in the order in which they were named. A single one is in each. */
async function buildsAmong(files: string[], nameOf: (file: string) => Promise<string>): Promise<string[][]> {
  const byName = new Map<string, string[]>();
  for (const file of files) {
    const name = files.length > 1 ? await nameOf(file) : '';
    byName.set(name, [...(byName.get(name) ?? []), file]);
  }
  const lists = [...byName.values()];
  const length = Math.max(...lists.map((list) => list.length));
  return Array.from({ length }, (_, place) =>
    lists.flatMap((list) => (list.length === 1 ? list : (list[place] ?? []))),
  );
}

async function checkPackages(
  context: Context,
  given: Map<string, Ecosystem>,
  words: string[],
  terms: Terms,
): Promise<[Target[], Build[]]> {
  const filesFor = ({ type }: Triplet): string[] =>
    [...given.keys()].filter((file) => given.get(file) === ecosystemOf(type));
  const all = (await chooseTriplets(words, context.config)).map(({ triplet }) => triplet);
  const triplets = words.length > 0 ? all : all.filter((triplet) => filesFor(triplet).length > 0);
  if (!triplets.some((triplet) => filesFor(triplet).length > 0)) {
    const [[file, { distributions }]] = [...given] as [[string, Ecosystem]];
    throw usageError(
      `${file} cannot be installed on ${tripletName(all[0]!)}`,
      `Name a triplet of ${Object.keys(distributions).join(', ')}.`,
    );
  }
  const builds = new Map<string, Build>();
  const one = (session: Session, triplet: Triplet): Promise<Target> => {
    const [name, files, family] = [tripletName(triplet), filesFor(triplet), ecosystemOf(triplet.type)];
    const plain = { triplet: name, packages: [], steps: [] };
    if (files.length === 0)
      return Promise.resolve({
        ...plain,
        status: 'skipped',
        checks: untried('none of the packages is of its kind', 'skipped'),
      });
    const options = { identity: resolve(files[0]!), afresh: context.args.flag('no-cache') };
    return onBase(session, triplet, options, async (steps, root): Promise<Target> => {
      const nameOf = async (file: string): Promise<string> => {
        const { Reading } = await import('../../check/subject.ts');
        return (await new Reading(steps, root, await family.trying(), await family.handover()).factsOf(file)).name;
      };
      const tried: Target[] = [];
      for (const some of await buildsAmong(files, nameOf)) {
        const [checks, label] = [await checkFiles(steps, root, some, terms), some.join(' ')];
        if (!builds.has(label)) builds.set(label, { name: label, family, files: some, serves: [] });
        if (passes(checks)) builds.get(label)!.serves.push(name);
        tried.push({
          ...plain,
          status: '',
          packages: some.map((file) => resolve(file)),
          steps: steps.journal.reports(),
          checks,
        });
      }
      return (
        tried.find(({ checks }) => passes(checks)) ??
        tried.find(({ checks }) => checks[0]!.status !== 'failed') ??
        tried[0]!
      );
    }).catch((error: unknown) => ({ ...plain, ...failed(error), checks: [] }));
  };
  const limit = pLimit(Number(context.args.value('jobs')) || 1);
  const targets = await withSharing(context, 'eager', (session) =>
    allEnded(
      session,
      triplets.map((triplet) => limit(() => one(session, triplet))),
    ),
  );
  return [targets, [...builds.values()]];
}

/** Tries each triplet's packages on the others of its family and architecture. */
async function tryElsewhere(context: Context, builds: (Build & { terms: Terms })[]): Promise<void> {
  const quiet = {
    ...(await context.session()),
    emit: (event: Parameters<Context['emit']>[0]) => void (event.type.startsWith('step') || context.emit(event)),
  };
  for (const build of builds.filter(({ serves }) => serves.length > 0))
    for (const other of builds.filter((one) => one !== build && one.family === build.family)) {
      const [own, triplet] = [build, other].map(({ name }) => parseTriplet([name])) as [Triplet, Triplet];
      if (
        own.architecture !== triplet.architecture &&
        !build.files.every((file) => /[-_.](all|noarch|any)\./.test(basename(file)))
      )
        continue;
      const terms: Terms = { ...other.terms, from: undefined, only: ['install', 'run', 'services'] };
      if (passes(await onBase(quiet, triplet, {}, (steps, root) => checkFiles(steps, root, build.files, terms))))
        build.serves.push(other.name);
    }
}

async function checkFolder(context: Context, terms: Terms, isTag: boolean): Promise<[Target[], Build[]]> {
  const { checkProject } = await import('../../pipeline/check.ts');
  const builds = new Map<string, Build & { terms: Terms }>();
  const reports = await forEachTriplet(context, context.args.words, { pulls: 'eager' }, async (one) => {
    const [{ triplet }, { checks, ...made }] = [
      one.platform,
      await checkProject(one, terms, { isTag, delivers: !!context.args.value('output') }),
    ];
    const name = tripletName(triplet);
    builds.set(name, { ...made, name, family: ecosystemOf(triplet.type), serves: passes(checks) ? [name] : [] });
    return { status: '', packages: made.files, ...{ checks } };
  });
  const inOrder = reports.flatMap(({ triplet }) => builds.get(triplet) ?? []);
  await tryElsewhere(context, inOrder);
  return [reports.map((report) => ({ checks: [], ...report })), inOrder];
}

export async function run(context: Context): Promise<Result> {
  const { args } = context;
  const [label, junit] = [args.value('from'), args.value('junit')];
  const terms: Terms = {
    commands: args.values('test-command'),
    timeoutMs: args.parsed('timeout', parseDuration) || undefined,
    from: label === undefined ? undefined : { label },
  };
  const given = new Map<string, Ecosystem>();
  for (const word of args.words) {
    const family = await familyOf(word);
    if (family) given.set(word, family);
  }
  const isTag = label !== undefined && !stat(label) && !/^(https?|file):\/\//.test(label);
  if (isTag && given.size > 0)
    throw usageError(
      `--from: ${label} does not exist`,
      "Name a package, a folder or an address. A tag needs the project's folder.",
    );
  if (isTag) (await import('../../pipeline/tagged.ts')).findTag(new Project(args.words[0]!), label);
  if (label && stat(label)?.isFile() && !(await familyOf(label)))
    throw usageError(`--from: ${label} is no package`, 'Name a .deb, an .rpm or an Arch package.');
  if (junit) fs.mkdirSync(dirname(junit), { recursive: true });

  const [found, builds] =
    given.size > 0
      ? await checkPackages(
          context,
          given,
          args.words.filter((word) => !given.has(word)),
          terms,
        )
      : await checkFolder(context, terms, isTag);
  const targets = found.map((target) => {
    const checks = target.error ? untried(`it cannot be checked: ${target.error.message}`, 'failed') : target.checks;
    const steps = [
      ...target.steps,
      ...target.checks.map(({ name, cached, ms }) => ({ name, key: null, digest: null, cached, ms })),
    ];
    return { ...target, status: target.status || (passes(checks) ? 'passed' : 'failed'), steps, checks };
  });
  const fewest = fewestBuilds(builds.map(({ serves }) => serves)).map((place) => builds[place]!);
  const served = new Set(fewest.flatMap(({ serves }) => serves)).size;
  const cover = [
    '',
    `${count(fewest.length, 'build')} ${fewest.length === 1 ? 'covers' : 'cover'} ${served === targets.length ? 'all' : `${served} of the`} ${targets.length} triplets:`,
    ...fewest.map(({ name, serves }) => `  ${name}: ${serves.join(', ')}`),
  ];
  if (junit) fs.writeFileSync(junit, junitOf(targets));
  const result = targetsResult(targets, [
    ...tableOf(targets),
    ...(targets.length > 1 && served > 0 && (given.size > 0 || fewest.length < served) ? cover : []),
  ]);
  return {
    ...result,
    json: { targets, cover: fewest.map(({ name, serves }) => ({ build: name, triplets: serves })) },
    exitCode: result.failures!.length === 0 && targets.some(({ status }) => status === 'failed') ? 1 : undefined,
  };
}
