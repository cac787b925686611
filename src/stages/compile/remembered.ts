/** The answers for rules/remembered.sh. They follow from a build's other inputs, so they are in no key of its. */
import { hasCode } from '../../../store/error.ts';
import type { BuildAction } from '../../contracts/format.ts';
import { script } from '../../contracts/script.ts';
import { runQuery } from '../../roots/query.ts';
import { layersOf, type Root } from '../../roots/root.ts';
import type { Run } from '../run.ts';

/** `root` has the packages alone. Where the questions fail, the build asks them itself, and shows why. */
export async function rememberedFor(
  { steps }: Run,
  root: Root,
  { setting }: BuildAction,
): Promise<Record<string, string>> {
  if (!setting) return {};
  const job = { ...setting, script: script(': > "$ANSWER"\n') + setting.script, files: { remember: '' } };
  const query = { what: "the distribution's flags", job, stack: layersOf(root) };
  try {
    return { remembered: await runQuery(steps, root.platform, query) };
  } catch (error) {
    if (hasCode(error, 'bad-input')) return {};
    throw error;
  }
}
