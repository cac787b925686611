/** The relations of mplayer.toml, in the package manager's syntax. */
import type { Conventions } from '../contracts/format.ts';
import { NEED_KINDS, isNeed, type Want } from '../contracts/need.ts';
import type { Requirement } from '../contracts/request.ts';
import { OWN_VERSION, RELATIONS, type Blueprint, type Relation } from '../package/model.ts';
import { badInput } from '../text/read.ts';
import { suggest } from '../text/suggest.ts';
import type { Located, Settings } from './settings.ts';
import type { Fill } from './variables.ts';

export class Relations {
  constructor(
    private readonly file: string,
    private readonly conventions: Pick<Conventions, 'requirements'>,
    private readonly fill: Fill,
  ) {}

  /** As a bound of the installed package, `${version}` is its whole version, which its renderer spells. */
  private read({ text, line }: Located, isInstalled: boolean): string[] {
    const bounded = isInstalled ? text.replace(/(?<=[<>=] ?)\$\{version\}(?![\w.+~-])/g, OWN_VERSION) : text;
    return this.conventions.requirements(this.fill(bounded, line), this.file, line);
  }

  /** Parts a list into neutral needs and the package manager's own names. */
  dependencies(items: Located[], isInstalled: boolean): { wants: Want[]; named: Requirement[] } {
    const [wants, named]: [Want[], Requirement[]] = [[], []];
    for (const item of items) {
      const [{ text, line }, from] = [item, `${this.file}:${item.line}`];
      const kind = /^([a-z][a-z0-9-]*)\((?![<>=])/.exec(text)?.[1];
      if (isNeed(text)) wants.push({ need: text, from, certain: true });
      else if (!kind || /^python3dist$|^(ruby|npm|crate|font)/.test(kind))
        named.push(...this.read(item, isInstalled).map((one) => ({ text: one, from })));
      else {
        const bound = "Write one name in the brackets, and nothing after them. A version needs the package's own name.";
        const hint = NEED_KINDS.some((known) => known === kind) ? bound : suggest(kind, NEED_KINDS);
        throw badInput(this.file, line, `"${text}" is not a dependency`, hint);
      }
    }
    return { wants, named };
  }

  others(settings: Pick<Settings, Relation>): Blueprint['relations'] {
    const vague = settings.provides.find(({ text }) => /[<>|]/.test(text));
    if (vague)
      throw badInput(
        this.file,
        vague.line,
        `a package cannot provide "${vague.text}"`,
        'Write a name, or NAME = VERSION.',
      );
    const choice = [...settings.conflicts, ...settings.breaks, ...settings.replaces].find(({ text }) =>
      text.includes('|'),
    );
    if (choice)
      throw badInput(this.file, choice.line, `"${choice.text}" cannot be a choice here`, 'List each name by itself.');
    const lists = RELATIONS.map((kind) => [kind, settings[kind].flatMap((item) => this.read(item, true))]);
    return Object.fromEntries(lists) as Blueprint['relations'];
  }
}
