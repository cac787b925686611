import { asText, at, jsonIn, textOf } from '../manifests.ts';
import type { FileReader } from './fields.ts';
import { pageOfRemote } from './git.ts';

const HOSTS: Record<string, string> = { github: 'github.com', gitlab: 'gitlab.com', bitbucket: 'bitbucket.org' };

/** npm also takes `owner/name` and `gitlab:owner/name`. */
function pageOf(repository: string): string | undefined {
  const [, host = 'github', path] = /^(?:(github|gitlab|bitbucket):)?(\w[\w-]*\/[\w.-]+)$/.exec(repository) ?? [];
  return pageOfRemote(path ? `https://${HOSTS[host]}/${path}` : repository.replace(/^git\+/, ''));
}

export const packageJson: FileReader = {
  files: /^package\.json$/,
  read(path, { tree }) {
    const { name, version, description, license, licenses, homepage, repository } = jsonIn(tree, path);
    // Old manifests have objects with a type, and a list of them for a choice.
    const choice = [license ?? licenses].flat().map((one) => asText(at(one, 'type') ?? one));
    return {
      name: textOf(name),
      version: textOf(version),
      summary: textOf(description),
      license: choice.join(' OR '),
      homepage: [textOf(homepage), pageOf(asText(at(repository, 'url') ?? repository))],
    };
  },
};
