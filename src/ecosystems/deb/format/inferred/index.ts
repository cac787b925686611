/** Renders a project's inferred description as Debian packages. */
import type { Renderer, Version } from '../../../../contracts/about.ts';
import type { PlanOptions } from '../../../../contracts/format.ts';
import { script } from '../../../../contracts/script.ts';
import { plainVersion, withTildes } from '../../../../text/version.ts';
import type { Triplet } from '../../../../triplet.ts';
import { PROVIDERS } from '../../providers.ts';
import { TOOLCHAIN, buildContext, debianEnv } from '../../syntax/control-file.ts';
import { conventionsFor } from '../conventions.ts';
import { copyrightFile } from '../copyright.ts';
import { SERVICES, packingAction } from '../package-action.ts';
import { parseRelations, reduceRelations } from '../../syntax/relations.ts';
import conventions from './conventions.sh';

/** A plus sorts after the release alone, and before its next number. */
export function debianVersion({ release, after }: Version): string {
  return (withTildes(release) ?? plainVersion(release)) + (after ? `+git${after.commits}.${after.id}` : '');
}

export function renderer(triplet: Triplet, { revision, debug }: PlanOptions): Renderer {
  return {
    sections: ['deb', triplet.type],
    // Debian's names do not tell the release, and a package may be for all architectures.
    nameScope: 'inferred deb',
    toolchain: TOOLCHAIN,
    providers: PROVIDERS,
    assumesBase: true,
    conventions: script(conventionsFor(), conventions),
    env: debianEnv(),
    requirements(text, file, line) {
      const value = text.replace(/^([\w.+-]+) *(>=|<=|=) *(\S+)$/, '$1 ($2 $3)');
      return reduceRelations(parseRelations({ name: 'dependency', value, line }, file), buildContext(triplet));
    },
    wrap({ about, licence, depends, strip }) {
      const version = `${debianVersion(about.version)}-${revision}`;
      const inputs = { about, version, depends, strip, architecture: triplet.architecture, services: SERVICES };
      return packingAction({
        name: about.name,
        suite: triplet.release,
        revision,
        policy: { strip, debug, licence },
        files: { copyright: copyrightFile(about.name, licence, about.license, about.homepage) },
        completion: {
          inputs,
          run: async (root, built, target) => (await import('./packages.ts')).packagesOf(root, built, inputs, target),
        },
      });
    },
  };
}
