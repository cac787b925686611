/** `${name}`, `${version}` and `${arch}` in mplayer.toml. */
import { badInput } from '../text/read.ts';
import { suggest } from '../text/suggest.ts';

/** Gives a text with its variables filled in. With `others`, any other `${…}` stays text. */
export type Fill = (text: string, line?: number, others?: boolean) => string;

/** A value is empty where only the build will tell it. */
export function filling(values: Record<'name' | 'version' | 'arch', string>, file: string): Fill {
  return (text, line, others) =>
    text.replace(/\$\{(\w+)\}/g, (whole, name: string) => {
      if (!Object.hasOwn(values, name)) {
        if (others) return whole;
        throw badInput(file, line, `${whole} is no variable of this file`, suggest(name, Object.keys(values)));
      }
      const value = values[name as keyof typeof values];
      if (value) return value;
      throw badInput(file, line, `${whole} is not known before the build`, `Give the ${name} at the top of the file.`);
    });
}
