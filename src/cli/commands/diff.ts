import { resolve } from 'node:path';
import { MplayerError } from '../../../store/error.ts';
import { stat } from '../../../store/files.ts';
import { diffPackages, type Difference, type PackageDifference } from '../../check/diff.ts';
import { Reading, type Subject } from '../../check/subject.ts';
import { packagesIn } from '../../check/trials/earlier.ts';
import { ECOSYSTEMS, ecosystemOf, toolsRoot } from '../../ecosystems/index.ts';
import { chooseTriplets } from '../../pipeline/planned-project.ts';
import { addTools } from '../../roots/base.ts';
import { formatSize } from '../../text/units.ts';
import { count } from '../../text/words.ts';
import { familyOf, onBase } from '../package-files.ts';
import type { Context, Result } from '../syntax/command.ts';

/** A package file, or a folder with one release. */
async function open(context: Context, path: string): Promise<Subject[]> {
  const [session, own] = [await context.session(), await familyOf(path)];
  const subjects: Subject[] = [];
  for (const family of ECOSYSTEMS) {
    const [trying, handover] = [await family.trying(), await family.handover()];
    const files = stat(path)?.isDirectory() ? packagesIn(path, trying.ending) : own === family ? [path] : [];
    if (files.length === 0) continue;
    // Any base of the family will do, and else the tools root, which reads every kind.
    const usual = await chooseTriplets([], context.config).catch(() => []);
    const [fitting, tools] = [
      usual.find(({ triplet }) => ecosystemOf(triplet.type) === family),
      await toolsRoot(context.config),
    ];
    const triplet = fitting?.triplet ?? tools.triplet;
    await onBase(session, triplet, {}, async (steps, base) => {
      const manager = { ...base.platform.manager, usesTools: true };
      const root =
        ecosystemOf(triplet.type) === family
          ? base
          : (await addTools(steps, { ...base, platform: { ...base.platform, manager } })).tools!;
      for (const file of files) subjects.push(await new Reading(steps, root, trying, handover).open(file));
    });
  }
  const twice = subjects.find((one) => subjects.some((other) => other !== one && other.name === one.name));
  if (subjects.length > 0 && !twice) return subjects;
  const cause = twice
    ? `has ${twice.name} more than once`
    : stat(path)
      ? 'is no package, and holds none'
      : 'does not exist';
  throw new MplayerError('no-package', `${resolve(path)} ${cause}`, {
    hint: "Name a package file, or a folder with one release's.",
    usage: true,
  });
}

const SIGNS = { added: '+', removed: '-', changed: '~' };

const TITLES: Record<Difference['kind'], string> = {
  package: 'package',
  relation: 'relations',
  script: 'scripts',
  conffile: 'configuration files',
  soname: 'sonames',
  symbol: 'symbols',
  file: 'files',
};

function linesOf({ change, name, how = {}, library }: Difference): string[] {
  const { text, content, size, ...others } = how;
  const aspects = [
    ...Object.entries(others).map(([aspect, [was, is]]) => `${aspect} ${was || 'none'} -> ${is || 'none'}`),
    ...(size
      ? [
          `size ${size.map((bytes) => (Number(bytes) < 1 << 20 ? `${bytes} B` : formatSize(Number(bytes)))).join(' -> ')}`,
        ]
      : content
        ? ['content']
        : []),
  ];
  const [was = [], is = []] = text?.map((one) => String(one).split('\n')) ?? [];
  return [
    `    ${SIGNS[change]} ${name}${library ? ` of ${library}` : ''}${aspects.length > 0 ? `: ${aspects.join(', ')}` : ''}`,
    ...was.filter((line) => !is.includes(line)).map((line) => `      - ${line}`),
    ...is.filter((line) => !was.includes(line)).map((line) => `      + ${line}`),
  ];
}

function textOf({ name, from, to, differences }: PackageDifference): string[] {
  const parts = Object.entries(TITLES).flatMap(([kind, title]) => {
    const some = differences.filter((one) => one.kind === kind && (kind !== 'package' || (from && to)));
    return some.length > 0 ? [`  ${title}`, ...some.flatMap(linesOf)] : [];
  });
  return [
    `${name} ${from ?? '(new)'} -> ${to ?? '(gone)'}: ${differences.length > 0 ? count(differences.length, 'difference') : 'the same'}`,
    ...parts,
  ];
}

export async function run(context: Context): Promise<Result> {
  const [old, now] = context.args.words as [string, string];
  const packages = diffPackages(await open(context, old), await open(context, now));
  return { json: { packages }, text: packages.flatMap(textOf) };
}
