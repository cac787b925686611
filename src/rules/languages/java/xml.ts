/** XML as a tree of elements. No document type is read, and so no entity of its own. */
import { parseXml, XmlElement, XmlError } from '@rgrove/parse-xml';
import { badInput } from '../../../text/read.ts';
import { formatSize } from '../../../text/units.ts';

export type Element = XmlElement;

const MAX_LENGTH = 4 << 20;

/** Its root. `file` is for a message. */
export function xmlOf(text: string, file: string): Element {
  const hint = 'Correct the file.';
  if (text.length > MAX_LENGTH) throw badInput(file, undefined, `it is longer than ${formatSize(MAX_LENGTH)}`, hint);
  try {
    // Maven knows the entities of HTML.
    return parseXml(text, { ignoreUndefinedEntities: true }).root!;
  } catch (error) {
    if (error instanceof RangeError) throw badInput(file, undefined, 'it is nested too deeply', hint);
    if (!(error instanceof XmlError)) throw error;
    // The rest of the message quotes the file, which may have a password.
    const cause = /^<{7} /m.test(text)
      ? 'it has merge conflict markers'
      : `it is not XML: ${error.message.replace(/ \(line .*/s, '')}`;
    throw badInput(file, error.line, cause, hint);
  }
}

const elementsIn = (element?: Element): Element[] => element?.children.filter((one) => one instanceof XmlElement) ?? [];

/** The first element at the end of some names. */
export const childAt = (element: Element, ...names: string[]): Element | undefined =>
  names.reduce<Element | undefined>((above, name) => elementsIn(above).find((one) => one.name === name), element);

export const childrenAt = (element: Element, ...names: string[]): Element[] => elementsIn(childAt(element, ...names));

export const textAt = (element: Element, ...names: string[]): string | undefined =>
  childAt(element, ...names)?.text.trim();
