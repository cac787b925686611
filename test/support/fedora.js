// Projects with a spec, and a Fedora root in which to look at their packages.
import { basename } from 'node:path';
import fs from 'node:fs';
import { build, configFile, mirrors, projectWithScript, scratch, stdoutOf } from './harness.js';

export function spec(name, tags = '', sections = '') {
  return `Name: ${name}\nVersion: 1.0\nRelease: 9%{?dist}\nSummary: A test\nLicense: MIT\n${tags}\n%description\nA test.\n${sections}\n`;
}

/** A `projectWithScript` with a spec. */
export function specProject(name, script, { tags, sections, files } = {}) {
  return projectWithScript(name, script, { [`rpm/${name}.spec`]: spec(name, tags, sections), ...files });
}

/** Serves the stand-in. */
export async function fedora() {
  const { text, triplets } = await mirrors('fedora');
  const [root, packages] = [`${scratch('root')}/root`, scratch('packages')];
  const config = configFile(`${text}\nmount: ${packages}:/mnt`);
  return {
    text,
    config,
    triplet: triplets.fedora,
    release: triplets.fedora.split('/')[1],
    build: (folder, options) => build(folder, { triplet: triplets.fedora, config, ...options }),
    /** Runs a script in one lasting copy of the base, with copies of the files as its arguments. Returns its output. */
    inRoot(script, files = []) {
      for (const file of files) fs.cpSync(file, `${packages}/${basename(file)}`, { recursive: true });
      const command = ['bash', '-ec', script, 'bash', ...files.map((file) => `/mnt/${basename(file)}`)];
      return stdoutOf(['shell', root, triplets.fedora, '--', ...command], { config });
    },
  };
}
