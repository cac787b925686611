/** Manual pages that a project has in a lighter markup, and the programs that convert them. */
import { basename } from 'node:path';
import { ELSEWHERE } from '../../package/offers.ts';
import type { SourceView } from '../../project/source-view.ts';

export interface Conversion {
  /** As in `tool.1`. */
  page: string;
  source: string;
  /** It turns standard input into roff. */
  command: string[];
}

const MOST_PAGES = 100;

const MARKDOWN: Record<string, string[]> = {
  pandoc: ['pandoc', '--standalone', '--from=markdown-smart', '--to=man'],
  'go-md2man': ['go-md2man'],
  ronn: ['ronn', '--roff', '--pipe'],
  lowdown: ['lowdown', '-s', '-Tman'],
};

/** Each of Markdown's converters has its own kind of title. */
function forMarkdown(text: string, recipes: string): string[] | undefined {
  const named = Object.keys(MARKDOWN).find((tool) => recipes.includes(tool.replace('go-', '')));
  if (named) return MARKDOWN[named];
  if (/^(# )?\S+\(\d\) -+ /.test(text)) return MARKDOWN.ronn;
  return /^(%|---\n)/.test(text) ? MARKDOWN.pandoc : /^(# )?\S+ \d\b/.test(text) ? MARKDOWN['go-md2man'] : undefined;
}

function commandFor(ending: string, page: string, text: string, recipes: string): string[] | undefined {
  if (ending === 'scd' || ending === 'scdoc') return ['scdoc'];
  if (ending === 'ronn') return MARKDOWN.ronn;
  if (ending === 'rst') return ['rst2man'];
  if (ending === 'md' || ending === 'markdown') return forMarkdown(text, recipes);
  if (/^=head1 NAME/m.test(text))
    return [
      'pod2man',
      '--utf8',
      '--release= ',
      '--center= ',
      `--name=${page.slice(0, -2)}`,
      `--section=${page.at(-1)}`,
    ];
  return /^=+ +NAME|^NAME\n--/im.test(text) ? ['asciidoctor', '--backend=manpage', '--out-file=-', '-'] : undefined;
}

/** `recipes` is the text of the project's makefiles and their kin. `programs` may have their page in them, as Perl's do. */
export function conversionsIn(source: SourceView, recipes: string, programs: string[]): Conversion[] {
  const finished = new Set(source.matching(/\.[1-8]$/).map((path) => basename(path)));
  const written = source.matching(
    /\.([15-8]\.(md|markdown|rst|txt)|scd|scdoc|ronn|adoc|asciidoc|pod)$|(^|\/)man(pages?)?\/[^/]+\.md$/,
  );
  const all = [...written, ...programs]
    .filter((path) => !ELSEWHERE.test(path))
    .sort((a, b) => a.length - b.length)
    .flatMap((path) => {
      const [, stem, section, ending = ''] = /^(.+?)(?:\.([1-8]))?(?:\.(\w+))?$/.exec(basename(path))!;
      const text = source.text(path);
      const [, title, titled] = /^(?:[=#%] *)?([\w.+-]+) ?\(([15-8])\)/m.exec(text.slice(0, 500)) ?? [];
      const isPod = programs.includes(path) || ending === 'pod';
      if (isPod ? !/^=head1 NAME/m.test(text) || path.includes('lib/') : !section && !titled) return [];
      const page = section ? `${stem}.${section}` : isPod ? `${stem}.1` : `${title!.toLowerCase()}.${titled}`;
      const command = finished.has(page) ? undefined : commandFor(ending, page, text, recipes);
      return command ? { page, source: path, command } : [];
    });
  return all.filter((one) => one === all.find(({ page }) => page === one.page)).slice(0, MOST_PAGES);
}
