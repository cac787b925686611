import { posix } from 'node:path';
import type { Embedded } from '../../contracts/rule.ts';
import { ASIDE, type SourceView } from '../../project/source-view.ts';
import { captures } from '../run-time/sightings.ts';

/** A pattern stands for its folder. A file that needs a build tag may not be compiled at all. */
export function embedsIn(source: SourceView, top: string): Embedded[] {
  return source
    .matching(/(?<!_test)\.go$/)
    .filter((path) => path.startsWith(top) && !ASIDE.test(path))
    .flatMap((from) => {
      const text = source.text(from);
      const lines = /^\/\/go:build (?!linux|unix)\w+$/m.test(text) ? [] : captures(text, /^[ \t]*\/\/go:embed (.+)/gm);
      return lines
        .flatMap((line) => line.match(/"[^"]*"|\S+/g) ?? [])
        .map((word) => word.replace(/["`]/g, '').replace(/^all:|(^|\/)[^/*?[]*[*?[].*/g, ''))
        .filter(Boolean)
        .map((pattern) => ({ from, path: posix.join(from, '..', pattern) }));
    });
}
