import type { FileReader } from '../../project/readers/fields.ts';
import { propertyIn } from './wrapper.ts';

/** Only a plain text counts, since any other value takes running the file. */
const assigned = (code: string, name: string): string | undefined =>
  new RegExp(String.raw`^[ \t]{0,4}(?:project\.)?${name}[ \t]*=?[ \t]*(["'])([^"$\n]+?)\1[ \t;]*(//.*)?$`, 'm').exec(
    code,
  )?.[2];

export const gradleReaders = (top: string): FileReader[] => [
  {
    files: () => [`${top}settings.gradle`, `${top}settings.gradle.kts`],
    read: (path, { source }) => ({ name: assigned(source.text(path), String.raw`rootProject\.name`) }),
  },
  {
    files: () => [`${top}build.gradle`, `${top}build.gradle.kts`],
    read: (path, { source }) => ({
      version: assigned(source.text(path), 'version'),
      summary: assigned(source.text(path), 'description'),
    }),
  },
  {
    files: () => [`${top}gradle.properties`],
    read: (path, { source }) => ({
      version: propertyIn(source.text(path), '(?:version|VERSION_NAME)'),
      summary: propertyIn(source.text(path), 'description'),
    }),
  },
];
