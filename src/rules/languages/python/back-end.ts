/** Brings a build back end from the registry, when the release lacks it or has it too old. */
import type { Client, Means, Provision } from '../../../contracts/language.ts';
import { script } from '../../../contracts/script.ts';
import { someOf } from '../../../text/words.ts';
import { ask } from './ask.ts';
import backEnd from './back-end.sh';
import byteCode from './byte-code.sh';
import { faultIn, fetchPins, resolvePins } from './pip.ts';
import type { BackEndReading } from './read.ts';
import { withWheel } from './requirements.ts';
import unpack from './unpack.py';

async function provide(
  means: Means,
  { requires, lockFile, hasSetup, indexes }: BackEndReading,
): Promise<Provision | undefined> {
  // Every format's tools have these.
  if (requires.every((text) => /^(setuptools( *>= *[1-4]\d\b[\d.]*)?|wheel)$/.test(text))) return undefined;
  const { lacking, system } = await ask<{ lacking: [string, string | null][]; system: string }>(
    means,
    'the build back end',
    ['lacking', ...requires],
  );
  if (lacking.length === 0) return undefined;
  const why = `${lockFile} needs ${someOf(lacking.map(([text, has]) => `${text} (the release has ${has ?? 'none'})`))}`;
  // No format installs the tools for wheels beside a setup.py.
  const nodes = await resolvePins(
    means,
    'packages',
    why,
    [[...withWheel(requires), ...(hasSetup ? ['build', 'installer'] : [])]],
    indexes.length > 0 ? { indexes } : {},
  );
  const paths = await fetchPins(means, 'packages', lockFile, nodes, system, indexes);
  await means.compile({
    name: 'installed',
    what: 'the build back end',
    job: { script: script(byteCode, `${backEnd}install_back_end "$@"`), args: paths, files: { 'unpack.py': unpack } },
  });
  means.notice(`${why}, so the build has the registry's`);
  return { prelude: script(`${backEnd}use_back_end`) };
}

export const client: Client<BackEndReading> = {
  provide,
  faultIn,
  misled: /BackendUnavailable|Backend '.*' is not available|configuration error|invalid pyproject|UNKNOWN-0/,
};
