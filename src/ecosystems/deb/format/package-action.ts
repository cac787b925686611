import type { Action, Completion } from '../../../contracts/format.ts';
import { script } from '../../../contracts/script.ts';
import adjust from '../../../package/adjust.sh';
import { PIECES } from '../../../package/pieces.ts';
import policyScript from '../../../package/policy.sh';
import { policyEnv, type Policy } from '../../../package/policy.ts';
import warn from '../../../rules/warn.sh';
import type { BinaryControl } from './binary-control.ts';
import type { Given } from './complete.ts';
import { copyrightFile } from './copyright.ts';
import type { DebianFolder } from './debian-folder.ts';
import packageScript from './package.sh';
import services from './services.sh';

export const SERVICES = script(services);

const SCRIPT = script(warn, adjust, policyScript, packageScript);

export interface Packing {
  /** The source's, and the release's. */
  name: string;
  suite: string;
  revision: string;
  policy: Policy;
  files: NonNullable<Action['job']['files']>;
  completion: Completion;
}

/** Wraps /install_root in the packages that `files` or the completion describe to package.sh. */
export function packingAction({ name, suite, revision, policy, files, completion }: Packing): Action {
  return {
    job: { script: SCRIPT, env: { SOURCE_NAME: name, SUITE: suite, ...policyEnv(policy) }, files },
    output: 'output',
    facts: { revision },
    completion: { ...completion, inputs: [PIECES, completion.inputs] },
  };
}

/** Wraps it in the one .deb of a control file. `depends` is that field as it was written. */
export function packageAction(
  control: BinaryControl,
  folder: DebianFolder,
  depends: string,
  packing: Pick<Packing, 'suite' | 'revision' | 'policy'>,
): Action {
  const { name, fileName, text } = control;
  const given: Given = {
    name,
    version: /^Version: (.*)/m.exec(text)![1]!,
    placed: folder.placed.map(({ path }) => path),
    moreConffiles: folder.moreConffiles,
    miscDepends: depends.includes('${misc:Depends}'),
    services: SERVICES,
    strip: packing.policy.strip,
  };
  return packingAction({
    ...packing,
    name,
    files: {
      ...folder.control,
      control: text,
      copyright: copyrightFile(name, packing.policy.licence),
      packages: `:${name}:${fileName}:${depends.includes('${shlibs:Depends}') ? 'shlibs' : ''}\n`,
    },
    completion: {
      inputs: given,
      async run(root, built, target) {
        const { complete, surveyOf } = await import('./complete.ts');
        return complete(surveyOf(root, built, target), folder.control, given);
      },
    },
  });
}
