/** The arguments of `go build`, and the flags of its linker. */

/** As Go parts the value of -ldflags: quotes count only at a word's start, and nothing is escaped. */
export function wordsIn(text: string): string[] {
  return [...text.matchAll(/'([^']*)'|"([^"]*)"|\S+/g)].map(([bare, single, double]) => single ?? double ?? bare);
}

/** The other way. A word that Go cannot be given is left out. */
export function joinWords(words: string[]): string {
  const quoted = (word: string): string => (word.includes("'") ? `"${word}"` : `'${word}'`);
  return words
    .map((word) => word.replace(/\s/g, ' '))
    .map((word) => (/^['"]| /.test(word) ? quoted(word) : word))
    .filter((word) => wordsIn(word).length === 1)
    .join(' ');
}

/** Takes every use of a flag out of the words, whether its value is joined to it or follows it. */
export function takeFlag(words: string[], name: string): { values: string[]; rest: string[] } {
  const [values, rest]: [string[], string[]] = [[], []];
  const flag = new RegExp(`^--?${name}(?:=(.*))?$`, 's');
  for (let place = 0; place < words.length; place++) {
    const match = flag.exec(words[place]!);
    if (match) values.push(match[1] ?? words[++place] ?? '');
    else rest.push(words[place]!);
  }
  return { values, rest };
}

export const tagsIn = (values: string[]): string[] => values.flatMap((value) => value.match(/[\w.]+/g) ?? []);

/** What `[build] options` says. */
export function optionsIn(words: string[]): { folders: string[]; flags: string[]; link: string[] } {
  const { values, rest } = takeFlag(words, 'ldflags');
  const isFolder = (word: string): boolean => /^\.(\/|$)/.test(word);
  return {
    folders: rest.filter(isFolder),
    flags: rest.filter((word) => !isFolder(word)),
    // A pattern of packages may lead the value. Only programs are linked.
    link: wordsIn(values.at(-1)?.replace(/^[^-\s][^=\s]*=/, '') ?? ''),
  };
}
