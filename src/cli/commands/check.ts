import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { usageError } from '../../../store/error.ts';
import { stat } from '../../../store/files.ts';
import { isAddress, type Terms } from '../../check/checking.ts';
import { fewestBuilds } from '../../check/cover.ts';
import { Project } from '../../project/project.ts';
import { parseDuration } from '../../text/units.ts';
import { count } from '../../text/words.ts';
import { passes, untried, type Build, type Findings, type Target } from '../check/builds.ts';
import { checkPackages, type Given } from '../check/packages.ts';
import { familyOf } from '../package-files.ts';
import { targetsResult } from '../projects.ts';
import { junitOf, tableOf } from '../report/checks.ts';
import type { Context, Result } from '../syntax/command.ts';

async function packagesAmong(words: string[]): Promise<Given> {
  const given: Given = new Map();
  for (const word of words) {
    const family = await familyOf(word);
    if (family) given.set(word, family);
  }
  return given;
}

/** Refuses a --from that leads nowhere, before anything is built. `folder` is the project's, if one is checked. */
async function namesTag(from: string, folder?: string): Promise<boolean> {
  if (stat(from)?.isFile() && !(await familyOf(from)))
    throw usageError(`--from: ${from} is no package`, 'Name a .deb, an .rpm or an Arch package.');
  if (stat(from) || isAddress(from)) return false;
  if (folder === undefined)
    throw usageError(
      `--from: ${from} does not exist`,
      "Name a package, a folder or an address. A tag needs the project's folder.",
    );
  (await import('../../pipeline/tagged.ts')).findTag(new Project(folder), from);
  return true;
}

async function check(context: Context, given: Given): Promise<Findings> {
  const { args } = context;
  const [label, junit] = [args.value('from'), args.value('junit')];
  const terms: Terms = {
    commands: args.values('test-command'),
    timeoutMs: args.parsed('timeout', parseDuration) || undefined,
    from: label === undefined ? undefined : { label },
  };
  const isTag = label !== undefined && (await namesTag(label, given.size > 0 ? undefined : args.words[0]));
  if (junit && stat(junit)?.isDirectory())
    throw usageError(`--junit: ${junit} is a folder`, `Name a file, such as ${join(junit, 'check.xml')}.`);
  if (junit) fs.mkdirSync(dirname(junit), { recursive: true });
  if (given.size > 0) return checkPackages(context, given, terms);
  return (await import('../check/folder.ts')).checkFolder(context, terms, isTag);
}

/** It gets a status and five checks, and its trials count among its steps. */
function completed(target: Target): Target {
  const checks = target.error ? untried(`it cannot be checked: ${target.error.message}`, 'failed') : target.checks;
  const trials = target.checks.map(({ name, cached, ms }) => ({ name, key: null, digest: null, cached, ms }));
  const status = target.status || (passes(checks) ? 'passed' : 'failed');
  return { ...target, status, steps: [...target.steps, ...trials], checks };
}

/** Of a folder's builds, it is worth saying only that fewer would do. */
function coverOf(fewest: Build[], triplets: number, isFolder: boolean): string[] {
  const served = new Set(fewest.flatMap(({ serves }) => serves)).size;
  if (triplets === 1 || served === 0 || (isFolder && fewest.length >= served)) return [];
  const which = `${served === triplets ? 'all' : `${served} of the`} ${triplets} triplets`;
  return [
    '',
    `${count(fewest.length, 'build')} ${fewest.length === 1 ? 'covers' : 'cover'} ${which}:`,
    ...fewest.map(({ name, serves }) => `  ${name}: ${serves.join(', ')}`),
  ];
}

export async function run(context: Context): Promise<Result> {
  const given = await packagesAmong(context.args.words);
  const { builds, ...found } = await check(context, given);
  const targets = found.targets.map(completed);
  const fewest = fewestBuilds(builds.map(({ serves }) => serves)).map((place) => builds[place]!);
  const junit = context.args.value('junit');
  if (junit) fs.writeFileSync(junit, junitOf(targets));
  const result = targetsResult(targets, [...tableOf(targets), ...coverOf(fewest, targets.length, given.size === 0)]);
  return {
    ...result,
    json: { targets, cover: fewest.map(({ name, serves }) => ({ build: name, triplets: serves })) },
    exitCode: result.failures!.length === 0 && targets.some(({ status }) => status === 'failed') ? 1 : undefined,
  };
}
