import { FAILSAFE_SCHEMA, YAMLException, loadAll, type LoadOptions } from 'js-yaml';
import * as yaml from 'js-yaml';
import { bounded, damaged, tableOf, type Table, type Tree } from './manifests.ts';

const { types } = yaml as unknown as { types: Record<'null' | 'merge', yaml.Type> };

/** Each scalar stays as it is written: 0644 is a mode, and 1.10 a version. */
export const AS_WRITTEN: LoadOptions = { schema: FAILSAFE_SCHEMA.extend({ implicit: [types.null, types.merge] }) };

/** Its last document that is not empty. */
export function yamlIn(tree: Tree, path: string, options?: LoadOptions): Table {
  try {
    return bounded(tree, path, tableOf(loadAll(tree.text(path), null, options).findLast(Boolean)));
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    throw damaged(tree, path, error.reason, error.mark && error.mark.line + 1);
  }
}
