/** A CycloneDX 1.5 document for each package. It is made from the inputs alone, so it is as reproducible as they are. */
import fs from 'node:fs';
import { digestOf, digestOfFile, hexOf, type Digest } from '../../../store/digest.ts';
import { ANSWER } from '../../contracts/format.ts';
import { importedBase } from '../../roots/lock/follow.ts';
import type { Package } from '../../contracts/manager.ts';
import type { Triplet } from '../../triplet.ts';
import type { Output } from './deliver.ts';
import type { Done } from '../../engine/journal.ts';
import { runQuery } from '../../roots/query.ts';
import type { Target } from '../../engine/target.ts';

/** An imported base has no package files, and so no hashes of them. */
type Installed = Pick<Package, 'name' | 'version' | 'architecture'> & { sha256?: Digest };

/** By the ending of package files: the type in a purl, and a command that lists a root's packages. */
const KINDS = {
  deb: {
    type: 'deb',
    list: "dpkg-query --show --showformat='${db:Status-Status} ${Package} ${Version} ${Architecture}\\n' | sed -n 's/^installed //p'",
  },
  rpm: { type: 'rpm', list: "rpm -qa --qf '%{NAME} %{EVR} %{ARCH}\\n' | sed '/^gpg-pubkey /d'" },
  other: {
    type: 'alpm',
    list: "sed -sn '/^%\\(NAME\\|VERSION\\|ARCH\\)%$/{n;p}' /var/lib/pacman/local/*/desc | paste -d ' ' - - -",
  },
};

function kindOf({ manager }: Target): (typeof KINDS)['deb'] {
  return manager.extension === '.deb' ? KINDS.deb : manager.extension === '.rpm' ? KINDS.rpm : KINDS.other;
}

const hashes = (digest: Digest): object[] => [{ alg: 'SHA-256', content: hexOf(digest) }];

export function purlOf({ name, version, architecture }: Installed, type: string, triplet: Triplet): string {
  // An rpm's epoch is a qualifier. For the others it is part of the version.
  const [, epoch, rest = version] = (type === 'rpm' && /^(\d+):(.*)$/.exec(version)) || [];
  const encode = (text: string): string => encodeURIComponent(text).replaceAll('%3A', ':');
  const qualifiers = [
    `arch=${encode(architecture)}`,
    `distro=${triplet.type}-${encode(triplet.release)}`,
    ...(Number(epoch) ? [`epoch=${epoch}`] : []),
  ];
  return `pkg:${type}/${triplet.type}/${encode(name)}@${encode(rest)}?${qualifiers.join('&')}`;
}

/** The steps that made the package. The tools root is no part of the build root. */
function buildSteps({ journal }: Target): Done[] {
  return journal.steps().filter(({ role }) => role !== 'tools' && role !== 'test-install');
}

async function importedPackages(target: Target): Promise<Installed[]> {
  if (!importedBase(target)) return [];
  const base = target.journal.done.find(({ role }) => role === 'base')!.layer;
  const job = { script: `${kindOf(target).list} > ${ANSWER}` };
  const lines = (await runQuery(target, [base], 'the packages of the imported base', job)).split('\n').filter(Boolean);
  return lines
    .map((line) => line.split(' '))
    .map(([name = '', version = '', architecture = '']) => ({ name, version, architecture }));
}

/** A package replaces the one of its name, unless the two are for different processors. */
function replaces(newer: Installed, older: Installed): boolean {
  const independent = [newer, older].some(({ architecture }) => ['all', 'noarch', 'any'].includes(architecture));
  return newer.name === older.name && (independent || newer.architecture === older.architecture);
}

/** The packages of the build root: each layer's, less what a higher layer replaced or removed. */
async function rootPackages(target: Target): Promise<Installed[]> {
  let installed = await importedPackages(target);
  for (const { layer } of buildSteps(target)) {
    const { install = [], remove = [] } = target.journal.changes.get(layer.key) ?? {};
    const stays = (item: Installed): boolean =>
      !remove.includes(item.name) && !install.some((newer) => replaces(newer, item));
    installed = [...installed.filter(stays), ...install];
  }
  return installed.sort((a, b) => (`${a.name} ${a.architecture}` < `${b.name} ${b.architecture}` ? -1 : 1));
}

/** Some consumers insist on a serial number. This one is a UUID of version 8, made from the document's own hash. */
function serialNumberOf(content: object): string {
  const hex = hexOf(digestOf(JSON.stringify(content)));
  return `urn:uuid:${hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-8$3-8$4-$5')}`;
}

function documentFor(target: Target, { name, file }: Output, packages: Installed[]): object {
  const steps = buildSteps(target);
  const source = steps.find(({ role }) => role === 'source')!.layer;
  const content = {
    metadata: {
      timestamp: new Date(source.epoch * 1000).toISOString().replace('.000', ''),
      lifecycles: [{ phase: 'build' }],
      tools: { components: [{ type: 'application', name: 'mplayer' }] },
      component: { type: 'file', name, hashes: hashes(digestOfFile(file)) },
      properties: [
        { name: 'mplayer:triplet', value: target.name },
        { name: 'mplayer:source', value: source.digest },
        ...steps.map(({ layer, report }) => ({ name: `mplayer:layer:${report.name}`, value: layer.digest })),
      ],
    },
    components: packages.map((item) => {
      const purl = purlOf(item, kindOf(target).type, target.triplet);
      const { name, version, sha256 } = item;
      return { type: 'library', 'bom-ref': purl, name, version, purl, hashes: sha256 && hashes(sha256) };
    }),
  };
  return { bomFormat: 'CycloneDX', specVersion: '1.5', serialNumber: serialNumberOf(content), version: 1, ...content };
}

export async function sbomsFor(target: Target, outputs: Output[]): Promise<Output[]> {
  const packages = await rootPackages(target);
  return outputs
    .filter(({ name }) => !/\.(buildinfo|changes)$/.test(name))
    .map((output) => {
      const file = target.store.temporaryPath();
      fs.writeFileSync(file, `${JSON.stringify(documentFor(target, output, packages), undefined, 2)}\n`);
      return { name: `${output.name}.cdx.json`, file };
    });
}
