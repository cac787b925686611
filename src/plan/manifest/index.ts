/** Reads mplayer.toml. docs/mplayer-toml.md describes it. */
import { TomlError, parse } from 'smol-toml';
import { badInput } from '../../text/read.ts';
import type { Manifest, Settings } from '../settings.ts';
import { SECTION, TABLES, settingsIn } from './keys.ts';
import { Value, table, type Kind } from './kinds.ts';

const MAX_LENGTH = 256 << 10;

/** `sections` are the names of the distributions and their families. */
function wholeFile(sections: string[]): Kind<Record<string, unknown>> {
  const section = { ...SECTION, schema: { allOf: [{ $ref: '#/definitions/section' }] } };
  return table({
    ...TABLES.KEYS,
    ...Object.fromEntries(sections.map((name) => [name, [section, `The same keys, for ${name} alone`] as const])),
  });
}

/** For editors. */
export function schemaOf(sections: string[]): object {
  const { properties, ...top } = wholeFile(sections).schema;
  const entries = Object.entries(properties as object).map(([key, own]) => [
    key,
    sections.includes(key) ? own : { $ref: `#/definitions/section/properties/${key}` },
  ]);
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'mplayer.toml',
    ...top,
    properties: Object.fromEntries(entries),
    definitions: { section: SECTION.schema },
  };
}

export function parseManifest(written: string, file: string, sections: string[]): Manifest {
  if (written.length > MAX_LENGTH)
    throw badInput(file, undefined, 'it is over the limit of 256 KiB', 'Check that it is the right file.');
  // A no-break space before a key or around its = comes of copying from a web page.
  const text = written.replace(/^[^"'#\n]*/gm, (start) => start.replaceAll('\u00a0', ' '));
  let value: unknown;
  try {
    value = parse(text);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const cause = error.message.split('\n')[0]!.replace('Invalid TOML document: ', '');
    throw badInput(
      file,
      error.line,
      cause,
      'Correct the TOML. Each line is a [table] or a key with its value, and text needs plain quotes: name = "hello".',
    );
  }
  const top = Object.entries(wholeFile(sections).read(new Value({ text, file }, [], value)));
  const isSection = ([key]: [string, unknown]): boolean => sections.includes(key);
  return {
    ...(Object.fromEntries(top.filter(isSection)) as Record<string, Settings>),
    '': settingsIn(Object.fromEntries(top.filter((entry) => !isSection(entry)))),
  };
}
