/** npm believes a lock file's `dev` marks. After a merge or an edit by hand, it then leaves out what the application needs. */
import { asText, at, tableOf, type Table } from '../../../project/manifests.ts';

/** The place at which Node finds a package, from another's. */
function placeOf(packages: Table, from: string, name: string): string | undefined {
  const folders = from.split('/').filter(Boolean).slice(0, 200);
  for (let count = folders.length; count >= 0; count--) {
    const place = [...folders.slice(0, count), 'node_modules', name].join('/');
    if (Object.hasOwn(packages, place)) return place;
  }
  return undefined;
}

/** Takes the mark off each package that a production install leads to. Returns their places. */
export function mendMarks(packages: Table): string[] {
  const reached = new Set(Object.keys(packages).filter((place) => !at(packages, place, 'dev')));
  const mended: string[] = [];
  for (const place of reached) {
    const entry = tableOf(packages[place]);
    if (entry.extraneous || entry.devOptional) continue;
    delete entry.dev;
    const needs = Object.keys(tableOf(entry.dependencies)).flatMap((name) => placeOf(packages, place, name) ?? []);
    for (const other of entry.link ? [asText(entry.resolved)] : needs) {
      if (reached.has(other)) continue;
      reached.add(other);
      mended.push(other);
    }
  }
  return mended;
}
