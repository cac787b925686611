import { basename } from 'node:path';
import { hexOf, type Digest } from '../../../store/digest.ts';
import type { LayerSummary } from '../../engine/survey.ts';
import { formatDuration, formatSize } from '../../text/units.ts';
import { printable } from './style.ts';

export const shortDigest = (digest: Digest): string => hexOf(digest).slice(0, 12);

/** The layer that each one stands on. Several may have one digest, so the whole stack is matched first. */
function childrenByParent(layers: LayerSummary[]): Map<LayerSummary | undefined, LayerSummary[]> {
  const byStack = new Map(layers.map((layer) => [String([...layer.parents, layer.digest]), layer]));
  const builds = new Map(layers.filter(({ name }) => name === 'build').map((layer) => [layer.digest, layer]));
  const children = new Map<LayerSummary | undefined, LayerSummary[]>();
  for (const layer of layers) {
    const { name, parents } = layer;
    const parent =
      name === 'package'
        ? builds.get(parents.at(-1)!)
        : byStack.get(String(name === 'build' ? parents.slice(0, -1) : parents));
    if (children.has(parent)) children.get(parent)!.push(layer);
    else children.set(parent, [layer]);
  }
  return children;
}

/** One name and a count, so that the table fits a terminal. `inspect DIGEST` and the JSON have them all. */
function namesOf([first, ...others]: string[]): string {
  const name = printable(basename(first ?? '')).replace(/^(.{14}).{2,}$/su, '$1…');
  return others.length > 0 ? `${name} +${others.length}` : name;
}

function cells(layer: LayerSummary, branch: string): string[] {
  const ago = (time: string): string =>
    formatDuration(Math.max(Date.now() - Date.parse(time), 1000)).replace(/\.\d/, '');
  const users = [...(layer.stale ? ['(stale)'] : layer.unused ? ['(unused)'] : []), namesOf(layer.projects)];
  return [
    branch + layer.name,
    shortDigest(layer.digest),
    formatSize(layer.bytes),
    ago(layer.createdAt),
    ago(layer.usedAt),
    String(layer.packages || '-'),
    users.join(' '),
  ];
}

/** One triplet's layers as a table whose first column is a tree. */
export function layerTree(layers: LayerSummary[]): string[] {
  const children = childrenByParent(layers);
  const rows = [['LAYER', 'DIGEST', 'SIZE', 'AGE', 'USED', 'PKGS', 'PROJECTS']];
  const add = (parent: LayerSummary | undefined, indent: string): void =>
    children.get(parent)?.forEach((layer, place, all) => {
      const last = place === all.length - 1;
      rows.push(cells(layer, parent ? `${indent}${last ? '└' : '├'} ` : ''));
      add(layer, parent ? `${indent}${last ? ' ' : '│'} ` : '');
    });
  add(undefined, '');
  const widths = rows[0]!.map((_, column) => rows.reduce((width, row) => Math.max(width, row[column]!.length), 0));
  const pad = (cell: string, column: number): string =>
    column < 2 || column === 6 ? cell.padEnd(widths[column]!) : cell.padStart(widths[column]!);
  return rows.map((row) => row.map(pad).join('  ').trimEnd());
}
