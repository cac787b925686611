/** What a project's code shows, whichever system builds it. */
import type { Tree } from '../../../project/manifests.ts';
import { ASIDE } from '../../../project/source-view.ts';
import { sortedSet } from '../../../text/words.ts';
import type { JavaReading } from './steps.ts';

const WINDOWS =
  /^import (javax\.swing\.(J(Frame|Dialog|Window|OptionPane)|\*)|java\.awt\.(Frame|SystemTray)|javafx\.application)/m;

export function seenInSources(tree: Tree, top: string): Pick<JavaReading, 'kinds' | 'graphical'> {
  const paths = tree.paths.filter((path) => path.startsWith(top));
  const kindOf = (path: string): string | [] => /^(.*?\/)??src\/(main|test)\/[^/]+(?=\/)/.exec(path)?.[0] ?? [];
  const isCode = (path: string): boolean =>
    /\.(java|kt|groovy|scala)$/.test(path) && !ASIDE.test(path.slice(top.length).replace(/(src\/[^/]+\/).*/, '$1'));
  return {
    kinds: sortedSet(paths.flatMap(kindOf)),
    graphical: paths.some((path) => isCode(path) && WINDOWS.test(tree.head(path))),
  };
}
