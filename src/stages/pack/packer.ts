/** Runs the passes and the renderer on a build's files, and the package step's job. A cached build never loads this. */
import fs from 'node:fs';
import { join } from 'node:path';
import { decodeContent, type Job } from '../../../layers/sandbox/job.ts';
import { toBytes } from '../../../layers/tree/entry.ts';
import { readFromStack } from '../../../layers/tree/stack.ts';
import { keyOf, recipeOf } from '../../../layers/work/recipe.ts';
import type { Made } from '../../../layers/work/seal.ts';
import type { Work } from '../../../layers/work/work.ts';
import { digestOf } from '../../../store/digest.ts';
import { MplayerError } from '../../../store/error.ts';
import { RECURRING } from '../../contracts/script.ts';
import { made, type Planned } from '../../engine/planned.ts';
import type { Changed } from '../../events.ts';
import { contentsOf } from '../../package/arrange.ts';
import { claimsOf, groupsOf, packagesIn, type Claims } from '../../package/further.ts';
import type { Lack } from '../../package/lacks.ts';
import { OWN_VERSION } from '../../package/model.ts';
import type { Arranged, Blueprint, Builder, Depends, Rendered, Renderer, Takeover } from '../../package/model.ts';
import { runPasses, type Passed } from '../../package/passes/index.ts';
import { withMetadata } from '../../package/python-metadata.ts';
import { System, Tree, type Node } from '../../package/tree.ts';
import { runIn } from '../../roots/job.ts';
import type { IndexedRoot } from '../../roots/package-index.ts';
import { ownerTableOf, ownersIn } from '../../roots/path-owners.ts';
import { installedBy, layersOf, type Root } from '../../roots/root.ts';
import { declaredWants } from '../../rules/run-time/declared.ts';
import { actionFailed, takeOutput, warningsIn, withEpoch } from '../action.ts';
import { wantsOfTree } from '../dependencies/run-time-wants.ts';
import { nameIn } from '../dependencies/runtime.ts';
import type { Run } from '../run.ts';
import { layOverDated } from '../source/release/redate.ts';
import { nodesIn } from './files.ts';
import { abiFor } from './interpreters.ts';
import { withSiblings } from './siblings.ts';
import { kinOf } from './takeovers.ts';

const MAX_RECURRING = 1 << 20;

const INSTALLED = 'install_root/';

/** No package holds these: the build's notes, and control files. */
const ASIDE = /^install_root\/(\.mplayer|DEBIAN)(\/|$)/;

/** A package that has the same Perl module or gem is of the same project or a rival of it, whatever its name. */
const MODULE = /\/perl5\/.*\.pm$|\/specifications\/[^/]+\.gemspec$/;

interface Given {
  root: Root;
  project: Blueprint;
  renderer: Renderer;
  built: Planned;
  picked?: Planned;
  source: Planned;
}

/** The job as a key has it: with its files' digests. */
function summed(job: Job): Job {
  const files = Object.entries(job.files ?? {}).map(([name, content]) => [name, digestOf(decodeContent(content))]);
  return { ...job, files: Object.fromEntries(files) as Job['files'] };
}

export class Packer {
  private readonly installed: Node[];
  private readonly project: Blueprint;
  private readonly passed: Passed;
  private readonly claims: Claims;
  /** A script beside setup.py has made the packages itself. */
  readonly isFinished: boolean;
  private arrangement?: Arranged;
  private rendered?: Rendered;

  constructor(
    private readonly run: Run,
    private readonly given: Given,
  ) {
    const { root, renderer, picked } = given;
    const [{ store }, built] = [run.steps, made(given.built)];
    this.installed = nodesIn(store, built).filter(({ path }) => path.startsWith(INSTALLED));
    this.isFinished = this.installed.some(({ path }) => path === `${INSTALLED}.mplayer/finished`);
    const project =
      given.project.origin === 'python' ? withMetadata(given.project, this.installed, this.isFinished) : given.project;
    this.project = project;

    const target = renderer.targetOf?.(project.triplet);
    const system = new System(layersOf(root).map(made), [built], target, project.accounts);
    const own = this.installed.filter(({ path }) => !ASIDE.test(path));
    const tree = new Tree(
      system,
      own.map((origin) => ({ ...origin, path: origin.path.slice(INSTALLED.length), origin })),
    );
    const texts = Object.keys(project.documents).map((name) => [
      name,
      readFromStack([made(given.source)], `project/${name}`)!.toString('latin1'),
    ]);
    const context = {
      project,
      renderer,
      name: toBytes(renderer.nameOf(project)),
      picked: new Tree(new System([]), picked ? nodesIn(store, made(picked)) : []),
      notes: this.installed.filter(({ path }) => path.startsWith(`${INSTALLED}.mplayer/`)),
      documents: Object.fromEntries(texts) as Record<string, string>,
    };
    this.passed = this.isFinished ? { tree, changes: [], warnings: [], lacks: [] } : runPasses(tree, context);
    this.claims = claimsOf(this.passed.tree, project.further);
  }

  /** Those of each further package, and then the others'. What another package of the project has is not among them. */
  wants(): ReturnType<typeof wantsOfTree>[] {
    const noted = this.installed.find(({ path }) => path === `${INSTALLED}.mplayer/needs`)?.content?.text ?? '';
    const declared = declaredWants(noted);
    const all = wantsOfTree(this.passed.tree, declared);
    if (this.project.further.length === 0) return [all];
    const groups = groupsOf(this.parted(this.project.depends));
    return groups.map(({ tree }, place) => {
      const lists = Object.entries(wantsOfTree(tree, place === groups.length - 1 ? declared : [])).map(
        ([kind, wants]) => [
          kind,
          wants.filter(({ need }) => all[kind as keyof typeof all].some((one) => one.need === need)),
        ],
      );
      return Object.fromEntries(lists) as typeof all;
    });
  }

  /** A package that a relation names is left as the project has it. Only now is a Python project's name known. */
  async takeovers(root: IndexedRoot, depends: Depends): Promise<Takeover[]> {
    const kin = this.isFinished ? [] : await kinOf(this.run.steps, root, this.project.about.name);
    const modules = this.tree.matching(MODULE);
    if (kin.length + modules.length === 0) return [];
    const { tree, packages } = this.parted(depends);
    const relations = [this.project, ...this.project.further].flatMap((one) => Object.values(one.relations).flat());
    const named = packages
      .flatMap((one) => [one.name, ...one.depends])
      .concat(relations)
      .map(nameIn);
    if (modules.length === 0 && kin.every((name) => named.includes(name))) return [];
    const table = await ownerTableOf(this.run.steps, root);
    const all = new Set([...kin, ...modules.flatMap(({ path }) => ownersIn(table, path))]);
    const others = [...all].filter((name) => !named.includes(name));
    return contentsOf(tree.nodes, packages).flatMap((nodes, place) => {
      const owners = nodes.filter(({ type }) => type !== 'directory').flatMap(({ path }) => ownersIn(table, path));
      return others.filter((name) => owners.includes(name)).map((of) => ({ by: packages[place]!.name, of }));
    });
  }

  private parted(found: Depends): Arranged {
    const [{ tree }, { renderer, root }] = [this.passed, this.given];
    const abi = this.project.origin === 'file' ? [] : abiFor(tree, this.run.format.modules, installedBy(root));
    const depends = { ...found, main: [...found.main.filter((text) => !abi.map(nameIn).includes(text)), ...abi] };
    const version = renderer.versionOf(this.project);
    const filled = <Lists extends object>(lists: Lists): Lists =>
      JSON.parse(JSON.stringify(lists).replaceAll(OWN_VERSION, () => version)) as Lists;
    const { relations: given, further } = this.project;
    const named = [...depends.main, ...Object.values(given).flat()].map(nameIn);
    const suggests = [...given.suggests, ...(depends.suggested ?? []).filter((name) => !named.includes(name))];
    const relations = { ...given, suggests };
    const project = { ...this.project, ...filled({ depends, relations, further }) };
    return { project, tree, packages: packagesIn(tree, project, renderer, this.claims), installed: this.installed };
  }

  /** With what the packages need of each other. Here and below, `depends` is the same at each call. */
  private arranged(depends: Depends): Arranged {
    if (this.arrangement) return this.arrangement;
    const parted = this.parted(depends);
    const { project, tree, packages } = parted;
    const joined = project.further.length > 0 ? withSiblings(tree, packages, this.given.renderer.habits) : packages;
    return (this.arrangement = { ...parted, packages: joined });
  }

  private render(depends: Depends): Rendered {
    const { renderer } = this.given;
    this.rendered ??= this.isFinished
      ? { job: renderer.finished(this.installed, this.project), warnings: [] }
      : renderer.render(this.arranged(depends));
    return { ...this.rendered, job: withEpoch(this.rendered.job, this.project.epoch) };
  }

  outline(depends: Depends): { job: Job; changes: Changed[]; warnings: string[]; lacks: Lack[] } {
    const { job, warnings } = this.render(depends);
    const changes = [...this.passed.changes, ...this.claims.changes];
    return { job: summed(job), changes, warnings: [...this.passed.warnings, ...warnings], lacks: this.passed.lacks };
  }

  get tree(): Tree {
    return this.passed.tree;
  }

  sourceJob(depends: Depends, builder: Builder): Job {
    return this.given.renderer.source(this.arranged(depends), builder);
  }

  async pack(work: Work, depends: Depends): Promise<Made> {
    const [{ steps, options }, { root, built, picked, source }] = [this.run, this.given];
    const [{ epoch }, above] = [this.project, [built, ...(picked ? [picked] : [])]];
    const { job: plain, recurring } = this.render(depends);
    const memo = recurring && keyOf(recipeOf('recurring', layersOf(root), { job: summed(plain), recurring }));
    const known = memo && (await steps.recall<string>(memo, false));
    const job = known ? { ...plain, files: { ...plain.files, recurring: known } } : plain;
    const { status, upper } = await runIn(steps, work, root, job, {
      above,
      async prepare(folder) {
        fs.mkdirSync(join(folder, 'output'));
        if (epoch > made(source).epoch) await layOverDated(folder, above.map(made), epoch);
      },
      timeoutMs: options.timeoutMs,
    });
    if (status !== 0) throw await actionFailed('package', status, work, job);
    const tree = takeOutput(work, upper, 'output');
    if (!tree) throw new MplayerError('package-failed', 'The package step made no package', { hint: 'Read the log.' });
    if (memo) {
      const answer = readFromStack([{ path: upper }], RECURRING.slice(1));
      if (answer && answer.length <= MAX_RECURRING) steps.store.putMemo(memo, answer.toString());
      steps.hold(memo);
    }
    return { tree, warnings: warningsIn(upper), epoch };
  }
}
