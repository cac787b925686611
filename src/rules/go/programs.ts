/** Tells a Go project's programs from the main packages that only serve its developers. */
import { CHORES } from '../../project/manifests.ts';
import type { Module, Package } from './packages.ts';

/** The name that `go build` gives it. */
export const programName = (path: string): string => path.replace(/\/v([2-9]|\d\d+)$/, '').replace(/^.*\//, '');

const HELPING_FOLDER = /\/(internal|tools?|utils?|build|gen\w*|misc|test\w+|integration)\//;

/** Of a test's helper, an example, or a generator of the project's own files. A keygen is none. */
const HELPING_NAME =
  /(^|[-_])(tests?|e2e|examples?|demos?|samples?|fuzz|mock|fake|dummy|playground)([-_]|$)|^(test|mock|fake|example)|^gen([-_]|erat(e|or)|docs?|man|$)|^(docs?|man(page)?s?|schema)[-_]?(gen(erator)?)?$/;

export interface Chosen {
  /** By import path. */
  programs: string[];
  /** The folders of the others. */
  left: string[];
}

export function chooseAmong(packages: Map<string, Package>, mains: Module[], top: string): Chosen {
  const homeOf = (name: string): Module | undefined => mains.findLast(({ path }) => `${name}/`.startsWith(`${path}/`));
  const all = [...packages].filter(([name, { isMain, folder }]) => isMain && folder.startsWith(top) && homeOf(name));
  const wayTo = (name: string): string => `${name.slice(homeOf(name)!.path.length)}/`;
  const generators = [...packages.values()].flatMap(({ generates, folder }) =>
    generates.filter((one) => one !== folder),
  );

  function isChore([name, { folder, imports }]: [string, Package]): boolean {
    const [way, inner] = [wayTo(name).replace(/\/cmd\/[^/]+/, ''), folder.slice(top.length)];
    if (CHORES.test(way) || HELPING_FOLDER.test(way)) return true;
    if (CHORES.test(inner.replace(/(^|\/)cmd\/.*/, '')) || /(^|\/)tools\//.test(inner)) return true;
    // In a project about tests or mocks, those words tell nothing.
    const [own, project] = [programName(name), programName(homeOf(name)!.path)];
    if (project.includes(own)) return false;
    const isHelper =
      HELPING_NAME.test(own.startsWith(project) ? own.slice(project.length) : own) && !HELPING_NAME.test(project);
    return isHelper || imports.includes('testing') || generators.some((one) => one === name || one === folder);
  }
  const wanted = all.filter((one) => !isChore(one)).map(([name]) => name);
  // Beside programs in the usual places, one that lies deep in a library is a try of that library.
  const isUsual = (name: string): boolean => /^\/$|\/cmds?\//.test(wayTo(name));
  const near = wanted.filter((name) => isUsual(name) || !wanted.some(isUsual) || /^\/[^/]+\/$/.test(wayTo(name)));
  const programs = (near.length > 0 ? near : all.map(([name]) => name)).sort();
  return {
    programs,
    left: all.filter(([name]) => !programs.includes(name)).map(([, { folder }]) => folder.slice(0, -1)),
  };
}
