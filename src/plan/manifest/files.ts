/** The keys of an item of [files], [programs] or [folders]. */
import type { Settings } from '../settings.ts';
import { either, flag, isTable, table, text, then, type Fields, type Keys, type Kind } from './kinds.ts';
import { account, place } from './names.ts';

/** A number would be ambiguous: 640 and 0o640 are not the same. */
const mode = then(text('640', 'three or four octal digits', /^0?[0-7]{3,4}$/), (digits) => parseInt(digits, 8));

export const ATTRIBUTES = {
  mode: [
    mode,
    'In octal and in quotes, such as `"640"`. A listed folder\'s files get it, and its folders can be entered by those who may read them.',
  ],
  owner: [account, "A user's name. The package creates one that a system may lack."],
  group: [account, "A group's name, likewise"],
} satisfies Keys;

export const FILE = {
  to: [place, 'The path in the package'],
  ...ATTRIBUTES,
  config: [flag, "`true` keeps the administrator's changes in an upgrade, as for every file in `/etc`"],
  optional: [flag, '`true` only warns when nothing matches, and gives way to what the build installs there'],
} satisfies Keys;

/** TOML takes `a.conf = "/etc/"` for a table. */
const fileTable: Kind<Fields<typeof FILE>> = {
  ...table(FILE),
  read(value) {
    if (value.children().some(({ key }) => key === 'to')) return table(FILE).read(value);
    throw value.children().some(({ key }) => key in FILE)
      ? value.fault(`${value.key} has no place in the package`, 'Add to = "/etc/app/"')
      : value.fault('a name with a dot needs quotes', 'Write it like "app.conf" = "/etc/"');
  },
};

export const file = then(either(isTable, fileTable, place), (given, { key, line }): Settings['files'][number] => {
  const { to, ...attributes } = typeof given === 'string' ? { to: given } : given;
  return { from: key, to: to!, line, ...attributes };
});
