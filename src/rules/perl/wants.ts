/** The modules that a distribution is seen to require. Its build file has the last word, once it has run. */
import { hasCode } from '../../../store/error.ts';
import type { Want } from '../../contracts/need.ts';
import { at, tableOf } from '../../project/manifests.ts';
import { ASIDE, treeOf, type SourceView } from '../../project/source-view.ts';
import { OTHER_SYSTEM, captures } from '../run-time/sightings.ts';
import { headersIn } from '../wants/includes.ts';
import { wantsOf } from '../wants/standard.ts';
import { codeIn, valueIn } from './code.ts';
import { metaFiles, metaIn } from './read.ts';

/** Each has two spellings, by the version of CPAN::Meta::Spec. */
const PHASES = { configure: 'configure_requires', build: 'build_requires', runtime: 'requires' };

function inMeta(source: SourceView, path: string): string[] {
  try {
    const meta = metaIn(treeOf(source), path);
    return Object.entries(PHASES).flatMap(([phase, old]) =>
      Object.keys(tableOf(at(meta, 'prereqs', phase, 'requires') ?? meta[old])),
    );
  } catch (error) {
    // Its reader has warned of it.
    if (hasCode(error, 'bad-input')) return [];
    throw error;
  }
}

/** Also for a cpanfile. What is indented there is for a phase or a feature. */
function inCode(code: string): string[] {
  const lists = captures(
    code,
    /\b(?:PREREQ_PM|(?:configure_|build_)?requires)["']?\s{0,80}=>\s{0,80}\{([^{}]{1,9000})\}/gi,
  );
  return [
    ...lists.flatMap((list) => captures(list.replace(/#.*/g, ''), /(?<![\w:])([a-z][\w:]{0,200})["']?\s{0,80}=>/gi)),
    ...captures(
      code,
      /^(?:use +([A-Z][\w:]*)|use +(inc::Module::Install)\b|(?:configure_)?requires[ (]+["']([\w:]+))/gm,
    ),
  ];
}

export function wants(source: SourceView, top: string, file: string): Want[] {
  const code = codeIn(source.text(top + file));
  const meta = metaFiles(top).find((path) => source.has(path));
  const isOwn = (name: string): boolean =>
    ['', 'lib/', 'inc/'].some((folder) => source.has(`${top}${folder}${name.replaceAll('::', '/')}.pm`));
  const modules = (from: string, names: string[]): Want[] =>
    wantsOf(
      from,
      'perl',
      names.filter((name) => !/^(perl$|Test2?\b)/.test(name) && !OTHER_SYSTEM.test(name) && !isOwn(name)),
    );
  const glue = source.matching(/\.xs$/).filter((path) => path.startsWith(top) && !ASIDE.test(path));
  const libraries = valueIn(code.replaceAll('[', ' '), 'LIBS|extra_linker_flags') ?? '';
  return [
    ...modules(top + file, inCode(code)),
    ...(meta ? modules(meta, inMeta(source, meta)) : []),
    ...modules(`${top}cpanfile`, inCode(codeIn(source.text(`${top}cpanfile`)))),
    // MakeMaker goes on without a library that it does not find.
    ...wantsOf(top + file, 'library', captures(libraries, /(?:^| )-l([\w.+-]+)/g)),
    ...glue.flatMap((path) =>
      wantsOf(
        path,
        'header',
        headersIn(source.text(path)).filter((name) => !/^(EXTERN|perl\w*|XSUB|ppport)\.h$/.test(name)),
      ),
    ),
  ];
}
