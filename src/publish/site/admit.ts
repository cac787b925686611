/** Takes package files onto a shelf. A version that was ever there keeps its bytes. */
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { digestOfFile, hexOf, type Digest } from '../../../store/digest.ts';
import { MplayerError } from '../../../store/error.ts';
import { stat } from '../../../store/files.ts';
import { SBOM_ENDING } from '../../check/packages.ts';
import type { Identity } from '../../contracts/repository.ts';
import { badInput } from '../../text/read.ts';
import type { Triplet } from '../../triplet.ts';
import { listedAs } from '../listing.ts';
import { writeSigned } from '../signed.ts';
import type { Signer } from '../signer.ts';
import type { Catalogue } from './catalogue.ts';
import type { Published } from './record.ts';
import type { OpenShelf } from './shelves.ts';
import type { Staging } from './staging.ts';

/** A package file for one triplet's clients. */
export interface Arrival {
  file: string;
  identity: Identity;
  triplet: Triplet;
  /** This run has built it, for that triplet. */
  isBuilt?: boolean;
  sbom?: string;
  /** The files of its recipe, by their names, in a family that has no source packages. */
  recipe?: Record<string, string>;
}

export interface Reception {
  shelf: OpenShelf;
  catalogue: Catalogue;
  staging: Staging;
  signer?: Signer;
  /** Whether a client may know a path, from this index or an earlier one. */
  isKnown(path: string): boolean;
  /** Gets those of the packages that it takes, by their paths. */
  identities: Map<string, Identity>;
  warn(text: string): void;
}

function otherBytes(what: string, where: string, was = 'is'): MplayerError {
  return new MplayerError('version-published', `${what} ${was} published for ${where} with other bytes`, {
    hint: 'Nothing was published. A published version never changes: raise the version, or --revision.',
  });
}

/** Whether the shelf has it already. A package that suits every processor comes from the first that built it. */
export function isThere(catalogue: Catalogue, { file, identity, triplet, isBuilt }: Arrival, where: string): boolean {
  const known = catalogue.find(identity);
  if (!known) return false;
  if ([known.digest, known.given].includes(digestOfFile(fs.realpathSync(file)))) return true;
  if (isBuilt && known.builtFor && known.builtFor !== triplet.architecture) return true;
  if (!catalogue.added.has(known)) throw otherBytes(`${known.name} ${known.version}`, where);
  throw new MplayerError(
    'name-clash',
    `${file} is one of two different files of ${known.name} ${known.version} for ${where}`,
    { hint: 'Nothing was published. Publish each with the triplet that it was built for.' },
  );
}

/** Signs the staged file. Returns the files that lie beside it. */
async function sign({ shelf: { format }, staging, signer }: Reception, path: string): Promise<Record<string, Digest>> {
  const [name, file] = [basename(path), staging.find(path)];
  const beside: Record<string, Digest> = {};
  for (const signed of await format.signPackages!([{ name, file }], signer!.sign)) {
    const own = join(dirname(path), signed.name);
    await writeSigned(signed, file, `${file}.signed`);
    fs.renameSync(`${file}.signed`, staging.place(own));
    if (own !== path) beside[own] = digestOfFile(staging.find(own));
  }
  return beside;
}

export async function admit(reception: Reception, arrival: Arrival): Promise<void> {
  const { shelf, catalogue, staging, signer } = reception;
  const { format, layout } = shelf;
  const { file, identity, sbom, recipe = {} } = arrival;
  const what = `${identity.name} ${identity.version}`;
  if (isThere(catalogue, arrival, layout.title)) {
    const known = catalogue.find(identity)!;
    if (sbom && !known.beside?.[known.path + SBOM_ENDING])
      reception.warn(`${what} is published for ${layout.title} already, and stays without an SBOM`);
    return;
  }

  /** A source package's tarball serves all its revisions, and an epoch is in no file's name. */
  function refuseChange(path: string, digest: Digest): void {
    if ((staging.digestAt(path) ?? digest) !== digest && reception.isKnown(path))
      throw otherBytes(basename(path), layout.title);
  }

  /** Another package of this run may have brought it. */
  function copy(path: string, from: string): Digest {
    const earlier = staging.has(path) && digestOfFile(staging.find(path));
    const digest = staging.copy(path, from);
    if (earlier && earlier !== digest) throw otherBytes(basename(path), layout.title);
    return digest;
  }

  const path = layout.pathOf(identity, file);
  const given = copy(path, file);
  const isSigned = !!signer && !!format.signPackages;
  const beside = isSigned ? await sign(reception, path) : {};
  const digest = isSigned ? digestOfFile(staging.find(path)) : given;
  if ((catalogue.formerBytes(identity) ?? digest) !== digest) throw otherBytes(what, layout.title, 'was once');
  refuseChange(path, digest);

  for (const { name, sha256 } of identity.parts ?? []) {
    const [from, to] = [join(dirname(file), name), join(dirname(path), name)];
    if (!stat(from)?.isFile()) throw badInput(file, undefined, `its part ${name} is not beside it`, 'Put it there.');
    beside[to] = copy(to, from);
    if (sha256 && sha256 !== hexOf(beside[to]))
      throw badInput(file, undefined, `${name} does not have the sum that it states`, 'Put the right file beside it.');
    refuseChange(to, beside[to]);
  }
  for (const [name, from] of Object.entries(recipe))
    beside[`${path}.src/${name}`] = staging.copy(`${path}.src/${name}`, from);
  // It names its package by the sum, which a signature in the file changes.
  if (sbom)
    beside[path + SBOM_ENDING] = staging.write(
      path + SBOM_ENDING,
      Buffer.from(fs.readFileSync(sbom, 'latin1').replaceAll(hexOf(given), hexOf(digest)), 'latin1'),
    );

  const published: Published = {
    ...listedAs(identity, path, digest, stat(staging.find(path))!.size),
    given: given === digest ? undefined : given,
    key: isSigned ? signer.fingerprint : undefined,
    builtFor: arrival.isBuilt ? arrival.triplet.architecture : undefined,
    beside: Object.keys(beside).length > 0 ? beside : undefined,
  };
  catalogue.add(published);
  reception.identities.set(path, identity);
}
