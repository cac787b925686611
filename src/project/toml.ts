import { TomlError, parse } from 'smol-toml';
import type { MplayerError } from '../../store/error.ts';
import { badInput } from '../text/read.ts';
import { bounded, damaged, type Table, type Tree } from './manifests.ts';

function parseToml(text: string, fault: (cause: string, line: number) => MplayerError): Table {
  try {
    return parse(text, { integersAsBigInt: 'asNeeded' });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw fault(error.message.split('\n')[0]!.replace('Invalid TOML document: ', ''), error.line);
  }
}

export function tomlIn(tree: Tree, path: string): Table {
  const document = parseToml(tree.text(path), (cause, line) => damaged(tree, path, cause, line));
  return bounded(tree, path, document);
}

/** For a file of the user's. */
export const tomlOf = (text: string, file: string): Table =>
  parseToml(text, (cause, line) => badInput(file, line, cause, 'Correct the TOML.'));

export const tomlIfAny = (tree: Tree, path: string): Table => (tree.has(path) ? tomlIn(tree, path) : {});
