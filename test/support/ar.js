/** A member of an ar archive, such as a .deb. Its content has one character for each byte. */
export function arMember(name, content) {
  const header = `${name.padEnd(16)}${'0'.padEnd(12)}0     0     100644  ${String(content.length).padEnd(10)}\`\n`;
  return header + content + (content.length % 2 ? '\n' : '');
}
