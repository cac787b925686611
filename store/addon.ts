import fs from 'node:fs';
import { createRequire } from 'node:module';

/**
 * A library's prebuilt addon, from its usual place beside or under the library. The libraries' own searches take a fifth
 * of a cached build. Nothing when it is elsewhere, or does not load.
 */
export function prebuiltAddon<Addon>(library: string, path: string): Addon | undefined {
  const folders = createRequire(import.meta.url).resolve.paths(library) ?? [];
  const home = folders.find((folder) => fs.existsSync(`${folder}/${library}`));
  const file = home && [`${home}/${library}/node_modules/${path}`, `${home}/${path}`].find(fs.existsSync);
  if (!file) return undefined;
  try {
    const addon = { exports: {} };
    process.dlopen(addon, file);
    return addon.exports as Addon;
  } catch {
    return undefined;
  }
}
