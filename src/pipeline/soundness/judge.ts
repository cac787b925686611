/**
 * Judges what finished packages need and do not have: their named dependencies, and their `Lack`s. The build fails for what
 * nothing can supply. A dependency, an install script or the system's administrator may, and then it is a warning.
 */
import { recipeOf } from '../../../layers/work/recipe.ts';
import { toBytes } from '../../../layers/tree/entry.ts';
import { MplayerError, hasCode } from '../../../store/error.ts';
import { listFolder } from '../../../store/files.ts';
import { outputsOf } from '../../check/packages.ts';
import type { Description } from '../../contracts/format.ts';
import type { Need } from '../../contracts/need.ts';
import type { Requirement } from '../../contracts/request.ts';
import { ecosystemOf } from '../../ecosystems/index.ts';
import { PROGRAM } from '../../engine/session.ts';
import { scriptsOf } from '../../package/hooks.ts';
import { makesAccounts, type Lack } from '../../package/lacks.ts';
import { OWN_VERSION } from '../../package/model.ts';
import { COMMAND, foldersTo } from '../../package/tree.ts';
import { MANIFEST_FILE } from '../../project/left-out.ts';
import type { IndexedRoot } from '../../roots/package-index.ts';
import { Unmet, resolve } from '../../roots/resolve.ts';
import { withOnly } from '../../roots/root.ts';
import type { Run } from '../../stages/run.ts';
import type { Packed } from '../pipeline.ts';
import { Catalogue, namesIn, offersOf, type Offer } from '../set/offers.ts';

const MOST_WARNINGS = 5;

const declaring = (name: string): string => `write external = [${JSON.stringify(name)}] in ${MANIFEST_FILE}`;

/** The command that a lack is, if it is one. */
function commandOf({ lacked }: Lack): Need | undefined {
  const name = lacked.replace(/.*\//, '');
  return name === lacked || COMMAND.test(lacked.slice(1)) ? `command(${name})` : undefined;
}

export class Judge {
  private readonly description: Description;
  /** A build that follows a lock file has no index, and so knows nothing of other packages. */
  private readonly base?: IndexedRoot;

  /** `others` are the set's packages that these depend on. */
  constructor(
    private readonly run: Run,
    private readonly packed: Packed,
    private readonly others: Offer[],
  ) {
    const { index } = packed.root;
    this.description = packed.description as Description;
    this.base = index && { ...withOnly(packed.root, 'base'), index };
  }

  private isExternal(name: string): boolean {
    return this.description.package!.external.some((one) => `${name}/`.startsWith(one.replace(/\/?$/, '/')));
  }

  /** Without the project's own packages. */
  private foreign<One extends Requirement>(some: One[]): One[] {
    const { about, further } = this.description.package!.project;
    const own = [about.name, ...further.map(({ name }) => name)];
    return some.filter(({ text }) => !text.includes(OWN_VERSION) && !namesIn(text).some((name) => own.includes(name)));
  }

  /** Those that the distribution cannot meet, with the packages that the project brings. */
  private async unmet<One extends Requirement>(optional: One[]): Promise<One[]> {
    if (!this.base || optional.length === 0) return [];
    try {
      const request = { required: [], optional, local: this.packed.brought };
      const { missing } = await resolve(this.run.steps.aside(), this.base, request);
      return optional.filter(({ text }) => missing.includes(text));
    } catch (error) {
      if (error instanceof Unmet) return [];
      throw error;
    }
  }

  private offers(): Promise<Offer[]> {
    return offersOf(this.run.steps.aside(), this.packed.root, this.packed.packages);
  }

  /** A package file's name starts with the package's. */
  private isDelivered(name: string): boolean {
    const plain = (text: string): string => text.toLowerCase().replace(/[_.]/g, '-');
    const { extension } = this.run.platform.manager;
    return listFolder(this.run.folder).some(
      (file) => file.includes(extension) && plain(file).startsWith(`${plain(name)}-`),
    );
  }

  async dependencies(): Promise<void> {
    const { steps } = this.run;
    const named = this.foreign(this.description.package!.named);
    const unmet = await this.unmet(named.filter(({ text }) => !namesIn(text).some((name) => this.isExternal(name))));
    const made = new Catalogue(unmet.length > 0 ? [...(await this.offers()), ...this.others] : []);
    for (const { text, from, isFirm } of unmet) {
      if (made.meeting(text) || namesIn(text).some((name) => this.isDelivered(name))) continue;
      const message = `${from}: the run-time dependency ${text} cannot be installed in ${steps.name}`;
      if (isFirm)
        throw new MplayerError('unmet-dependency', message, {
          hint:
            "Check its name and version. A distribution's own section can name another, and a repository: line adds a source. " +
            `If your users get it elsewhere, ${declaring(namesIn(text)[0]!)}.`,
        });
      steps.warn(message);
    }
  }

  /** A package of the distribution that has it, `null` when none has, and nothing when that is not known. */
  private async holderOf(lack: Lack): Promise<string | null | undefined> {
    const [{ steps, format }, { base }, need] = [this.run, this, commandOf(lack)];
    if (lack.isOutOfReach) return null;
    if (need && format.providers[need]) return format.providers[need][0];
    if (!base) return undefined;
    async function answer(): Promise<{ holder?: string | null }> {
      if (need) {
        const index = await (await import('../../roots/file-index.ts')).fileIndexOf(steps.aside(), base!);
        // Some repositories have no index of files.
        return index('command(ls)') ? { holder: index(need, true)?.package ?? null } : {};
      }
      const { ownerTableOf, ownersIn } = await import('../../roots/path-owners.ts');
      const [table, path] = [await ownerTableOf(steps, base!), toBytes(lack.lacked.slice(1))];
      // One of its folders may be a package's link. The lists of rpm and Arch have the folders too.
      const places = [path, ...foldersTo(path).filter((folder) => foldersTo(folder).length > 2)];
      return table.rows.length > 0 ? { holder: places.flatMap((one) => ownersIn(table, one))[0] ?? null } : {};
    }
    const recipe = recipeOf('holder', [], { index: base.index.digest, lacked: lack.lacked, program: PROGRAM });
    return steps.memo({ recipe, reads: [], answer }).then(
      ({ holder }) => holder,
      (error: unknown) => (hasCode(error, 'offline', 'download-failed') ? undefined : Promise.reject(error)),
    );
  }

  /** The project's own. For packaging that mplayer has not written, all that the packages have. */
  private async scripts(): Promise<string[]> {
    const [{ steps, platform }, { root, packages }] = [this.run, this.packed];
    const { project } = this.description.package!;
    if (project.origin === 'inferred') return scriptsOf(project);
    const family = ecosystemOf(platform.triplet.type);
    const [{ Reading }, trying] = [await import('../../check/subject.ts'), await family.trying()];
    const reading = new Reading(steps.aside(), withOnly(root, 'base'), trying, await family.handover());
    const texts: string[] = [];
    for (const { file } of await outputsOf(steps, packages))
      if (trying.ending.test(file)) texts.push(...Object.values((await reading.factsOf(file)).scripts));
    return texts;
  }

  /** Whether it depends on a package whose files are not known. */
  private async hasStrangers(): Promise<boolean> {
    const { dependencies, package: wrapping } = this.description;
    const all = this.foreign([...wrapping!.named, ...(dependencies.optional ?? [])]);
    return this.others.length > 0 || (await this.unmet(all)).length > 0;
  }

  /** The end of a sentence about a lack, unless nothing is wrong with it. `isSure` when only a script can mend it. */
  private async verdictOn(lack: Lack): Promise<{ text: string; isSure?: boolean } | undefined> {
    const { kind, lacked, matters, isOutOfReach } = lack;
    const [{ steps, options }, { search, package: wrapping }] = [this.run, this.description];
    // The build's root has a packaging file's dependencies, and lacks those of mplayer.toml.
    const isComplete = options.runtimeDepends && wrapping!.named.length === 0;
    if (kind === 'account') {
      const isMade = !isComplete || (await this.scripts()).some(makesAccounts);
      return isMade ? undefined : { text: 'an account that nothing creates' };
    }
    if (!matters && !isOutOfReach && !commandOf(lack))
      return isComplete ? { text: 'which neither the package nor its dependencies have' } : undefined;
    const holder = await this.holderOf(lack);
    if (holder === null) {
      const text = isOutOfReach ? 'which the package does not have' : `which no package of ${steps.name} has`;
      // An administrator may put it on PATH.
      return { text, isSure: matters && /^\/(?!usr\/local\/)/.test(lacked) };
    }
    if (!holder || !isComplete || search?.runtime?.reads || kind === 'link') return undefined;
    // rpm adds a dependency on a script's interpreter.
    const isNamed = (await this.offers()).some(({ depends }) => depends.flatMap(namesIn).includes(lacked));
    return isNamed ? undefined : { text: `which ${holder} has, and the package does not depend on that` };
  }

  async lacks(): Promise<void> {
    const warnings: string[] = [];
    for (const lack of this.packed.lacks!.filter(({ lacked }) => !this.isExternal(lacked))) {
      const verdict = await this.verdictOn(lack);
      if (!verdict) continue;
      const message = `${lack.what} ${lack.lacked.replace('\r', '\\r')}, ${verdict.text}`;
      if (verdict.isSure && (await this.scripts()).length === 0 && !(await this.hasStrangers()))
        throw new MplayerError('broken-package', message, {
          hint: lack.lacked.endsWith('\r')
            ? 'Save the script with Unix line ends.'
            : 'Correct the path, install that file, or name the first under exclude. ' +
              `If your users get it elsewhere, ${declaring(lack.lacked)}.`,
        });
      // The search for run-time needs has told of its own.
      if (!this.packed.found.some((one) => one.need === commandOf(lack) && !one.package)) warnings.push(message);
    }
    warnings.slice(0, MOST_WARNINGS).forEach(this.run.steps.warn);
  }
}
