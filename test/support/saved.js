// One text, as different editors and people would save it.

/** By the name of the way. None changes what a line-based file with # comments says. */
export function waysToSave(text) {
  const ways = {
    'a byte-order mark': `\uFEFF${text}`,
    CRLF: text.replaceAll('\n', '\r\n'),
    'CRLF twice': text.replaceAll('\n', '\r\r\n'),
    CR: text.replaceAll('\n', '\r'),
    'no final newline': text.trimEnd(),
    'Ctrl-Z': `${text}\x1a`,
    'trailing space': text.replaceAll('\n', ' \t\n'),
    'blank lines around': `\n \n${text}\n\n`,
    comments: `# one\n${text.replaceAll('\n', '\n# two: three\n')}`,
  };
  return Object.entries(ways).map(([way, content]) => [way, Buffer.from(content)]);
}
