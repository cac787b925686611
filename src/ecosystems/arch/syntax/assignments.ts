/** Writes variables as a PKGBUILD has them. Every value stays text. */
import type { Variables } from './srcinfo.ts';

const PLAIN = ['pkgbase', 'pkgname', 'pkgver', 'pkgrel', 'epoch', 'pkgdesc', 'url', 'install', 'changelog'];

function quote(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

export function assignments(variables: Variables): string {
  const lines = Object.entries(variables).map(([name, values]) =>
    PLAIN.includes(name) ? `${name}=${quote(values[0] ?? '')}\n` : `${name}=(${values.map(quote).join(' ')})\n`,
  );
  return lines.join('');
}

/** Those of the names that have a value. */
export function pick(variables: Variables, names: string[]): Variables {
  return Object.fromEntries(names.flatMap((name) => (variables[name]?.length ? [[name, variables[name]]] : [])));
}
