import { command } from '../../package/arrange.ts';
import build from './build.sh';
import type { FrontEnd } from './find.ts';

/** Comes before the script of a program that embeds what these make. */
export function frontEndScript(all: FrontEnd[]): string {
  const calls = all.map(({ top, folder, path }) => command('build_front_end', top, folder, path));
  return calls.length > 0 ? build + calls.join('') : '';
}
