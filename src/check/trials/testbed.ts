/** Where the trials of some packages take place: a triplet's bare base, and what they do to copies of it. */
import fs from 'node:fs';
import { join } from 'node:path';
import { INPUTS, type Job } from '../../../layers/sandbox/job.ts';
import { runJob } from '../../../layers/sandbox/run-job.ts';
import { toText, type Bytes } from '../../../layers/tree/entry.ts';
import { readFromStack, type Stack } from '../../../layers/tree/stack.ts';
import { Log } from '../../../layers/work/log.ts';
import type { Work } from '../../../layers/work/work.ts';
import { hasCode } from '../../../store/error.ts';
import type { Handover } from '../../contracts/handover.ts';
import type { LocalPackage, Package } from '../../contracts/manager.ts';
import type { Request } from '../../contracts/request.ts';
import { script } from '../../contracts/script.ts';
import type { Trying } from '../../contracts/trying.ts';
import movable from '../../ecosystems/movable.sh';
import type { Steps } from '../../engine/steps.ts';
import { System, Tree, type Node } from '../../package/tree.ts';
import { stagePackages } from '../../roots/fetch-packages.ts';
import { inOrder, installTask } from '../../roots/install-task.ts';
import type { IndexedRoot } from '../../roots/package-index.ts';
import { ownerTableOf, type OwnerTable } from '../../roots/path-owners.ts';
import { requirementsOf } from '../../roots/request.ts';
import { Unmet, resolve } from '../../roots/resolve.ts';
import { layersOf, withLayer, type Root } from '../../roots/root.ts';
import type { Subject } from '../subject.ts';
import { Failed } from './verdict.ts';

/** Where a job writes what it has seen. */
const RESULT = `${INPUTS}/result`;

/** Has a folder for each set of packages that a job is given. */
const SETS = `${INPUTS}/sets`;

export interface Site {
  steps: Steps;
  base: IndexedRoot;
  trying: Trying;
  handover: Handover;
  /** More package files, each installed only where a dependency asks for it. */
  brought: LocalPackage[];
  /** The user's. Each is for `sh -c`. */
  commands: string[];
  /** The line that gives the packages a dependency, where the user writes it. */
  dependsLine(name: string): string;
  timeoutMs?: number;
}

/** A root with the dependencies of some packages, and what is then left to install. */
export interface Ready {
  root: Root;
  stack: Stack;
  /** All that the solver has chosen. */
  all: Package[];
  rest: Package[];
}

export interface Ran {
  status: number;
  log: Log;
  /** With the job's changes on top. */
  stack: Stack;
  read(name: string): string;
}

export function once<Value>(make: () => Promise<Value>): () => Promise<Value> {
  let made: Promise<Value> | undefined;
  return () => (made ??= make());
}

export class Testbed {
  readonly ready = once(() => this.prepare(this.site.base, this.subjects));
  readonly installed = once(async () => this.put((await this.ready()).stack, await this.ready(), 'Installing'));
  readonly owners = once((): Promise<OwnerTable> => ownerTableOf(this.site.steps, this.site.base));

  /** `subjects` can be installed together. */
  constructor(
    readonly site: Site,
    readonly subjects: Subject[],
    private readonly work: Work,
  ) {}

  /** The files of some packages, by where they land on the system. */
  treeOf(subjects: Subject[], stack: Stack): Tree {
    const nodes = new Map<Bytes, Node>();
    for (const node of subjects.flatMap((one) => one.nodes)) nodes.set(node.path, node);
    return new Tree(new System(stack), nodes.values());
  }

  /** A root with more packages. Unlike a build's, it keeps the keys and the databases that their scripts make. */
  private async add(root: Root, install: Package[]): Promise<Root> {
    if (install.length === 0) return root;
    const { steps } = this.site;
    const whole = { ...root, platform: { ...root.platform, manager: { ...root.platform.manager, volatile: [] } } };
    const task = installTask(steps, whole, 'test-install', layersOf(root), { install, remove: [] });
    return withLayer(root, await steps.aside().step({ ...task, kind: 'private' }));
  }

  private async solve(root: Root, request: Request): Promise<Package[]> {
    const { install } = inOrder((await resolve(this.site.steps, root, request)).change);
    for (const { sha256 } of install) this.site.steps.hold(sha256);
    return install;
  }

  /** What some of the distribution's packages would add, or nothing if they cannot be installed. */
  async offer(root: Root, names: string[], local: LocalPackage[] = []): Promise<Package[] | undefined> {
    return this.solve(root, { required: requirementsOf(names, 'the check'), local }).catch((error: unknown) => {
      if (error instanceof Unmet) return undefined;
      throw error;
    });
  }

  async withPackages(root: Root, names: string[]): Promise<Root | undefined> {
    const install = await this.offer(root, names);
    return install && this.add(root, install);
  }

  stackOf(root: Root): Promise<Stack> {
    return this.site.steps.bring(layersOf(root));
  }

  async prepare(below: Root, subjects: Subject[]): Promise<Ready> {
    const [{ steps, brought }, local] = [this.site, subjects.map((one) => one.local)];
    const all = await this.solve(below, { required: [], local })
      .catch((error: unknown) => {
        if (!(error instanceof Unmet) || brought.length === 0) throw error;
        return this.solve(below, { required: [], local: [...local, ...brought] });
      })
      .catch((error: unknown) => {
        if (!(error instanceof Unmet)) throw error;
        throw new Failed(
          `${steps.name} cannot meet the dependencies: ${error.local?.why ?? error.message}`,
          'Correct their names and versions, or build for this triplet.',
        );
      });
    const isOwn = ({ sha256 }: Package): boolean => local.some((one) => one.sha256 === sha256);
    // A dependency may need one of these in its turn.
    const root = await this.add(
      below,
      all.filter((one) => !isOwn(one)),
    ).catch((error: unknown) => {
      if (hasCode(error, 'install-failed')) return undefined;
      throw error;
    });
    return { root: root ?? below, stack: await this.stackOf(root ?? below), all, rest: root ? all.filter(isOwn) : all };
  }

  /** Runs a job that has the family's functions, and each of `sets` in a folder of SETS. */
  async run(stack: Stack, job: Job, sets: Record<string, Package[]> = {}, bounds = this.work.bounds): Promise<Ran> {
    const { steps, base, trying, timeoutMs } = this.site;
    const work = { ...this.work, bounds, log: new Log(steps.hooks('').onOutput) };
    const result = fs.mkdtempSync(join(work.folder, 'result'));
    fs.chmodSync(result, 0o777);
    const binds = [{ host: result, guest: RESULT, writable: true }];
    for (const [name, packages] of Object.entries(sets)) {
      const { folder } = await stagePackages(steps, base, work, packages);
      binds.push({ host: folder, guest: `${SETS}/${name}`, writable: false });
    }
    const whole = {
      ...job,
      script: script({ RESULT, SETS }, trying.functions.script, job.script),
      files: { ...trying.functions.files, ...job.files },
    };
    const { status, upper } = await runJob(work, whole, { stack, cpu: base.platform.cpu, binds, timeoutMs });
    const read = (name: string): string => readFromStack([{ path: result }], name)?.toString() ?? '';
    return { status, log: work.log, stack: [...stack, { path: upper }], read };
  }

  /** Throws when the package manager has failed, or has only printed that a script did. */
  require({ status, log }: Pick<Ran, 'status' | 'log'>, what: string, hint: string): void {
    const complaint = this.site.handover.scriptFailure?.exec(log.content().toString());
    if (complaint || status !== 0) throw new Failed(`${what} fails`, hint, { log, lines: complaintsIn(log) });
  }

  /** Installs what is left of a `Ready`, over any version that the stack has. */
  async put(stack: Stack, { rest }: Ready, what: string, subjects = this.subjects): Promise<Ran> {
    const paths = subjects.flatMap(({ nodes }) => nodes.filter(({ type }) => type !== 'directory'));
    const job = {
      script: `${movable}make_movable < "$FILES/paths"\nput "$SETS"/new/*`,
      files: { paths: paths.map(({ path }) => `/${toText(path)}\n`).join('') },
      privileged: true,
    };
    const ran = await this.run(stack, job, { new: rest });
    this.require(ran, what, this.remedyFor(ran.log.tail(200)));
    return ran;
  }

  private remedyFor(said: string): string {
    if (this.site.trying.clash.test(said))
      return 'Ship the file in one package. One that takes it over must say that it replaces the other.';
    if (/not been booted|Failed to connect to .{0,20}bus/.test(said))
      return 'Call systemctl only where /run/systemd/system exists. No systemd runs while an image is built.';
    return 'A maintainer script may use only what the package depends on, and must be able to run twice.';
  }
}

const PROGRESS =
  /^(Reading|Building|Get:|Selecting|Preparing|Unpacking|\(Reading|Processing trig|Need to|After this|The following|Suggested|Recommended|Solving|\d+ upgraded|Errors were|debconf: delaying|E: Sub-process|Verifying|loading|checking|resolving|looking|Total|Net |Packages \(|:: )/;

/** The end of a package manager's output, without its progress. */
function complaintsIn(log: Log): string[] {
  const lines = log.tail(200).split(/[\r\n]+/);
  return lines.filter((line) => line.trim() && !PROGRESS.test(line)).slice(-8);
}
