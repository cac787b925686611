/** A package file as data: what it says of itself, and its files. Its family's own tools read it, in a container. */
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { INPUTS, type Job } from '../../layers/sandbox/job.ts';
import { readFromStack } from '../../layers/tree/stack.ts';
import { recipeOf } from '../../layers/work/recipe.ts';
import type { Work } from '../../layers/work/work.ts';
import type { Digest } from '../../store/digest.ts';
import { UNPACKED, type Handover } from '../contracts/handover.ts';
import type { LocalPackage } from '../contracts/manager.ts';
import type { Trying } from '../contracts/trying.ts';
import { made } from '../engine/planned.ts';
import type { Steps } from '../engine/steps.ts';
import { nodesOf, type Node } from '../package/tree.ts';
import { digestOfHostFile } from '../roots/host-files.ts';
import { runIn } from '../roots/job.ts';
import { storeLocalPackage } from '../roots/request.ts';
import { layersOf, type Root } from '../roots/root.ts';
import { badInput } from '../text/read.ts';
import { entriesOf } from './unpack.ts';

/** No more of a package's description is read. */
const MAX_FACTS = 16 << 20;

export interface Facts extends Record<'name' | 'version' | 'architecture' | 'source', string> {
  /** By kind, such as `depends`. */
  relations: Record<string, string[]>;
  conffiles: string[];
  scripts: Record<string, string>;
}

export interface Subject extends Facts {
  local: LocalPackage;
  nodes: Node[];
}

export function parseFacts(text: string): Facts {
  const facts: Facts = {
    name: '',
    version: '',
    architecture: '',
    source: '',
    relations: {},
    conffiles: [],
    scripts: {},
  };
  for (const line of text.slice(0, MAX_FACTS).split('\n')) {
    const [, field, value = '', kind = '', rest = ''] = /^(\w+) (([\w-]*) ?(.*))/.exec(line) ?? [];
    if (field === 'name' || field === 'version' || field === 'architecture' || field === 'source')
      facts[field] ||= value;
    else if (field === 'conffile') facts.conffiles.push(value);
    else if (field === 'script') facts.scripts[kind] = Buffer.from(rest, 'base64').toString();
    else if (field === 'relation' && !(kind in {}))
      for (const item of rest.split(',').filter((one) => one.trim())) (facts.relations[kind] ??= []).push(item.trim());
  }
  return facts;
}

/** The names in some of a package's relations. */
export const namesIn = ({ relations }: Facts, ...kinds: string[]): string[] =>
  kinds
    .flatMap((kind) => relations[kind] ?? [])
    .flatMap((text) => text.split('|').map((one) => one.trim().split(/[ :<>=]/)[0]!));

/** Reads the packages of one family, in a root that has its tools. */
export class Reading {
  constructor(
    private readonly steps: Steps,
    private readonly root: Root,
    private readonly trying: Trying,
    private readonly handover: Handover,
  ) {}

  digestOf(file: string): Digest {
    return digestOfHostFile(this.steps, file);
  }

  private jobOf(unpacks: boolean): Job {
    const { functions, example } = this.trying;
    const args = [`${INPUTS}/given/${example}`];
    const unpacking = unpacks ? this.handover.unpackJob(args[0]!)!.script : '';
    return { ...functions, script: `${functions.script}\nfacts_of "$1" > ${UNPACKED}/facts\n${unpacking}`, args };
  }

  /** Returns the folder that the job has filled. */
  private async read(work: Work, job: Job, file: string, label: string): Promise<string> {
    const folder = fs.mkdtempSync(join(work.folder, 'unpacked'));
    const binds = [
      { host: fs.realpathSync(file), guest: job.args![0]! },
      { host: folder, guest: UNPACKED, writable: true },
    ];
    const { status } = await runIn(this.steps, work, this.root, job, { binds });
    if (status === 0 && factsIn(folder).name) return folder;
    const cause = work.log.tail(1).replaceAll(job.args![0]!, basename(label));
    throw badInput(label, undefined, `it cannot be read as a package: ${cause}`, 'Check that the file is whole.');
  }

  factsOf(file: string): Promise<Facts> {
    const [job, stack] = [this.jobOf(false), layersOf(this.root)];
    return this.steps.memo({
      recipe: recipeOf('facts', stack, { job, file: this.digestOf(file) }),
      reads: stack,
      answer: async (work) => factsIn(await this.read(work, job, file, file)),
    });
  }

  /** `file` is where it lies, if not in the store. */
  async open(given: LocalPackage | string): Promise<Subject> {
    const { steps } = this;
    const local = typeof given === 'string' ? storeLocalPackage(steps.store, basename(given), given) : given;
    const [job, stack] = [this.jobOf(true), layersOf(this.root)];
    steps.hold(local.sha256);
    const layer = made(
      await steps
        .aside()
        .step({
          role: 'test-install',
          kind: 'private',
          recipe: recipeOf('unpack', stack, { job, file: local.sha256 }),
          reads: stack,
          make: async (work) => ({
            tree: await this.read(
              work,
              job,
              steps.store.blobPath(local.sha256),
              typeof given === 'string' ? given : local.name,
            ),
            epoch: 0,
          }),
        }),
    );
    const nodes = nodesOf(layer.path, await entriesOf(steps, layer))
      .filter(({ path }) => path.startsWith('files/'))
      .map((node) => ({ ...node, path: node.path.slice('files/'.length) }))
      .filter(({ path }) => !this.trying.aside.test(path));
    return { ...factsIn(layer.path), local, nodes };
  }
}

const factsIn = (path: string): Facts => parseFacts(readFromStack([{ path }], 'facts')?.toString() ?? '');
