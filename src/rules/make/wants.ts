/** What a handwritten makefile always asks pkg-config for, and always links to. */
import type { Want } from '../../contracts/need.ts';
import type { SourceView } from '../../project/source-view.ts';
import { wantsOfSources } from '../wants/includes.ts';
import { modulesIn, wantsOf } from '../wants/standard.ts';

const ASKS = /(?:pkg-config|pkgconf|\$[({]PKG_?CONFIG[)}])((?: +[^\s)`|;&>]+){1,30})/g;

export function wantsInMakefile(file: string, written: string): Want[] {
  const text = written.replaceAll('\\\n', ' ').replace(/#.*/g, '');
  const values = new Map(
    [...text.matchAll(/^(\w+)[ \t]*[:?]?=[ \t]*([^$\n]{1,500})$/gm)].map(([, name, value]) => [name, value]),
  );
  let depth = 0;
  return text.split('\n').flatMap((whole) => {
    depth += /^ *ifn?(eq|def)\b/.test(whole) ? 1 : /^ *endif\b/.test(whole) ? -1 : 0;
    const line = whole
      .slice(0, 5000)
      .replace(/\$[({](?!PKG_?CONFIG[)}])(\w+)[)}]/g, (use, name: string) => values.get(name) ?? use);
    const asked = [...line.matchAll(ASKS)].flatMap(([, list]) => modulesIn(list!));
    const tool = asked.length > 0 ? wantsOf(file, 'command', ['pkg-config']) : [];
    // A line with || has a second choice.
    if (depth > 0 || line.includes('||') || /^\w*(TEST|FUZZ|WIN)/i.test(line)) return tool;
    const linked = [...line.matchAll(/[\s=]-l(\w[\w.+-]*)(?=\s|$)/g)].map(([, name]) => name!);
    return [...tool, ...wantsOf(file, 'pkgconfig', asked), ...wantsOf(file, 'library', linked)];
  });
}

export function wants(source: SourceView, top: string): Want[] {
  const files = ['GNUmakefile', 'makefile', 'Makefile', 'config.mk', 'src/Makefile'].map((name) => top + name);
  const texts = files.map((file) => source.text(file));
  // It may link to a library that it builds.
  const isOwn = ({ need }: Want): boolean => {
    const name = /^library\((.*)\)/.exec(need)?.[1];
    return !!name && texts.some((text) => ['.a', '.so'].some((ending) => text.includes(`lib${name}${ending}`)));
  };
  const asked = files.flatMap((file, place) => wantsInMakefile(file, texts[place]!));
  return [...asked.filter((want) => !isOwn(want)), ...wantsOfSources(source, top, 1)];
}
