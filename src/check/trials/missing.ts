/** Finds the package that a broken probe lacks, and confirms it by trying. */
import { toBytes } from '../../../layers/tree/entry.ts';
import { expectedError } from '../../../store/error.ts';
import { needsOf, type Need, type NeedKind } from '../../contracts/need.ts';
import { fileIndexOf } from '../../roots/file-index.ts';
import { ownersIn } from '../../roots/path-owners.ts';
import type { Probe } from './probes.ts';
import { probe, type Probed } from './probing.ts';
import type { Testbed } from './testbed.ts';
import { Failed } from './verdict.ts';

/** One lack often hides the next. */
const MOST_ROUNDS = 4;
const MOST_CANDIDATES = 4;

const SIGNS: [NeedKind, RegExp][] = [
  ['soname', /shared libraries: ([^\s:]+)|(lib[^\s:]{1,200}): cannot open shared object|^\s(\S+) => not found/gm],
  ['python', /No module named '(\w+)/g],
  ['typelib', /Namespace (\w+) not available/g],
  ['schema', /Settings schema '([\w.-]+)'/g],
  ['perl', /need to install the (\S+) module/g],
  [
    'command',
    /(?<![\w.+-])([\w.+-]+): (?:command not found|not found$|bad interpreter)|env: ['‘]?([\w.+-]+)['’]?: No such/gm,
  ],
];

export function needsShownBy(said: string): Need[] {
  return SIGNS.flatMap(([kind, sign]) =>
    needsOf(
      kind,
      [...said.matchAll(sign)].map((match) => match.slice(1).find(Boolean)!),
    ),
  );
}

/** What programs look for in passing. */
const IN_PASSING =
  /^(proc|sys|dev|run|tmp|root|home)\/|\/(locale|locale-langpack|gconv|glibc-hwcaps|__pycache__)\/|\/ld\.so\.|\/locale-archive$/;

/** The paths that strace saw a program look for in vain and never find elsewhere, the last first. */
export function soughtIn(trace: string): string[] {
  const calls = [...trace.matchAll(/^[^"\n]*"\/([^"\\\n]+)".* = (-1 ENOENT|\d)/gm)];
  const nameOf = (path: string): string => path.replace(/.*\//, '');
  const found = new Set(calls.flatMap(([, path, result]) => (result!.startsWith('-') ? [] : nameOf(path!))));
  const paths = calls.map(([, path]) => path!).filter((path) => !found.has(nameOf(path)) && !IN_PASSING.test(path));
  return [...new Set(paths.reverse())];
}

export interface Cure {
  packages: string[];
  /** What each has. */
  lacked: string[];
}

class Search {
  constructor(
    private readonly testbed: Testbed,
    private readonly probe: Probe,
  ) {}

  /** The probe, with more packages. Those on trial are installed again, as their layer would hide what shares a new folder. */
  async tryWith(names: string[], traces = false): Promise<Probed | undefined> {
    const { testbed } = this;
    const ready = await testbed.ready();
    const root = await testbed.withPackages(ready.root, [...names, ...(traces ? ['strace'] : [])]);
    if (!root) return undefined;
    try {
      const { stack } = await testbed.put(await testbed.stackOf(root), ready, 'Installing');
      return (await probe(testbed, stack, [this.probe], traces)).all[0];
    } catch (error) {
      if (error instanceof Failed) return undefined;
      throw error;
    }
  }

  async *candidates(said: string, names: string[]): AsyncGenerator<[name: string, lacked: string]> {
    const { testbed } = this;
    for (const need of needsShownBy(said)) {
      const choice = (await fileIndexOf(testbed.site.steps, testbed.site.base))(need, true);
      if (choice) yield [choice.package, need];
    }
    const table = await testbed.owners();
    const named = [...said.matchAll(/\/((?:usr|etc|var)\/[\w.+/-]*\w)/g)].map(([, path]) => path!);
    const system = testbed.treeOf([], (await testbed.installed()).stack);
    const ownersOf = function* (paths: string[]): Generator<[string, string]> {
      for (const path of paths.filter((one) => !system.resolve(toBytes(one))))
        for (const name of ownersIn(table, toBytes(path)).sort((a, b) => a.length - b.length)) yield [name, `/${path}`];
    };
    yield* ownersOf(named);
    // A script's interpreter is opened by the kernel.
    const script = system.resolve(this.probe.words[0]!)?.node.content?.start;
    yield* ownersOf(/^#! *\/(\S+)/.exec(script ?? '')?.slice(1) ?? []);
    yield* ownersOf(soughtIn((await this.tryWith(names, true))?.trace ?? ''));
  }

  async cure(said: string, so: Cure): Promise<Cure | undefined> {
    const tried = new Set([...so.packages, ...this.testbed.subjects.map(({ name }) => name)]);
    let left = MOST_CANDIDATES;
    for await (const [name, lacked] of this.candidates(said, so.packages)) {
      if (tried.has(name)) continue;
      if (left-- === 0) break;
      tried.add(name);
      const cure = { packages: [...so.packages, name], lacked: [...so.lacked, lacked] };
      const again = await this.tryWith(cure.packages);
      if (again && !again.fault) return cure;
      const now = again?.outcomes[0]!.said;
      if (now !== undefined && now !== said && cure.packages.length < MOST_ROUNDS) return this.cure(now, cure);
    }
    return undefined;
  }
}

/** A search that cannot be made finds nothing. The fault is reported all the same. */
export async function cureFor(testbed: Testbed, broken: Probe, said: string): Promise<Cure | undefined> {
  testbed.site.steps.activity(`looking for what ${broken.title} lacks`);
  return new Search(testbed, broken).cure(said, { packages: [], lacked: [] }).catch((error: unknown) => {
    if (!expectedError(error) || testbed.site.steps.session.signal.aborted) throw error;
    return undefined;
  });
}
