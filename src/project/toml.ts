import { TomlError, parse } from 'smol-toml';
import type { MplayerError } from '../../store/error.ts';
import type { Tree } from '../contracts/language.ts';
import { badInput } from '../text/read.ts';
import { bounded, damaged, type Table } from './manifests.ts';
import { settingsIn } from '../rules/languages/user.ts';

function parsed(text: string, fault: (cause: string, line: number) => MplayerError): Table {
  try {
    return parse(text, { integersAsBigInt: 'asNeeded' });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw fault(error.message.split('\n')[0]!.replace('Invalid TOML document: ', ''), error.line);
  }
}

export const tomlIn = (tree: Tree, path: string): Table =>
  bounded(
    tree,
    path,
    parsed(tree.text(path), (cause, line) => damaged(tree, path, cause, line)),
  );

/** Of a file of the user's, which need not exist. */
export const tomlSettings = (file: string): Table =>
  parsed(settingsIn(file), (cause, line) => badInput(file, line, cause, 'Correct the TOML.'));
