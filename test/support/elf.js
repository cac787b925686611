/** The smallest ELF file with a dynamic section. `tags` are pairs of a type and a string. */
export function elfFile({ bits, little, tags, program }) {
  const word = bits / 8;
  const number = (value, size = word) => {
    const bytes = Buffer.alloc(size);
    bytes.writeUIntLE(value, 0, Math.min(size, 6));
    return little ? bytes : bytes.reverse();
  };
  const padded = (parts, size) => Buffer.concat(parts, size);
  const [rowSize, address] = [8 + 6 * word, 0x1000];
  // Offsets are multiples of 256, so that a small file has only ASCII bytes.
  const dynamicAt = 256;
  const dynamicSize = (tags.length + 2) * 2 * word;
  let strings = '\0';
  const dynamic = tags.flatMap(([type, text]) => {
    const start = strings.length;
    strings += `${text}\0`;
    return [number(type), number(start)];
  });
  const tableAt = Math.ceil((dynamicAt + dynamicSize) / 256) * 256;
  const segment = (type, offset, size) =>
    padded(
      [padded([number(type, 4)], word), number(offset), number(address + offset), number(0), number(size)],
      rowSize,
    );
  const identity = padded([Buffer.from([0x7f, ...Buffer.from('ELF'), bits / 32, little ? 1 : 2])], 24 + word);
  const header = padded([padded([identity, number(64)], 32 + 3 * word), number(3, 2)], 64);
  const segments = [
    segment(1, 0, tableAt + strings.length),
    segment(2, dynamicAt, dynamicSize),
    segment(program ? 3 : 0, 0, 0),
  ];
  return Buffer.concat([
    padded([header, ...segments], dynamicAt),
    padded([...dynamic, number(5), number(address + tableAt)], tableAt - dynamicAt),
    Buffer.from(strings, 'latin1'),
  ]);
}

/** The parsers' `Read`, on a buffer. */
export const reading = (bytes) => (at, length) => bytes.subarray(at, at + length);
