/** What one triplet's apt works with, and how its jobs are run. */
import { fileURLToPath } from 'node:url';
import { runHostJob } from '../../../../layers/sandbox/host-job.ts';
import { INPUTS, type Job } from '../../../../layers/sandbox/job.ts';
import { runJob, type Sandbox } from '../../../../layers/sandbox/run-job.ts';
import type { Work } from '../../../../layers/work/work.ts';
import type { Triplet } from '../../../triplet.ts';
import type { ManagerContext } from '../../../contracts/manager.ts';
import type { ExtraSource } from './extra-source.ts';
import type { Vendor } from './vendor.ts';

export const INDEX = `${INPUTS}/index`;
export const OUTPUT = `${INPUTS}/output`;

export interface AptSetup {
  triplet: Triplet;
  vendor: Vendor;
  extras: ExtraSource[];
  /** From `keyring:` lines. */
  keyrings: Buffer[];
  allowExpired: boolean;
}

/** One line of an index's sources.json. */
export interface IndexedSuite {
  repository: string;
  url: string;
  suite: string;
  components: string[];
  date?: string;
}

/**
 * Makes apt read the index and nothing of the machine it runs on. Takes the architecture as its first argument.
 * The default solver differs between apt's versions, and Ubuntu's phased updates go by the machine's id.
 */
export const APT_PRELUDE = `
apt=${OUTPUT}/apt
mkdir -p $apt/etc/apt/{apt.conf.d,preferences.d,sources.list.d,trusted.gpg.d} $apt/var/{cache/apt/archives/partial,lib/apt} $apt/tmp
: > $apt/status
export APT_CONFIG=$apt/config TMPDIR=$apt/tmp LC_ALL=C
cat > $APT_CONFIG <<EOF
Dir "$apt";
Dir::State::status "$apt/status";
Dir::State::lists "${INDEX}/lists";
Dir::Etc::sourcelist "${INDEX}/sources.list";
Dir::Cache::srcpkgcache "${INDEX}/cache.bin";
Dir::Cache::pkgcache "";
APT::Architecture "$1";
APT::Architectures { "$1"; };
APT::Install-Recommends "false";
APT::Sandbox::User "root";
APT::Output-Version "0";
APT::Solver "internal";
APT::Get::Always-Include-Phased-Updates "true";
Acquire::Languages "none";
Acquire::ForceHash "SHA256";
Debug::NoLocking "true";
EOF
shift
`;

/** apt copies a list from a `copy:` source, but only links to one from a `file:` source. */
export function aptUrl(url: string): string {
  return url.replace(/^file:/, 'copy:');
}

/** Runs a job where the native apt is: on the host, or in the tools root. `urls` are the repositories it reads. */
export async function runApt(
  work: Work,
  { tools }: ManagerContext,
  job: Job,
  sandbox: Omit<Sandbox, 'stack'>,
  urls: string[] = [],
): Promise<boolean> {
  if (!tools) return (await runHostJob(work, job, sandbox)) === 0;
  const folders = new Set(urls.filter((url) => url.startsWith('file:')).map((url) => fileURLToPath(url)));
  const binds = [...(sandbox.binds ?? []), ...[...folders].map((host) => ({ host, guest: host }))];
  return (await runJob(work, job, { ...sandbox, binds, stack: [tools] })).status === 0;
}
