import type { Bytes } from '../../../layers/tree/entry.ts';
import { Additions, PLACEHOLDER, commandsOf, offersAmong, type Offer } from '../offers.ts';
import { linkAt, type Tree } from '../tree.ts';
import type { Pass } from './pass.ts';

/** As in de/tool.1 and tool.pt_BR.1. */
const LANGUAGE =
  /(?:^|[/.])((?:cs|da|de|el|es|fi|fr|hu|id|it|ja|ko|nb|nl|pl(?=\/)|pt|ro|ru|sr|sv|tr|uk|vi|zh)(?:_[A-Z]{2})?)(?=\/(?:man\d\/)?[^/]+$|\.\d$)/;

/** By its file's name, or else by its title. */
function namesOf({ name: file, text }: Offer): { names: Bytes[]; section?: string } {
  const [, title = '', titled] = /^\.(?:TH|Dt) +"?([^\s"]+)"? +"?(\d)?/m.exec(text) ?? [];
  const [, stem = '', section = titled] = /^(.+?)(?:\.[a-z]{2}_[A-Z]{2})?(?:\.(\d))?(?:\.(?:in|man|[tgn]?roff))?$/.exec(
    file,
  )!;
  return { names: title ? [stem, title.replaceAll('\\', '').toLowerCase()] : [], section };
}

/** A command's may be in any of three sections. */
const hasPage = (additions: Additions, folder: Bytes, name: Bytes, section: string): boolean =>
  [...(/[168]/.test(section) ? '168' : section)].some((one) => !additions.isFree(`${folder}man${one}/${name}.${one}`));

/** Links for the commands that have no page, to one whose NAME lists them. */
function linkPages(tree: Tree, commands: Bytes[], additions: Additions): void {
  const added = additions.changes.flatMap((change) => (change.action === 'add' ? change.node : []));
  for (const { path, content } of [...tree.files, ...added]) {
    const [, folder, page = '', section] = /^(usr\/share\/man\/man[168])\/([^/]+\.(\d))$/.exec(path) ?? [];
    const listed = folder && /^\.SH "?NAME"?\s+([^\n]{1,500}?) \\?- /im.exec(content?.text ?? '')?.[1];
    for (const name of listed ? listed.replace(/\\f[BIRP]|\\&?/g, '').split(/[\s,]+/) : [])
      if (commands.includes(name) && !hasPage(additions, 'usr/share/man/', name, '1'))
        additions.add(linkAt(`${folder}/${name}.${section}`, page), 'that page describes it too');
  }
}

export const manuals: Pass = {
  name: 'manuals',
  does: "Adds the [manual pages](#what-the-build-leaves-out) of the package's commands",
  scope: 'inferred',
  run(tree, { notes, name: own, project }) {
    const [additions, commands] = [new Additions(tree), commandsOf(tree, project)];
    // A project that installs pages has chosen among those of its subcommands and its files.
    const hasChosen = tree.within('usr/share/man').some(({ type }) => type !== 'directory');
    function pageFor(name: Bytes, section: string): Bytes | undefined {
      const command = commands.find((one) =>
        [one, one.toLowerCase(), one.replace(/\.(sh|bash|py|pl|rb)$/, '')].includes(name),
      );
      if (command || hasChosen) return /[168]/.test(section) || !hasChosen ? command : undefined;
      const follows = /[57]/.test(section) ? /^([-_.]|rc$|$)/ : /^([-_]|$)/;
      return [...commands, own].some((one) => name.startsWith(one) && follows.test(name.slice(one.length)))
        ? name
        : undefined;
    }
    const offers = offersAmong(notes, /\.([15-8](\.in)?|man|[tgn]?roff)$/);
    const isTemplate = ({ name }: Offer): number => Number(name.endsWith('.in'));
    for (const offer of offers.toSorted((a, b) => isTemplate(a) - isTemplate(b))) {
      const { names, section = '1' } = namesOf(offer);
      const page = names.map((name) => pageFor(name, section)).find(Boolean);
      const text = offer.text.replace(
        /@\w{0,20}VERSION@|\{\{ ?\.?version ?\}\}/gi,
        () => project.about.version.release,
      );
      if (!page || /[2-49]/.test(section) || (isTemplate(offer) && PLACEHOLDER.test(text))) continue;
      const language = LANGUAGE.exec(offer.path)?.[1];
      const folder = `usr/share/man/${language && language !== page ? `${language}/` : ''}`;
      if (!hasPage(additions, folder, page, section))
        additions.take(offer, `${folder}man${section}/${page}.${section}`, text);
    }
    linkPages(tree, commands, additions);
    return additions.changes;
  },
};
