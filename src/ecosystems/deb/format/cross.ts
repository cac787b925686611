/** Turns any plan into that of a cross build, by Debian's conventions for those. */
import type { Job } from '../../../../layers/sandbox/job.ts';
import { NO_EMULATION } from '../../../contracts/cross.ts';
import type { Description, Plan } from '../../../contracts/format.ts';
import { partsOf, type Need, type NeedKind } from '../../../contracts/need.ts';
import { script } from '../../../contracts/script.ts';
import { sortedSet } from '../../../text/words.ts';
import type { Triplet } from '../../../triplet.ts';
import { forRoot, forTarget } from '../apt/cross.ts';
import { buildContext, debianEnv } from '../syntax/control-file.ts';
import { GNU_TYPES, multiarchOf } from './debian-folder.ts';

/** Starts each job. Debian's tools then work for the architecture TARGET. */
const CROSS = 'target_variables=$(dpkg-architecture "-a$TARGET" --print-set)\neval "$target_variables"\n';

const BINUTILS = `mkdir /tmp/binutils
for name in strip objcopy objdump; do ln -s "/usr/bin/$TYPE-$name" /tmp/binutils/$name; done
PATH=/tmp/binutils:$PATH
`;

/** What is compiled in or linked. The other kinds run during the build. */
const OF_TARGET: NeedKind[] = ['header', 'library', 'pkgconfig', 'cmake'];

function environment(triplet: Triplet): Record<string, string> {
  const options = debianEnv().DEB_BUILD_OPTIONS?.split(' ') ?? [];
  return {
    ...NO_EMULATION,
    MPLAYER_CROSS: GNU_TYPES[triplet.architecture]!,
    MPLAYER_CROSS_FOLDER: multiarchOf(triplet),
    DEB_BUILD_OPTIONS: sortedSet([...options, 'nocheck']).join(' '),
    DEB_BUILD_PROFILES: buildContext(triplet).profiles.join(' '),
    // The answers that configure would have to run a program for.
    CONFIG_SITE: `/etc/dpkg-cross/cross-config.${triplet.architecture}`,
  };
}

/** The package step reads and strips the target's programs. */
export function crossPacking(job: Job, { architecture }: Triplet): Job {
  return {
    ...job,
    script: script({ TARGET: architecture, TYPE: GNU_TYPES[architecture]! }, CROSS, BINUTILS) + job.script,
    env: NO_EMULATION,
  };
}

function crossDescription(description: Description, triplet: Triplet): Description {
  const { dependencies, search, build } = description;
  const crossJob = <Given extends Pick<Job, 'script' | 'env'>>(job: Given): Given => ({
    ...job,
    script: script({ TARGET: triplet.architecture }, CROSS) + job.script,
    env: { ...job.env, ...environment(triplet) },
  });
  const packageFor = (need: Need, name: string): string =>
    OF_TARGET.includes(partsOf(need)[0]) ? forTarget(name) : name;
  return {
    ...description,
    dependencies: {
      required: dependencies.required.map((one) => ({ ...one, text: forTarget(one.text) })),
      // The run-time dependencies are left out: nothing could run them.
      conflicts: dependencies.conflicts?.map(forRoot),
    },
    search: search && { ...search, packageFor },
    build: { ...build, job: crossJob(build.job), setting: build.setting && crossJob(build.setting) },
  };
}

export function crossPlan(plan: Plan, triplet: Triplet): Plan {
  // The compilers bring libraries of their own, but dpkg-shlibdeps must find those that the packages will depend on.
  const libraries = ['libc-dev', 'libstdc++-dev'].map(forTarget);
  return {
    ...plan,
    toolchain: [...plan.toolchain, `crossbuild-essential-${triplet.architecture}`, ...libraries],
    ruleTools: plan.ruleTools.map((one) => ({ ...one, text: forRoot(one.text) })),
    async describe(inspector) {
      inspector.notice(`cross-building on ${triplet.builtOn}, without tests and without the run-time dependencies`);
      return crossDescription(await plan.describe(inspector), triplet);
    },
  };
}
