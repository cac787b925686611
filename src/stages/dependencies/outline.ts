/** All of a source that can decide which packages its build lacks. An edit inside a function is no part of that. */
import { createHash } from 'node:crypto';
import { finishDigest, type Digest } from '../../../store/digest.ts';
import type { SourceView } from '../../project/source-view.ts';

const CODE = /\.([ch](c|h|pp|xx|\+\+)?|C|mm?|inl|go|rs)$/;
const PROSE = /\.(md|rst|adoc|png|jpe?g|gif|svg|pot?|[1-8])$|(^|\/)(README|NEWS|ChangeLog|AUTHORS|TODO)$/;

/** A program that a build compiles and runs may ask for anything. */
const RUNS_OTHERS = /\b(popen|system|exec[lv]p?e?|Command::new|exec\.Command)\(|^\/\/go:build ignore/m;

/** The lines that bring in other code, and those that can turn one of them into a comment or a string. */
const TELLING =
  /#|\/\*|\*\/|`|R"|\)"|^\s*(\/\/\s*(go:|\+build)|(pub\S* )?(import|use|mod|extern|package)\b|([\w.]+ )?"[^"]*"\s*(\/\/.*)?$)/;

/** Continued lines are joined first, as the preprocessor does. */
function outlineOfCode(text: string): string {
  const lines = text.replace(/\\\r?\n/g, '').split('\n');
  return lines.filter((line) => TELLING.test(line) || RUNS_OTHERS.test(line)).join('\n');
}

export function outlineOf(source: SourceView): Digest {
  const hash = createHash('sha256');
  for (const path of source.paths) {
    const code = CODE.test(path) && !/(^|\/)build\.rs$/.test(path) && source.text(path);
    const content = code ? outlineOfCode(code) : PROSE.test(path) ? '' : source.contentOf(path);
    hash.update(JSON.stringify([path, source.isExecutable(path), content]));
  }
  return finishDigest(hash);
}
