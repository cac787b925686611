// Helpers for tests of Arch packages.
import { build, configFile, mirrors, projectWithScript, run } from './harness.js';

/** Serves the stand-in for the tests of a file. `build` takes the harness's options, and `more` configuration. */
export async function useArch() {
  const { text, triplets } = await mirrors('arch');
  return {
    text,
    triplet: triplets.arch,
    build: (folder, { more = '', ...options } = {}) =>
      build(folder, { triplet: triplets.arch, config: configFile(text + more), ...options }),
  };
}

export const member = (file, path) => run('tar', ['-xJOf', file, path]);

export async function membersOf(file) {
  return (await run('tar', ['-tJf', file])).split('\n').filter((path) => !/^\.|\/$/.test(path));
}

/** A package's .PKGINFO, with a list of values for each field. */
export async function pkginfo(file) {
  const fields = {};
  for (const [, name, value] of (await member(file, '.PKGINFO')).matchAll(/^(\w+) = (.*)$/gm))
    (fields[name] ??= []).push(value);
  return fields;
}

/** A `projectWithScript` with a PKGBUILD. */
export function archProject(name, script, pkgbuild = '', files = {}) {
  const PKGBUILD = `pkgname=${name}\npkgver=1.0\npkgrel=1\narch=(x86_64)\n${pkgbuild}\n`;
  return projectWithScript(name, script, { PKGBUILD, ...files });
}
