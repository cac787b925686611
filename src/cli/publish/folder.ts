/** `mplayer publish FOLDER` */
import type { Terms } from '../../check/checking.ts';
import { buildForSite, type Earlier } from '../../pipeline/publish.ts';
import { OutputFolder } from '../../publish/folder.ts';
import type { Arrival } from '../../publish/site/admit.ts';
import { earlierOn } from '../../publish/site/earlier.ts';
import { writerOf } from '../../publish/site/index.ts';
import { readSiteRecord } from '../../publish/site/record.ts';
import { parseDuration } from '../../text/units.ts';
import { tripletName } from '../../triplet.ts';
import { passes, type Target } from '../check/builds.ts';
import { forEachTriplet } from '../projects.ts';
import type { Context } from '../syntax/command.ts';
import type { Asked } from './asked.ts';

/** Builds and checks each triplet. The site is locked only for a look at it, so others can publish meanwhile. */
export async function buildFolder(
  context: Context,
  { folder, channel, before }: Asked,
): Promise<{ targets: Target[]; arrivals: Arrival[] }> {
  const { args } = context;
  const extras = { source: args.flag('source'), sbom: args.flag('sbom') };
  const terms: Terms = {
    commands: args.values('test-command'),
    timeoutMs: args.parsed('timeout', parseDuration) || undefined,
  };
  const earlier: Earlier = async (arrivals) => {
    if (!before) return undefined;
    const files = await OutputFolder.with(writerOf(context), folder, () =>
      earlierOn(folder, readSiteRecord(folder) ?? before, channel, arrivals),
    );
    return !files ? 'published' : files.length > 0 ? { label: folder, files } : undefined;
  };
  const made = new Map<string, Arrival[]>();
  const reports = await forEachTriplet(context, args.words, { pulls: 'eager' }, async (run) => {
    const { arrivals, checks } = await buildForSite(run, extras, terms, earlier);
    made.set(tripletName(run.platform.triplet), arrivals);
    return { status: !checks ? 'skipped' : passes(checks) ? 'passed' : 'failed', ...{ checks: checks ?? [] } };
  });
  return {
    targets: reports.map((report) => ({ checks: [], ...report })),
    arrivals: reports.flatMap(({ triplet }) => made.get(triplet) ?? []),
  };
}
