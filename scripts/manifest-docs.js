// Writes the JSON Schema of mplayer.toml, and the tables of its page, from the parser's keys. A test compares them.
//
//   node --import ./scripts/register.js scripts/manifest-docs.js
import fs from 'node:fs';
import { join } from 'node:path';
import { SECTIONS } from '../src/ecosystems/index.ts';
import { schemaOf } from '../src/plan/manifest/index.ts';
import { TABLES } from '../src/plan/manifest/keys.ts';

export const [SCHEMA, PAGE] = ['mplayer.schema.json', 'mplayer-toml.md'].map((name) =>
  join(import.meta.dirname, '../docs', name),
);

export const schema = () => `${JSON.stringify(schemaOf(SECTIONS), undefined, 1)}\n`;

/** Each table of the page follows a comment with its name. One that is a part of the top's keys lists only the rest. */
export const withTables = (page) =>
  page.replace(/^(<!-- (\w+) -->\n)(\|.*\n)*/gm, (_, mark, name) => {
    const rows = Object.entries(TABLES[name])
      .filter(([key, row]) => name === 'KEYS' || TABLES.KEYS[key] !== row)
      .map(([key, [, about]]) => `| \`${key}\` | ${about} |\n`);
    return `${mark}| Key | Value |\n|---|---|\n${rows.join('')}`;
  });

if (process.argv[1] === import.meta.filename) {
  fs.writeFileSync(SCHEMA, schema());
  fs.writeFileSync(PAGE, withTables(fs.readFileSync(PAGE, 'utf8')));
}
