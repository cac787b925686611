/** What makes a system a shelf's client: a package with the source and the keys, and the same as plain texts. */
import fs from 'node:fs';
import { digestOf, type Digest } from '../../../store/digest.ts';
import type { Access, Shelf, Workshop } from '../../contracts/repository.ts';
import { armouredKeys } from '../../ecosystems/keyrings.ts';
import { admit, type Reception } from './admit.ts';
import type { CatalogueData, ShelfRecord } from './record.ts';

export const setUpName = ({ id }: Pick<Shelf, 'id'>): string => `${id}-repo`;

/** Gives the shelf a new set-up package, when that would differ from its last. */
export async function renewSetUp(
  reception: Reception,
  access: Access,
  workshop: Workshop,
): Promise<CatalogueData['setUp']> {
  const { shelf, catalogue, staging } = reception;
  const [name, inputs, last] = [setUpName(shelf), digestOf(JSON.stringify(access)), catalogue.before.setUp];
  const old = catalogue.packages.filter((one) => one.name === name);
  if (last?.inputs === inputs && old.length > 0) return last;
  const about = { name, version: (last?.version ?? 0) + 1, summary: `Source and key of the ${shelf.id} repository` };
  const made = await shelf.layout.setUpPackage(about, access, workshop);
  const file = staging.place(`made/${shelf.layout.folder}/${made.name}`);
  fs.writeFileSync(file, made.bytes);
  catalogue.drop(old);
  await admit(reception, { file, identity: await shelf.format.identify(file), triplet: shelf.triplet });
  return { version: about.version, inputs };
}

/** Under names that stay, for the commands on the page. */
export function writeSetUpFiles(
  { shelf, catalogue, staging }: Reception,
  access: Access,
): { paths: ShelfRecord['setUp']; files: Record<string, Digest> } {
  const { id, layout, format } = shelf;
  const own = catalogue.packages.find(({ name }) => name === setUpName(shelf))!;
  const folder = `setup/${layout.setUpFolder}`;
  const key = `${folder}/${id}.asc`;
  const { name, text } = layout.sourceText(access, `${access.url}/${key}`);
  const paths = {
    package: `${folder}/${own.name}${format.ending.exec(own.path)![0]}`,
    text: `${folder}/${name}`,
    key: access.keys.length > 0 ? key : undefined,
  };
  const files = {
    ...(paths.key && { [key]: staging.renew(key, armouredKeys(access.keys)) }),
    [paths.package]: staging.renew(paths.package, fs.readFileSync(staging.find(own.path))),
    [paths.text]: staging.renew(paths.text, text),
  };
  return { paths, files };
}
