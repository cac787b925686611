/** Finds in the source what its build may not install. */
import { basename } from 'node:path';
import { needsOf } from '../../contracts/need.ts';
import { command } from '../../package/arrange.ts';
import { ELSEWHERE, isElsewhere } from '../../package/offers.ts';
import type { SourceView } from '../../project/source-view.ts';
import { startedBySource } from '../run-time/commands.ts';
import { captures } from '../run-time/sightings.ts';
import { generatorsIn } from './generators.ts';
import type { Extras } from './index.ts';
import { conversionsIn } from './pages.ts';
import { sphinxPagesIn } from './sphinx.ts';

const RECIPES =
  /^(([^/]+\/)?((GNU)?makefile|justfile|taskfile\.ya?ml)|\.?goreleaser\.ya?ml|package\.json|(scripts?|ci|hack|\.github\/workflows)\/[^/]+)$/i;

/** These convert their own pages, once they find the program for it. */
const THOROUGH = ['meson', 'cmake', 'autotools'];

const MOST_FILES = 200;

/** Units and desktop entries, with what goes with them. */
function integrationIn(source: SourceView): string[] {
  const among = (pattern: RegExp): string[] =>
    source.matching(pattern).filter((path) => !isElsewhere(path) && source.head(path) !== '');
  const [units, entries] = [among(/\.(service|socket|timer)(\.in)?$/), among(/\.desktop$/)];
  const names = entries.flatMap((path) => captures(source.text(path), /^Icon ?= ?([\w.+-]+)\r?$/gm));
  const icons = among(/\.(png|svg|xpm)$/).filter((path) => names.includes(basename(path).slice(0, -4)));
  return [...units, ...entries, ...(entries.length > 0 ? among(/\.(metainfo|appdata)\.xml$/) : []), ...icons].slice(
    0,
    MOST_FILES,
  );
}

/** Each is a folder or a switch, and a dot serves as either. */
function switchesIn(source: SourceView): Record<string, string> {
  const names = source
    .matching(/(^|\/)build\.rs$/)
    .filter((path) => !ELSEWHERE.test(path))
    .flatMap((path) => captures(source.text(path), /\bvar(?:_os)?\("([A-Z_]+)"\)/g))
    .filter(
      (name) => /COMPLETION|(^|_)MAN(_?PAGES?)?(_|$)|GEN_ARTIFACTS/.test(name) && !/^CARGO|SKIP|NO_|DISABLE/.test(name),
    );
  return Object.fromEntries(names.map((name) => [name, '.']));
}

/** `rule` builds the project, and `scripts` are its programs where none does. */
export function extrasOf(source: SourceView, rule = '', scripts: string[] = []): Extras {
  const recipes = source
    .matching(RECIPES)
    .slice(0, MOST_FILES)
    .map((path) => source.text(path))
    .join('\n');
  const conversions = THOROUGH.includes(rule) ? [] : conversionsIn(source, recipes, scripts);
  const sphinx = THOROUGH.includes(rule) ? undefined : sphinxPagesIn(source);
  const files = integrationIn(source);
  const lines = [
    files.length > 0 ? command('offer', ...files) : '',
    ...conversions.map((one) => command('convert_page', one.page, `./${one.source}`, ...one.command)),
    sphinx ? command('sphinx_pages', sphinx.folder) : '',
    ...generatorsIn(source, recipes).map(({ kind, program, words }) => command('ask_program', kind, program, ...words)),
  ];
  return {
    commands: lines.join(''),
    wants: [
      ...conversions.flatMap((one) =>
        needsOf('command', one.command.slice(0, 1)).map((need) => ({ need, from: one.source })),
      ),
      ...(sphinx?.wants ?? []),
    ],
    env: switchesIn(source),
    started: startedBySource(source),
  };
}
