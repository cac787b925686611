/** One project of a set, for one triplet. */
import { basename } from 'node:path';
import { digestOfFile, type Key } from '../../../store/digest.ts';
import type { Store } from '../../../store/store.ts';
import type { Description } from '../../contracts/format.ts';
import type { Providers } from '../../contracts/need.ts';
import type { Requirement } from '../../contracts/request.ts';
import { NotMade, isMade } from '../../engine/planned.ts';
import { PRIVATE_PACKAGES, storeLocalPackage } from '../../roots/request.ts';
import type { Outcome, Run } from '../../stages/run.ts';
import { failed, type OpenRun } from '../open-run.ts';
import { describe, packagesOf, type Described, type Packed } from '../pipeline.ts';
import {
  Catalogue,
  askedBy,
  offerFor,
  stemOf,
  declaredOffers,
  guessedOffer,
  offersOf,
  type Asked,
  type Offer,
} from './offers.ts';

/** What a member gets of the others, or why a prediction cannot tell. */
export type Supply = { offers: Offer[]; providers: Providers } | NotMade;

export class Member {
  asked: Asked[] = [];
  /** What its packaging names, until it is built. Then they are its packages. */
  offers: Offer[] = [];
  /** Until it is built: what its packages may be called, and its files that may be installed. */
  guess?: { stems: string[]; files: Catalogue };
  /** Set when it has failed or is skipped. */
  outcome?: Outcome;
  /** Whether `offers` are finished packages. */
  isBuilt = false;
  private described?: Described;
  private packed?: Packed;
  private supply?: Supply;

  constructor(
    /** As it was typed. */
    readonly label: string,
    readonly identity: string,
    readonly open: OpenRun,
  ) {}

  /** Finds what it asks for and what it will make. */
  async survey(): Promise<void> {
    await this.open
      .attempt(async (run) => {
        const { description } = await this.describe(run);
        const known = description instanceof NotMade ? undefined : description;
        this.asked = known ? askedBy(known, run.extra) : [];
        this.offers = known ? declaredOffers(known) : [];
        const name = known?.inferred?.find(({ field }) => field === 'name')?.value;
        const names = [basename(this.identity), name ?? [], this.offers.map((offer) => offer.name)].flat();
        this.guess = { stems: names.map(stemOf), files: new Catalogue([guessedOffer((await run.scan()).entries)]) };
      })
      .catch((error: unknown) => (this.outcome = failed(error)));
  }

  get isSurveyed(): boolean {
    return this.guess !== undefined;
  }

  supplyFrom(catalogue: Catalogue): Supply {
    const met = this.asked.map((asked) => ({ asked, offer: offerFor(catalogue, asked) })).filter(({ offer }) => offer);
    const providers = met.flatMap(({ asked, offer }) => (asked.need ? [[asked.need, [offer!.name]]] : []));
    const installed = met.filter(({ asked }) => !asked.runTime).map(({ offer }) => offer!);
    return { offers: catalogue.closure(installed), providers: Object.fromEntries(providers) as Providers };
  }

  /** Makes its packages, unless its last try had the same supply. Returns whether it tried. */
  async build(supply: Supply): Promise<boolean> {
    const identity = (one?: Supply): string => JSON.stringify(one instanceof NotMade ? [one.why] : one);
    if (identity(supply) === identity(this.supply)) return false;
    if (this.supply) this.open.steps.journal.restart();
    [this.supply, this.outcome, this.packed, this.isBuilt] = [supply, undefined, undefined, false];
    await this.open
      .attempt(async (run) => {
        const { root, packages } = await this.pack(run);
        if (isMade(packages)) [this.offers, this.isBuilt] = [await offersOf(run.steps, root, packages), true];
        if (run.steps.staysHere(packages))
          for (const { file } of this.offers) if (file) PRIVATE_PACKAGES.add(digestOfFile(file));
      })
      .catch((error: unknown) => (this.outcome = failed(error)));
    return true;
  }

  skip(notice: string): void {
    if (this.supply) this.open.steps.journal.restart();
    [this.supply, this.outcome, this.isBuilt] = [undefined, { status: 'skipped', notice }, false];
  }

  /** Its packages. They are made again only after a restart. */
  async pack(run: Run): Promise<Packed> {
    const described = await this.describe(run);
    if (this.packed) return this.packed;
    const { description } = described;
    const supplied =
      description instanceof NotMade ? description : withSupply(run.steps.store, description, this.supply!);
    return (this.packed = await packagesOf(run, { ...described, description: supplied }));
  }

  /** The memo of which projects it needed last time. */
  get neededKey(): Key {
    const { steps } = this.open;
    return steps.heldKey('needed', { project: this.identity, scope: steps.name });
  }

  private async describe(run: Run): Promise<Described> {
    if (run.steps.journal.done.length === 0) this.described = this.packed = undefined;
    return (this.described ??= await describe(run));
  }
}

function withSupply(store: Store, description: Description, supply: Supply): Description | NotMade {
  if (supply instanceof NotMade) return supply;
  const { dependencies, search } = description;
  const local = supply.offers.map(({ name, file }) => storeLocalPackage(store, name, file!));
  const catalogue = new Catalogue(supply.offers);
  const certain = ({ text, from, replaceable }: Requirement): Requirement =>
    replaceable && !catalogue.meeting(text) ? { text, from, replaceable } : { text, from };
  return {
    ...description,
    dependencies: {
      ...dependencies,
      required: dependencies.required.map(certain),
      local: [...(dependencies.local ?? []).filter(({ name }) => !local.some((own) => own.name === name)), ...local],
    },
    search: search && { ...search, providers: { ...search.providers, ...supply.providers } },
  };
}
