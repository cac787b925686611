/** Turns any plan into that of a cross build, by Debian's conventions for those. */
import type { Job } from '../../../../layers/sandbox/job.ts';
import { NO_EMULATION } from '../../../contracts/cross.ts';
import type { Action, Description, Plan } from '../../../contracts/format.ts';
import { partsOf, type Need, type NeedKind } from '../../../contracts/need.ts';
import { script } from '../../../contracts/script.ts';
import { sortedSet } from '../../../text/words.ts';
import type { Triplet } from '../../../triplet.ts';
import { forRoot, forTarget } from '../apt/cross.ts';
import { buildContext, debianEnv } from '../syntax/control-file.ts';
import packing from './cross-packing.sh';
import cross from './cross.sh';

/** What the names of an architecture's compilers start with. */
const GNU_TYPES: Record<string, string> = {
  amd64: 'x86_64-linux-gnu',
  i386: 'i686-linux-gnu',
  arm64: 'aarch64-linux-gnu',
  armhf: 'arm-linux-gnueabihf',
  armel: 'arm-linux-gnueabi',
  ppc64el: 'powerpc64le-linux-gnu',
  riscv64: 'riscv64-linux-gnu',
  s390x: 's390x-linux-gnu',
  mips64el: 'mips64el-linux-gnuabi64',
  mipsel: 'mipsel-linux-gnu',
  loong64: 'loongarch64-linux-gnu',
};

const libraryFolder = ({ architecture }: Triplet): string => GNU_TYPES[architecture]!.replace('i686', 'i386');

/** What is compiled in or linked. The other kinds run during the build. */
const OF_TARGET: NeedKind[] = ['header', 'library', 'pkgconfig', 'cmake'];

function environment(triplet: Triplet): Record<string, string> {
  const options = debianEnv().DEB_BUILD_OPTIONS?.split(' ') ?? [];
  return {
    ...NO_EMULATION,
    MPLAYER_CROSS: GNU_TYPES[triplet.architecture]!,
    MPLAYER_CROSS_FOLDER: libraryFolder(triplet),
    DEB_BUILD_OPTIONS: sortedSet([...options, 'nocheck']).join(' '),
    DEB_BUILD_PROFILES: buildContext(triplet).profiles.join(' '),
    // The answers that configure would have to run a program for.
    CONFIG_SITE: `/etc/dpkg-cross/cross-config.${triplet.architecture}`,
  };
}

function crossDescription(description: Description, triplet: Triplet): Description {
  const { dependencies, search, build, package: wrap } = description;
  const crossJob = <Given extends Pick<Job, 'script' | 'env'>>(job: Given, ...more: string[]): Given => ({
    ...job,
    script: script({ TARGET: triplet.architecture }, cross, ...more) + job.script,
    env: { ...job.env, ...environment(triplet) },
  });
  const target = libraryFolder(triplet);
  const crossPacking = ({ job, completion, ...action }: Action): Action => ({
    ...action,
    job: crossJob(job, packing),
    completion: completion && {
      ...completion,
      inputs: [completion.inputs, target],
      run: (root, built) => completion.run(root, built, target),
    },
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
    package: typeof wrap === 'function' ? (depends) => crossPacking(wrap(depends)) : wrap && crossPacking(wrap),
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
