/** A project with a PKGBUILD. A build rule makes its files, unless its own functions are to. */
import type { BuildAction, Description, Plan, PlanOptions } from '../../../contracts/format.ts';
import type { Inspector } from '../../../contracts/inspector.ts';
import type { Rule } from '../../../contracts/rule.ts';
import type { Policy } from '../../../package/policy.ts';
import type { Project } from '../../../project/project.ts';
import { ruleAction, toolsFor } from '../../../rules/index.ts';
import type { Triplet } from '../../../triplet.ts';
import { policyFor } from '../../policy.ts';
import { nativeBuild } from '../native/native.ts';
import { PKGBUILD, readPkgbuild, sideFiles, type Pkgbuild } from '../native/read-pkgbuild.ts';
import { clientsFor } from '../native/upstream.ts';
import { PROVIDERS } from '../providers.ts';
import { PACKAGE_ENDING, TOOLCHAIN, buildEnv, carchOf } from '../syntax/makepkg.ts';
import { namesOf, requestOf } from '../syntax/srcinfo.ts';
import conventions from './conventions.sh';
import { packageAction } from './package-action.ts';

/** Wraps what `build` installs in the PKGBUILD's one package. */
export function byRule(
  project: Project,
  pkgbuild: Pkgbuild,
  build: BuildAction,
  naming: { fileName: string; revision: string; carch: string; policy: Policy },
): Description {
  const variables = pkgbuild.packages[0]!;
  const files = Object.fromEntries(sideFiles(project, variables).map(({ name, text }) => [name, text]));
  return {
    dependencies: requestOf(pkgbuild, false),
    declareIn: `makedepends in ${PKGBUILD}`,
    fileNames: [naming.fileName],
    makes: namesOf(pkgbuild.packages),
    build,
    package: packageAction({ ...naming, variables, files, packager: pkgbuild.packager }),
  };
}

/** `unused` is a rule that would apply, but for its result being one tree. */
export async function byFunctions(
  project: Project,
  inspector: Inspector,
  pkgbuild: Pkgbuild,
  options: PlanOptions,
  carch: string,
  unused?: Rule,
): Promise<Description> {
  if (unused && pkgbuild.upstream === 'project')
    options.warn(`${pkgbuild.path} has several packages, so its own functions build them, and not ${unused.file}`);
  const [request, native] = [
    requestOf(pkgbuild, true),
    await nativeBuild(project, inspector, pkgbuild, options, carch),
  ];
  return {
    ...native,
    makes: namesOf(pkgbuild.packages),
    declareIn: `makedepends in ${PKGBUILD}`,
    dependencies: { ...request, required: [...request.required, ...clientsFor(native.upstream ?? [])] },
  };
}

/** A rule makes one tree, and makes it of the project. */
export const suitsRule = ({ packages, upstream }: Pkgbuild): boolean => packages.length === 1 && upstream === 'project';

/** Without a rule, the PKGBUILD's own functions run. */
export function planPkgbuild(project: Project, triplet: Triplet, options: PlanOptions, rule?: Rule): Plan {
  const carch = carchOf(triplet);
  const { revision } = options;
  const text = project.text(PKGBUILD);
  const mayBeAny = /arch=\(?[\s'"]*any\b/.test(text) && (!rule || /pkgname=\(/.test(text));
  return {
    nameScope: `arch ${mayBeAny ? 'any' : carch}`,
    toolchain: TOOLCHAIN,
    ruleTools: rule ? toolsFor(rule, PROVIDERS) : [],
    async describe(inspector) {
      const pkgbuild = await readPkgbuild(project, inspector, carch, options, !rule);
      if (!rule || !suitsRule(pkgbuild)) return byFunctions(project, inspector, pkgbuild, options, carch, rule);
      const { pkgname, pkgver } = pkgbuild.packages[0]!;
      const fileName = `${pkgname![0]}-${pkgver![0]}-${revision}-${carch}${PACKAGE_ENDING}`;
      const build = ruleAction(rule, conventions, buildEnv(pkgbuild.packages[0]), options.debug);
      return byRule(project, pkgbuild, build, { fileName, revision, carch, policy: await policyFor(options) });
    },
  };
}
