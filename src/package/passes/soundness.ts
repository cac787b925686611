/** What would go wrong on the installed system, and can be told without a container. */
import { posix } from 'node:path';
import { splitPath, type Bytes } from '../../../layers/tree/entry.ts';
import { MplayerError } from '../../../store/error.ts';
import { isState } from '../configuration.ts';
import { BUNDLED, COMMAND, IN_LIBRARY_FOLDER, foldersTo, shown, somePaths, type File } from '../tree.ts';
import { appending, warning, type Context, type Pass } from './pass.ts';

const SERVICE = /^(usr\/)?lib\/systemd\/system\/[^/]+\.service$/;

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

/** An install script may make what the files lack. */
const scriptsOf = ({ project }: Context): string[] =>
  [project, ...project.further].flatMap(({ hooks }) => Object.values(hooks).map(({ text }) => text));

const valuesIn = ({ content }: File, key: string): Bytes[] =>
  [...(content.text ?? '').matchAll(new RegExp(`^[ \\t]*${key}[ \\t]*=[ \\t]*(\\S+)`, 'gm'))].map(
    ([, value]) => value!,
  );

export const unitAccounts: Pass = {
  name: 'unit-accounts',
  does: 'Has sysusers create the user and the group that a unit runs as, when nothing else does',
  scope: 'inferred',
  run(tree, context) {
    const described = [...tree.matching(/\/sysusers\.d\//).map(({ content }) => content.text), ...scriptsOf(context)];
    const known = ['root', 'nobody', 'nogroup', ...described.join(' ').split(/[^\w-]/)];
    const units = tree
      .matching(SERVICE)
      .filter((unit) => !/^(yes|true|on|1)$/.test(valuesIn(unit, 'DynamicUser').at(-1) ?? ''));
    // A dependency may bring an account, and sysusers leaves one that is there.
    const lacking = (key: string, kind: 'users' | 'groups'): Bytes[] =>
      [...new Set(units.flatMap((unit) => valuesIn(unit, key)))].filter(
        (name) =>
          /^[a-z_][\w-]{0,30}$/.test(name) &&
          !known.includes(name) &&
          !tree.system.accounts.after[kind].some((one) => one.name === name),
      );
    const users = lacking('User', 'users');
    const groups = lacking('Group', 'groups').filter((name) => !users.includes(name));
    const lines = [...groups.map((name) => `g ${name} -\n`), ...users.map((name) => `u ${name} -\n`)].join('');
    return appending(
      tree,
      `usr/lib/sysusers.d/${context.name}.conf`,
      lines,
      'a unit runs as an account that nothing creates',
    );
  },
};

/** No other package can have it: it is in a folder of the build's or of a person's, or in one that bears this package's name. */
const isOutOfReach = (path: Bytes, name: Bytes): boolean =>
  /^(project|build|install_root|tmp|home|root|path)\//.test(path) ||
  foldersTo(path).some(
    (folder) => /^(usr\/(lib(64|exec)?|share)|opt)\/[^/]+$/.test(folder) && splitPath(folder)[1] === name,
  );

export const soundness: Pass = {
  name: 'soundness',
  does: 'Warns of a link or a unit that leads to a file which no package can have. Without a packaging file or an install script, it refuses such a command, library or enabled unit.',
  scope: 'all',
  *run(tree, context) {
    const links = tree.nodes
      .filter(({ path, target }) => target && !BUNDLED.test(path) && !tree.resolve(path))
      .map(({ path, target }) => ({
        what: `${shown(path)} is a link to`,
        lacked: posix.resolve(`/${splitPath(tree.landing(path))[0]}`, target!).slice(1),
        matters: COMMAND.test(path) || IN_LIBRARY_FOLDER.test(path),
      }));
    const programs = tree.matching(SERVICE).flatMap((unit) =>
      valuesIn(unit, 'ExecStart')
        .flatMap((word) => /^[@+!:]*\/([\w/.+-]+)$/.exec(word)?.[1] ?? [])
        .filter((lacked) => !tree.resolve(lacked))
        .map((lacked) => ({
          what: `${shown(unit.path)} starts`,
          lacked,
          matters: valuesIn(unit, 'WantedBy').length > 0,
        })),
    );
    // What is elsewhere may be a dependency's, or be made when the package is used.
    const lost = [...links, ...programs]
      .filter(({ lacked }) => isOutOfReach(lacked, context.name))
      .map(({ what, lacked, matters }) => ({
        text: `${what} ${shown(lacked)}, which the package does not have`,
        matters,
      }));
    const fatal =
      context.project.origin !== 'file' && scriptsOf(context).length === 0 && lost.find(({ matters }) => matters);
    if (fatal)
      throw new MplayerError('broken-package', fatal.text, {
        hint: 'Correct the path or install that file. To go on without, name the first under exclude in mplayer.toml.',
      });
    yield* lost.slice(0, 5).map(({ text }) => warning(text));
  },
};
