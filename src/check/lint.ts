/** --lint: the distribution's own checker, in a layer of its own. */
import { MplayerError, hasCode } from '../../store/error.ts';
import { GIVEN } from '../contracts/inspector.ts';
import type { Planned } from '../engine/planned.ts';
import type { Steps } from '../engine/steps.ts';
import { withGiven } from '../roots/host-files.ts';
import { unlocked } from '../roots/job.ts';
import { runQuery } from '../roots/query.ts';
import { requirementsOf } from '../roots/request.ts';
import { layersOf, withOnly, type Root } from '../roots/root.ts';
import { addTier } from '../roots/tier.ts';
import { count, someOf } from '../text/words.ts';
import { handoverOf, requireInstallable, type Output } from './packages.ts';

export interface Linted {
  packages: Planned;
  names: string[];
  /** A source package's files. */
  sources: Output[];
  /** What the packages need of others. */
  depends(): Promise<string[]>;
}

/** Shows the findings and returns them. Throws when one is an error. */
export async function lint(steps: Steps, built: Root, linted: Linted, timeoutMs?: number): Promise<string[]> {
  const { packages, names, sources } = linted;
  const handover = await handoverOf(built.platform);
  requireInstallable(handover, names, '--lint');
  const { name, standIn, source, error, readsSystem, weighed = (line) => line } = handover.linter;
  const request = {
    required: requirementsOf([name], '--lint'),
    optional: readsSystem && requirementsOf(await linted.depends(), '--lint'),
  };
  const withLinter = (root: Root): Promise<Root> =>
    addTier(steps.aside(), unlocked(root), { role: 'repo-tools', request });
  const [root, job] = await withLinter(readsSystem ? built : withOnly(built, 'base')).then(
    (own) => [own, handover.linter.job] as const,
    async (failure: unknown) => {
      if (!standIn || !built.tools || !hasCode(failure, 'unmet-dependency')) throw failure;
      steps.warn(`${steps.name} has no ${name}, so Debian's checks the packages`);
      return [await withLinter(built.tools), standIn] as const;
    },
  );
  const args = [
    ...names.filter((file) => handover.installable.test(file)).map((file) => `/output/${file}`),
    ...sources.filter((one) => source.test(one.name)).map((one) => `${GIVEN}/${one.name}`),
  ];
  const answer = await runQuery(steps, root.platform, {
    what: `the packages with ${name}`,
    ...withGiven(steps, { ...job, args }, Object.fromEntries(sources.map((one) => [one.name, one.file]))),
    stack: [...layersOf(root), packages],
    timeoutMs,
  });
  const findings = answer.split('\n').flatMap((line) => (line && !line.startsWith('N: ') && weighed(line)) || []);
  const errors = findings.filter((line) => error.test(line));
  for (const line of findings.length > 0 ? findings : ['no findings']) steps.notice(`${name}: ${line}`);
  if (errors.length === 0) return findings;
  throw new MplayerError('lint-failed', `${name} finds ${count(errors.length, 'error')}: ${someOf(errors, 5)}`, {
    hint: `Correct what ${name} names. A build without --lint delivers the packages as they are.`,
  });
}
