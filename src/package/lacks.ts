/** What a package's links, scripts and units name, and neither the package nor the build's root has. */
import { posix } from 'node:path';
import { splitPath, toText, type Bytes } from '../../layers/tree/entry.ts';
import { BUNDLED, COMMAND, IN_LIBRARY_FOLDER, foldersTo, shown, type File, type Tree } from './tree.ts';

export interface Lack {
  kind: 'link' | 'interpreter' | 'program' | 'account';
  /** The start of a sentence, which `lacked` ends. */
  what: string;
  /** A path from the root, the name of a command that is sought on PATH, or an account's. */
  lacked: string;
  /** A command, a library or an enabled unit cannot do without it. */
  matters: boolean;
  /** No package can have it. */
  isOutOfReach?: boolean;
}

const SERVICE = /^(usr\/)?lib\/systemd\/system\/[^/]+\.service$/;

/** What is there comes and goes as the system runs. */
const CHANGING = /^(etc|var|run|srv|dev|proc|sys|mnt|media)(\/|$)/;

const valuesIn = ({ content }: File, key: string): Bytes[] =>
  [...(content.text ?? '').matchAll(new RegExp(`^[ \\t]*${key}[ \\t]*=[ \\t]*(\\S+)`, 'gm'))].map(
    ([, value]) => value!,
  );

/** It is in a folder of the build's or of a person's, or in one that bears this package's name. */
const isOutOfReach = (path: Bytes, name: Bytes): boolean =>
  /^(project|build|install_root|tmp|home|root|path)\//.test(path) ||
  foldersTo(path).some(
    (folder) => /^(usr\/(lib(64|exec)?|share)|opt)\/[^/]+$/.test(folder) && splitPath(folder)[1] === name,
  );

export const makesAccounts = (script: string): boolean => /add(user|group)|(user|group)add|sysusers/.test(script);

/** The accounts that units run as, and that neither the root has, nor sysusers or one of `scripts` makes. */
export function accountsLacking(tree: Tree, scripts: string[]): Record<'users' | 'groups', Bytes[]> {
  const described = [
    ...tree.matching(/\/sysusers\.d\//).map(({ content }) => content.text),
    ...scripts.filter(makesAccounts),
  ];
  const known = ['root', 'nobody', 'nogroup', ...described.join(' ').split(/[^\w-]/)];
  const units = tree
    .matching(SERVICE)
    .filter((unit) => !/^(yes|true|on|1)$/.test(valuesIn(unit, 'DynamicUser').at(-1) ?? ''));
  const lacking = (key: string, kind: 'users' | 'groups'): Bytes[] =>
    [...new Set(units.flatMap((unit) => valuesIn(unit, key)))].filter(
      (name) =>
        /^[a-z_][\w-]{0,30}$/.test(name) &&
        !known.includes(name) &&
        !tree.system.accounts.after[kind].some((one) => one.name === name),
    );
  const users = lacking('User', 'users');
  return { users, groups: lacking('Group', 'groups').filter((name) => !users.includes(name)) };
}

function ofLinks(tree: Tree): Lack[] {
  return tree.nodes
    .filter(({ path, target }) => target && !BUNDLED.test(path) && !tree.resolve(path))
    .map(({ path, target }) => ({
      kind: 'link',
      what: `${shown(path)} is a link to`,
      lacked: posix.resolve(`/${splitPath(tree.landing(path))[0]}`, target!),
      matters: COMMAND.test(path) || (IN_LIBRARY_FOLDER.test(path) && /\.so(\.|$)/.test(path)),
    }));
}

/** A unit with a condition may wait for its program, and one with a root of its own has it elsewhere. */
function ofUnits(tree: Tree): Lack[] {
  return tree.matching(SERVICE).flatMap((unit) =>
    valuesIn(unit, 'Root(?:Directory|Image)').length > 0
      ? []
      : valuesIn(unit, 'ExecStart')
          .flatMap((word) => /^[@+!:]*(\/[\w/.+-]+)$/.exec(word)?.[1] ?? [])
          .map((lacked) => ({
            kind: 'program',
            what: `${shown(unit.path)} starts`,
            lacked,
            matters: valuesIn(unit, 'WantedBy').length > 0 && valuesIn(unit, 'Condition\\w+').length === 0,
          })),
  );
}

/** Those of commands, and of what units start. The kernel takes a carriage return for a part of the name. */
function ofInterpreters(tree: Tree, started: Bytes[]): Lack[] {
  const paths = [...tree.nodes.map(({ path }) => path).filter((path) => COMMAND.test(path)), ...started];
  const scripts = new Set(paths.map((path) => tree.resolve(path)).flatMap((place) => (place?.own ? place.node : [])));
  return [...scripts].flatMap(({ path, content }): Lack | [] => {
    const [program, ...words] = /^#![ \t]*(\/[^\n]*)/.exec(content?.start ?? '')?.[1]!.split(/[ \t]+/) ?? [];
    const lacked = program?.endsWith('/bin/env') ? words.find((word) => !/^-|=/.test(word)) : program;
    return lacked ? { kind: 'interpreter', what: `${shown(path)} needs the interpreter`, lacked, matters: true } : [];
  });
}

/** `name` is the main package's, and `scripts` are the project's install scripts. */
export function lacksOf(tree: Tree, name: Bytes, scripts: string[]): Lack[] {
  const programs = ofUnits(tree);
  const started = programs.filter(({ matters }) => matters).map(({ lacked }) => lacked);
  const isThere = (lacked: Bytes): boolean =>
    lacked.startsWith('/')
      ? !!tree.resolve(lacked) || CHANGING.test(lacked.slice(1))
      : ['usr/bin', 'usr/sbin', 'bin', 'sbin'].some((folder) => tree.resolve(`${folder}/${lacked}`));
  const files = [...ofLinks(tree), ...programs, ...ofInterpreters(tree, started)]
    .filter(({ lacked }) => !isThere(lacked))
    .map((one) => ({
      ...one,
      lacked: toText(one.lacked),
      isOutOfReach: one.lacked.endsWith('\r') || isOutOfReach(one.lacked.slice(1), name),
    }));
  const { users, groups } = accountsLacking(tree, scripts);
  return [
    ...files,
    ...[...users, ...groups].map((lacked): Lack => ({
      kind: 'account',
      what: 'a unit runs as',
      lacked,
      matters: false,
    })),
  ];
}
