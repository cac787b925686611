/** What a Python project's tests need besides the project. */
import { at, tableOf, textsOf, type Table, type Tree } from '../../../project/manifests.ts';
import { sortedSet } from '../../../text/words.ts';

const FOR_TESTS = /^test(s|ing)?$/;
/** A list for developers has their linters and their documentation's tools too. */
const OF_TESTS = /test|mock|hypothesis|coverage|freez|responses|respx|faker|syrupy|time.machine|vcr/i;

export function testRequirementsIn(tree: Tree, top: string, pyproject: Table): string[] {
  const poetry = Object.entries(tableOf(at(pyproject, 'tool', 'poetry', 'group')));
  const files = tree.paths.flatMap((path): [string, string[]][] => {
    const found = /^(?:requirements[-_/.](\w+)|(\w+)[-_/]requirements)\.txt$/.exec(path.slice(top.length));
    return found && path.startsWith(top) ? [[found[1] ?? found[2]!, tree.text(path).split('\n')]] : [];
  });
  const lists: [name: string, requirements: unknown][] = [
    ...Object.entries(tableOf(pyproject['dependency-groups'])),
    ...Object.entries(tableOf(at(pyproject, 'project', 'optional-dependencies'))),
    ...poetry.map(([name, group]): [string, string[]] => [name, Object.keys(tableOf(at(group, 'dependencies')))]),
    ['dev', Object.keys(tableOf(at(pyproject, 'tool', 'poetry', 'dev-dependencies')))],
    ['dev', at(pyproject, 'tool', 'uv', 'dev-dependencies')],
    ...files,
  ];
  const nameOf = (text: string): string => /^[\w.-]*/.exec(text)![0].toLowerCase().replace(/[_.]/g, '-');
  const own = nameOf(textsOf([at(pyproject, 'project', 'name')]).join());
  const wanted = lists.flatMap(([name, list]) =>
    textsOf(list)
      .map((line) => line.replace(/(\s#|\s--hash|\\$).*/, '').trim())
      .filter((text) => /^\w[^@/]*$/.test(text) && nameOf(text) !== own)
      .filter((text) => FOR_TESTS.test(name) || (name === 'dev' && OF_TESTS.test(nameOf(text)))),
  );
  return sortedSet(wanted.some((text) => nameOf(text) === 'pytest') ? wanted : ['pytest', ...wanted]);
}
