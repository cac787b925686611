/** Most licences ask that their text go with every copy of the code. */
import type { Bytes } from '../../../layers/tree/entry.ts';
import { Additions } from '../offers.ts';
import { BUNDLED, textAt, type Node, type Tree } from '../tree.ts';
import type { Pass } from './pass.ts';

/** No more of the build's note is read. */
const MAX_BYTES = 32 << 20;

/** A dependency, with its version where that is known, and a text. */
type Grant = [holder: Bytes, text: Bytes];

const declared = (id?: Bytes): Bytes => (id ? `Published under ${id}, without a licence file.` : '');

/** The note is what `head` prints of several files. */
function compiledIn(notes: readonly Node[]): Grant[] {
  const note = notes.find(({ path }) => path === 'install_root/.mplayer/licences')?.content;
  const parts = (note?.read(MAX_BYTES).toString('latin1') ?? '').split(/^==> (\S+) <==\n/m).slice(1);
  return parts.flatMap((path, place): Grant[] => {
    if (place % 2 === 1) return [];
    const holder = path
      .replace(/(\/licenses)?\/[^/]+$/i, '')
      .replace(/!([a-z])/g, (_, letter: string) => letter.toUpperCase());
    const text = parts[place + 1]!;
    return [[holder, path.endsWith('/Cargo.toml') ? declared(/^license ?= ?"(.*)"/m.exec(text)?.[1]) : text]];
  });
}

const MODULE = /^(.*\/node_modules\/((?:@[^/]+\/)?[^/]+)|.*\/([^/]+)\.dist-info)\/(?:licenses\/(?:.*\/)?)?([^/]+)$/;

function bundledIn(tree: Tree, own: Bytes): Grant[] {
  const modules = new Map<Bytes, { name: Bytes; texts: Bytes[]; id?: Bytes }>();
  for (const { path, content } of tree.matching(BUNDLED)) {
    const [, folder, node, python, file = ''] = MODULE.exec(path) ?? [];
    if (!folder || python?.split('-')[0]!.toLowerCase() === own.replaceAll('-', '_')) continue;
    const module = modules.get(folder) ?? { name: (node ?? python)!, texts: [] };
    modules.set(folder, module);
    if (/^(licen[cs]e|copying|notice|unlicense)(?!.*\.[cm]?js$)/i.test(file)) module.texts.push(content.text ?? '');
    else if (file === 'package.json' || file === 'METADATA')
      module.id = /(?:"license": ?"|^License(?:-Expression)?: )([^"\n]+)/m.exec(content.text ?? '')?.[1];
  }
  return [...modules.values()].flatMap(({ name, texts, id }) =>
    (texts.length > 0 ? texts : [declared(id)]).map((text): Grant => [name, text]),
  );
}

export const thirdParty: Pass = {
  name: 'third-party',
  does: 'Adds `third-party-licenses` beside the licence, with those of the crates and Go modules that are compiled in, and of the Node and Python packages that are bundled',
  scope: 'inferred',
  run(tree, { notes, name, renderer }) {
    const holders = new Map<Bytes, Set<Bytes>>();
    for (const [holder, whole] of [...compiledIn(notes), ...bundledIn(tree, name)]) {
      const text = whole.replaceAll('\r\n', '\n').replace(/^\n+/, '').trimEnd();
      if (text) holders.set(text, (holders.get(text) ?? new Set<Bytes>()).add(holder));
    }
    const rule = '='.repeat(79);
    const sections = [...holders].map(([text, names]) => `${rule}\n${[...names].join('\n')}\n${rule}\n\n${text}\n`);
    const additions = new Additions(tree);
    if (sections.length > 0)
      additions.add(
        textAt(`${renderer.habits.licenceFolder}/${name}/third-party-licenses`, sections.join('\n')),
        'the package holds their code',
      );
    return additions.changes;
  },
};
