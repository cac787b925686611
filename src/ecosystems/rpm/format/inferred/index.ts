/** Renders a project's inferred description as RPMs. */
import type { Renderer, Version } from '../../../../contracts/about.ts';
import type { PlanOptions } from '../../../../contracts/format.ts';
import { plainVersion, withTildes } from '../../../../text/version.ts';
import type { Triplet } from '../../../../triplet.ts';
import { PROVIDERS } from '../../providers.ts';
import { CONVENTIONS } from '../conventions.ts';
import { SERVICES, packageAction } from '../package-action.ts';
import { parseRequirements } from '../../syntax/requirements.ts';
import { TOOLCHAIN, rpmEnv } from '../../syntax/target.ts';

/** A caret marks a later snapshot, from rpm 4.15: Fedora 31 and Enterprise Linux 9. Before, a plus sorts nearly as well. */
export function rpmVersion({ release, after }: Version, triplet: Triplet): string {
  const isOld = Number(triplet.release) < (triplet.type === 'fedora' ? 31 : 9);
  return (
    (withTildes(release) ?? plainVersion(release)) +
    (after ? `${isOld ? '+git' : '^'}${after.commits}.g${after.id}` : '')
  );
}

export function renderer(triplet: Triplet, { revision, debug }: PlanOptions): Renderer {
  return {
    sections: ['rpm', triplet.type],
    // A package may be for all architectures, and the rebuilds of Enterprise Linux share one tag.
    nameScope: `inferred rpm ${triplet.release}`,
    toolchain: TOOLCHAIN,
    providers: PROVIDERS,
    assumesBase: false,
    conventions: CONVENTIONS,
    env: rpmEnv(triplet),
    requirements: parseRequirements,
    wrap({ about, licence, depends, strip }) {
      const inputs = { about, version: rpmVersion(about.version, triplet), revision, depends };
      const action = packageAction('', '', rpmEnv(triplet), revision, { strip, debug, licence });
      const run: NonNullable<typeof action.completion>['run'] = async (root, built) =>
        (await import('./spec.ts')).specOf(root, built, inputs, { strip, services: SERVICES });
      return { ...action, completion: { inputs: [action.completion!.inputs, inputs], run } };
    },
  };
}
