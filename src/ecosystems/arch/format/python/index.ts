/** A Python project. Its own metadata and stpacman.cfg make the PKGBUILD, unless it has one. */
import type { Action, Description, Plan, PlanOptions } from '../../../../contracts/format.ts';
import type { Inspector } from '../../../../contracts/inspector.ts';
import type { Requirement } from '../../../../contracts/request.ts';
import type { Rule } from '../../../../contracts/rule.ts';
import type { Project } from '../../../../project/project.ts';
import type { Triplet } from '../../../../triplet.ts';
import { policyFor } from '../../../policy.ts';
import { PROVIDERS } from '../../providers.ts';
import { dependencyName } from '../../syntax/srcinfo.ts';
import { PACKAGE_ENDING, TOOLCHAIN, carchOf } from '../../syntax/makepkg.ts';
import { packageAction } from '../package-action.ts';
import { byFunctions, byRule, suitsRule } from '../plan-pkgbuild.ts';
import { PKGBUILD, readPkgbuild } from '../../native/read-pkgbuild.ts';
import { pythonAction } from './build.ts';
import { buildSystemNeeds, pythonTools, stpacmanLists } from './needs.ts';

export function planPython(project: Project, triplet: Triplet, options: PlanOptions, rule: Rule): Plan {
  const carch = carchOf(triplet);
  const { revision, warn } = options;
  const lists = stpacmanLists(project, warn);

  async function generated(): Promise<Description> {
    const policy = await policyFor(options);
    const variables = Object.fromEntries(
      Object.entries(lists).map(([name, list]) => [name, [...new Set(list.map(({ text }) => text))]]),
    );
    if (!variables.depends!.map(dependencyName).includes('python')) variables.depends!.push('python');
    const wrap = (more: string[]): Action => {
      const depends = [...new Set([...variables.depends!, ...more])];
      return packageAction({ variables: { ...variables, depends }, files: {}, revision, carch, policy });
    };
    return {
      dependencies: { required: [], optional: lists.depends },
      build: pythonAction(project, rule, carch),
      declareIn: 'makedepends in stpacman.cfg',
      // What stpacman.cfg lists is taken to be complete.
      search: { providers: PROVIDERS, wants: [] },
      package: lists.depends.length > 0 ? wrap([]) : ({ main }) => wrap(main),
    };
  }

  async function described(inspector: Inspector): Promise<Description> {
    const pkgbuild = await readPkgbuild(project, inspector, carch, options);
    if (!suitsRule(pkgbuild)) return byFunctions(project, inspector, pkgbuild, options, carch, rule);
    const { pkgname, pkgver, arch } = pkgbuild.packages[0]!;
    const name = pkgname![0]!.replace(/^(python-)?/, 'python-');
    const fileName = `${name}-${pkgver![0]}-${revision}-${arch?.includes('any') ? 'any' : carch}${PACKAGE_ENDING}`;
    return byRule(project, pkgbuild, pythonAction(project, rule, carch, pkgbuild.packages[0]), {
      fileName,
      revision,
      carch,
      policy: await policyFor(options),
    });
  }

  return {
    nameScope: 'arch any',
    toolchain: TOOLCHAIN,
    ruleTools: pythonTools(project),
    async describe(inspector) {
      const description = project.has(PKGBUILD) ? await described(inspector) : await generated();
      const declared: Requirement[] = [...description.dependencies.required, ...lists.makedepends];
      const required = [...declared, ...(await buildSystemNeeds(project, declared))];
      return { ...description, dependencies: { ...description.dependencies, required } };
    },
  };
}
