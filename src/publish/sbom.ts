/** A CycloneDX 1.5 document for each package. It is made from the inputs alone, so it is as reproducible as they are. */
import fs from 'node:fs';
import { digestOf, digestOfFile, hexOf, type Digest } from '../../store/digest.ts';
import { handoverOf, SBOM_ENDING, type Output } from '../check/packages.ts';
import type { Handover } from '../contracts/handover.ts';
import type { Downloads } from '../contracts/language.ts';
import type { Package } from '../contracts/manager.ts';
import { idOf } from '../ecosystems/index.ts';
import { made } from '../engine/planned.ts';
import type { Steps } from '../engine/steps.ts';
import { runQuery } from '../roots/query.ts';
import type { Root } from '../roots/root.ts';
import type { Triplet } from '../triplet.ts';

/** An imported base has no package files, and so no hashes of them. */
type Installed = Pick<Package, 'name' | 'version' | 'architecture'> & { sha256?: Digest };

const hashes = (digest: Digest): object[] => [{ alg: 'SHA-256', content: hexOf(digest) }];

const ALGORITHMS: Record<string, string> = { sha1: 'SHA-1', sha256: 'SHA-256', sha512: 'SHA-512' };

/** What came from the languages' registries. */
function downloaded(lists: Downloads[]): object[] {
  const components = new Map<string, object>();
  for (const { kind, items } of lists) {
    for (const { name, version, sum = '' } of items.filter(({ aside }) => !aside)) {
      const purl = `pkg:${kind}/${name.split('/').map(encodeURIComponent).join('/')}@${encodeURIComponent(version)}`;
      const [algorithm = '', content] = sum.split(':');
      const sums = ALGORITHMS[algorithm] ? [{ alg: ALGORITHMS[algorithm], content }] : undefined;
      components.set(purl, { type: 'library', 'bom-ref': purl, name, version, purl, hashes: sums });
    }
  }
  return [...components.keys()].sort().map((purl) => components.get(purl)!);
}

export async function sbomsFor(steps: Steps, root: Root, outputs: Output[], lists: Downloads[]): Promise<Output[]> {
  const handover = await handoverOf(root.platform);
  const packages = (await rootPackages(steps, root, handover)).map((item) => {
    const purl = purlOf(item, handover, root.platform.triplet);
    const { name, version, sha256 } = item;
    return { type: 'library', 'bom-ref': purl, name, version, purl, hashes: sha256 && hashes(sha256) };
  });
  const components = [...packages, ...downloaded(lists)];
  return outputs
    .filter(({ name }) => !handover.companions?.test(name))
    .map((output) => {
      const file = steps.store.temporaryPath();
      fs.writeFileSync(file, `${JSON.stringify(documentFor(steps, output, components), undefined, 2)}\n`);
      return { name: output.name + SBOM_ENDING, file };
    });
}

/** The packages of the build root: each layer's, less what a higher layer replaced or removed. */
async function rootPackages(steps: Steps, root: Root, handover: Handover): Promise<Installed[]> {
  // A package replaces the one of its name, unless the two are for different processors.
  const replaces = (newer: Installed, older: Installed): boolean =>
    newer.name === older.name &&
    (newer.architecture === older.architecture ||
      [newer.architecture, older.architecture].includes(handover.independent));
  let installed = await importedPackages(steps, root, handover);
  for (const { install, remove } of root.tiers.flatMap(({ parts }) => parts.map(({ change }) => change))) {
    const stays = (item: Installed): boolean =>
      !remove.includes(item.name) && !install.some((newer) => replaces(newer, item));
    installed = [...installed.filter(stays), ...install];
  }
  return installed.sort((a, b) => (`${a.name} ${a.architecture}` < `${b.name} ${b.architecture}` ? -1 : 1));
}

async function importedPackages(steps: Steps, { imported, platform }: Root, handover: Handover): Promise<Installed[]> {
  if (!imported) return [];
  const query = { what: 'the packages of the imported base', job: handover.listJob, stack: [imported] };
  return (await runQuery(steps, platform, query))
    .split('\n')
    .filter(Boolean)
    .map((line) => line.split(' '))
    .map(([name = '', version = '', architecture = '']) => ({ name, version, architecture }));
}

function purlOf(item: Installed, handover: Handover, triplet: Triplet): string {
  const { type, version, qualifiers } = handover.purl(item.version);
  const encode = (text: string): string => encodeURIComponent(text).replaceAll('%3A', ':');
  const id = idOf(triplet.type);
  const all = [`arch=${encode(item.architecture)}`, `distro=${id}-${encode(triplet.release)}`, ...qualifiers];
  return `pkg:${type}/${id}/${encode(item.name)}@${encode(version)}?${all.join('&')}`;
}

function documentFor({ journal, name: triplet }: Steps, { name, file }: Output, components: object[]): object {
  // The tools root is no part of the build root.
  const steps = journal.steps().filter(({ role }) => role !== 'tools' && role !== 'test-install');
  const source = made(steps.find(({ role }) => role === 'source')!.layer);
  const { epoch } = made(steps.find(({ role }) => role === 'package')!.layer);
  const content = {
    metadata: {
      timestamp: new Date(epoch * 1000).toISOString().replace('.000', ''),
      lifecycles: [{ phase: 'build' }],
      tools: { components: [{ type: 'application', name: 'mplayer' }] },
      component: { type: 'file', name, hashes: hashes(digestOfFile(file)) },
      properties: [
        { name: 'mplayer:triplet', value: triplet },
        { name: 'mplayer:source', value: source.digest },
        ...steps.map(({ layer, report }) => ({ name: `mplayer:layer:${report.name}`, value: layer.digest })),
      ],
    },
    components,
  };
  return { bomFormat: 'CycloneDX', specVersion: '1.5', serialNumber: serialNumberOf(content), version: 1, ...content };
}

/** Some consumers insist on a serial number. This one is a UUID of version 8, made from the document's own hash. */
function serialNumberOf(content: object): string {
  const hex = hexOf(digestOf(JSON.stringify(content)));
  return `urn:uuid:${hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-8$3-8$4-$5')}`;
}
