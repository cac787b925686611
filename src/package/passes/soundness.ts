/** What would go wrong on the installed system, and can be told without a container. */
import { isState } from '../configuration.ts';
import { accountsLacking, lacksOf } from '../lacks.ts';
import { somePaths } from '../tree.ts';
import { scriptsOf } from '../hooks.ts';
import { appending, warning, type Pass } from './pass.ts';

export const state: Pass = {
  name: 'state',
  does: "Has an upgrade keep a file in `/var/lib` and its kin that has changed, as it keeps configuration. On Debian, adds lintian's override for that. With a packaging file, it only warns.",
  scope: 'all',
  run(tree, { project, renderer, name }) {
    const paths = tree.nodes.filter(isState).map(({ path }) => path);
    if (paths.length === 0) return [];
    if (project.origin === 'file')
      return [
        warning(
          `an upgrade overwrites what was written to ${somePaths(paths)}, unless the packaging has it as configuration`,
        ),
      ];
    const lines = '# An upgrade must keep what was written there.\nnon-etc-file-marked-as-conffile *var/*\n';
    const reason = `an upgrade keeps changes to ${somePaths(paths, 3)}`;
    const path = `usr/share/lintian/overrides/${name}`;
    const isWanted = renderer.habits.lintian && !tree.at(path)?.content?.text?.includes(lines);
    return isWanted ? appending(tree, path, lines, reason) : [];
  },
};

export const unitAccounts: Pass = {
  name: 'unit-accounts',
  does: 'Has sysusers create the user and the group that a unit runs as, when nothing else does',
  scope: 'inferred',
  run(tree, { project, name }) {
    // A dependency may bring an account, and sysusers leaves one that is there.
    const { users, groups } = accountsLacking(tree, scriptsOf(project));
    const lines = [...groups.map((one) => `g ${one} -\n`), ...users.map((one) => `u ${one} -\n`)].join('');
    return appending(tree, `usr/lib/sysusers.d/${name}.conf`, lines, 'a unit runs as an account that nothing creates');
  },
};

export const soundness: Pass = {
  name: 'soundness',
  does: 'Finds the links, interpreters and units that lead nowhere, for [the checks of every build](check.md#in-every-build)',
  scope: 'all',
  run: (tree, { project, name }) => lacksOf(tree, name, scriptsOf(project)).map((lack) => ({ action: 'lack', lack })),
};
