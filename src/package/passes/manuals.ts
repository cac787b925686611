import type { Bytes } from '../../../layers/tree/entry.ts';
import { Additions, PLACEHOLDER, commandsOf, offersAmong, type Offer } from '../offers.ts';
import type { Pass } from './pass.ts';

const LANGUAGE =
  /(?:^|[/.])((?!go|py|sh|js|ts|rs|pl\.|rb|ci|ui|en|md|in)[a-z]{2}(?:_[A-Z]{2})?)(?=\/(?:man\d\/)?[^/]+$|\.\d$)/;

/** By its file's name, or else by its title. */
function namesOf({ name: file, text }: Offer): { names: Bytes[]; section?: string } {
  const [, title = '', titled] = /^\.(?:TH|Dt) +"?([^\s"]+)"? +"?(\d)?/m.exec(text) ?? [];
  const [, stem = '', section = titled] = /^(.+?)(?:\.[a-z]{2}_[A-Z]{2})?(?:\.(\d))?(?:\.(?:in|man|[tgn]?roff))?$/.exec(
    file,
  )!;
  return { names: title ? [stem, title.replaceAll('\\', '').toLowerCase()] : [], section };
}

export const manuals: Pass = {
  name: 'manuals',
  does: "Adds the [manual pages](#what-the-build-leaves-out) of the package's commands",
  scope: 'inferred',
  run(tree, { notes, name: own, project }) {
    const [additions, commands] = [new Additions(tree), commandsOf(tree)];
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
      const isThere = [...(/[168]/.test(section) ? '168' : section)].some(
        (one) => !additions.isFree(`${folder}man${one}/${page}.${one}`),
      );
      if (!isThere) additions.take(offer, `${folder}man${section}/${page}.${section}`, text);
    }
    return additions.changes;
  },
};
