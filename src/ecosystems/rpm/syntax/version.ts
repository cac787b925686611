/** Gives a spec's pre-release the version that sorts before the release. */
import { MplayerError } from '../../../../store/error.ts';
import { respelled, withTildes } from '../../../text/version.ts';
import type { SpecFile } from './spec-file.ts';
import { refusedPreRelease, type SpecFacts } from './spec-query.ts';
import { tagIn, withRelease, withVersion } from './spec-text.ts';

/** Fedora's older way, as in `Release: 0.1.rc1`, which the revision would replace. */
const MAY_HAVE_STAGE = /^0\.(?!\d*(%\{\??dist\})?$)/;

/** Returns the spec with the revision as its Release, and what `query` says of that. */
export async function withSortedVersion(
  file: SpecFile,
  revision: string,
  query: (spec: SpecFile) => Promise<SpecFacts>,
  warn: (text: string) => void,
): Promise<{ spec: SpecFile; facts: SpecFacts }> {
  const revised = { ...file, text: withRelease(file.text, revision) };
  let [facts, written]: [SpecFacts?, string?] = [];
  try {
    facts = await query(revised);
    written = facts.packages[0]!.version;
  } catch (error) {
    written = error instanceof MplayerError ? refusedPreRelease(error.message) : undefined;
    if (!written) throw error;
  }
  if (facts && MAY_HAVE_STAGE.test(tagIn(file.text, 'Release') ?? '') && !withTildes(written)) {
    const { release } = (await query(file)).packages[0]!;
    written += `-${release.replace(/^0\.(\d+\.)?|\.fc\d+$/g, '')}`;
  }
  const version = withTildes(written);
  if (!version) return { spec: revised, facts: facts! };
  warn(respelled(file.path, written, version));
  const spec = { ...revised, text: withVersion(revised.text, version) };
  return { spec, facts: await query(spec) };
}
