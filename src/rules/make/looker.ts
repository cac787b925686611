/** A dry run of make shows the commands that would run. What a makefile only tests for is in its text. */
import type { Feature, Looker, Sought } from '../../contracts/feature.ts';
import type { SourceView } from '../../project/source-view.ts';
import { soughtAs } from '../features/asked.ts';
import { isGenerator, purposeOf } from '../features/policy.ts';
import { MOST_FILES } from '../wants/includes.ts';

const generatorsIn = (text: string): string[] =>
  [...new Set(text.match(/(?<![\w.+-])[a-z][\w.-]*(?![\w/+=-])/g))].filter(isGenerator);

const textOf = (source: SourceView, top: string): string =>
  source
    .matching(/(^|\/)((GNU)?[Mm]akefile|[^/]+\.ma?k)$/)
    .filter((path) => path.startsWith(top))
    .slice(0, MOST_FILES)
    .map((path) => source.text(path).replace(/#.*/g, ''))
    .join('\n');

/** The generators that a makefile asks the shell for, by their name or by a variable's. */
function testedIn(text: string): string[] {
  const values = new Map(
    [...text.matchAll(/^(\w+)[ \t]*[:?]?=[ \t]*(\S+)/gm)].map(([, name, value]) => [name, value!]),
  );
  const tests =
    text.match(/(command -[vV]|\bwhich|\btype|\bhash|\$\(shell|!=) +(command -[vV] +|(which|type|hash) +)?[^\s;|]+/g) ??
    [];
  return generatorsIn(tests.join('\n').replace(/\$[({](\w+)[)}]/g, (_, name: string) => values.get(name) ?? ''));
}

function inCommands(commands: string): Sought[] {
  const words = (pattern: RegExp): string[] => [...new Set([...commands.matchAll(pattern)].map(([, name]) => name!))];
  const links = commands.split('\n').filter((line) => / -o ?\S/.test(line) && !/ -c /.test(line));
  const linked = [...new Set(links.flatMap((line) => line.match(/(?<=\s-l)\w[\w.+-]*(?=\s|$)/g) ?? []))];
  const started = words(/(?:^|[;|&(`]|\b(?:then|do|if|command -v|which))[ \t]*(?:\/usr\/bin\/)?([a-z][\w.-]*)(?=\s)/gm);
  return [
    // It may link to a library that it builds.
    ...soughtAs(
      'library',
      linked.filter((name) => !['a', 'so'].some((ending) => commands.includes(`lib${name}.${ending}`))),
      { required: true, linked: true },
    ),
    ...soughtAs('command', started.filter(isGenerator)),
  ];
}

export const looker: Looker = {
  seeks(source, top) {
    const text = textOf(source, top);
    return (
      /pkg-?conf|PKG_?CONFIG|\$\(shell .*(CC|cc)\b/.test(text) ||
      (/^ *(else )?ifn?(eq|def)\b/m.test(text) && /\s-l\w/.test(text)) ||
      generatorsIn(text).length > 0
    );
  },

  settings(source, top) {
    const text = ['GNUmakefile', 'makefile', 'Makefile'].map((name) => source.text(top + name)).join('\n');
    const targets = [...new Set(text.match(/^install[-_][\w-]+(?=[ \t]*:(?!=))/gm))];
    // One that another target names is made already, or is part of a choice.
    const isMade = (target: string): boolean =>
      new RegExp(`^install *:.*\\s${target}(\\s|$)`, 'm').test(text.replaceAll('\\\n', ' '));
    return targets
      .filter((target) => purposeOf(target) === 'shipped' && !/release|quick/.test(target) && !isMade(target))
      .map((target): Feature => ({ need: `option(${target})`, for: [target] }));
  },

  read: ({ built }) => [...inCommands(built('.commands')), ...soughtAs('command', testedIn(built('.makefiles')))],
};
