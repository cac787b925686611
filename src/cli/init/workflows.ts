/** The files that have a CI service check each change and publish each tag. Both lead to scripts/ci. */
import { dirname, relative } from 'node:path';
import manifest from '../../../package.json' with { type: 'json' };
import { usageError } from '../../../store/error.ts';
import { lstat } from '../../../store/files.ts';
import { targetsOf } from '../../pipeline/planned-project.ts';
import { MANIFEST_FILE } from '../../project/left-out.ts';
import type { Project } from '../../project/project.ts';

/** No account on GitHub can have this name, so a workflow that is left unedited runs nobody's code. */
export const PLACEHOLDER_ACTION = '_OWNER_/mplayer';
const TRIPLETS = 'debian/trixie/amd64 ubuntu/noble/amd64 fedora/44/amd64 arch/latest/amd64';
/** So that the site stays within what Pages serves. */
const KEEP = '--keep 3';
const PIPELINE = '.gitlab-ci.yml';

interface Setting {
  /** mplayer's own repository on GitHub, and its tag or commit. */
  repository: string;
  ref: string;
  /** The project, from the top of its repository. */
  folder: string;
  /** Empty when mplayer.toml has them. */
  triplets: string;
  publishOptions: string;
  /** The project has a file for GitLab that is not mplayer's. */
  hasOwnPipeline: boolean;
}

export interface Workflow {
  file: string;
  text: string;
  /** What the user has yet to do. */
  steps: string[];
}

/** The lines of a YAML map, without those that have no value. */
function entries(indent: number, map: Record<string, string>): string {
  return Object.entries(map)
    .flatMap(([key, value]) => (value ? [`\n${' '.repeat(indent)}${key}: ${JSON.stringify(value)}`] : []))
    .join('');
}

function github({ repository, ref, folder, triplets, publishOptions }: Setting): Workflow {
  const steps = (command: string): string => `steps:
      - uses: actions/checkout@v6
        with:
          # Versions come from the tags and the history.
          fetch-depth: 0
          submodules: recursive
          persist-credentials: false
      - id: mplayer
        uses: ${repository}@${ref}
        with:
          command: ${command}${entries(10, { folder, triplets })}`;
  const text = `# Checks the packages of each change, and publishes those of each version's tag to the branch "packages".
name: packages
on:
  push:
    branches: [main, master]
    tags: ['v[0-9]*', '[0-9]*']
  pull_request:
permissions:
  contents: read
jobs:
  # This runs for forks too, and so has no secret.
  check:
    if: github.ref_type != 'tag'
    runs-on: ubuntu-24.04
    concurrency:
      group: packages-\${{ github.ref }}
      cancel-in-progress: true
    ${steps('check')}
      - uses: actions/upload-artifact@v6
        with:
          name: packages
          path: \${{ steps.mplayer.outputs.path }}

  # It has no concurrency group, which would drop the second of three tags. A job that loses a race publishes again.
  publish:
    if: github.ref_type == 'tag'
    runs-on: ubuntu-24.04
    environment: packages
    permissions:
      contents: write
      pages: write
    ${steps('publish')}${entries(10, { options: publishOptions })}
          sign-key: \${{ secrets.MPLAYER_SIGN_KEY }}
          sign-passphrase: \${{ secrets.MPLAYER_SIGN_PASSPHRASE }}
`;
  return {
    file: '.github/workflows/packages.yml',
    text,
    steps: [
      'On GitHub, make the environment "packages" for tags alone, with your secret key as its secret MPLAYER_SIGN_KEY.',
      'After the first tag, choose the branch "packages" under Settings, Pages.',
    ],
  };
}

function gitlab({ repository, ref, folder, triplets, publishOptions, hasOwnPipeline }: Setting): Workflow {
  // GitLab expands $ in a variable.
  const project = { MPLAYER_CI_FOLDER: folder.replaceAll('$', '$$$$'), MPLAYER_CI_TRIPLETS: triplets };
  const text = `# Checks the packages of each change, and publishes those of each protected tag to Pages. The branch "packages" keeps the site.
.mplayer:
  image: node:22-trixie
  variables:${entries(4, { MPLAYER_REPOSITORY: `https://github.com/${repository}.git`, MPLAYER_REF: ref, ...project })}
    # The store cannot lie on the container's own overlay.
    MPLAYER_CI_STORE: $CI_BUILDS_DIR/mplayer-store
    # Versions come from the tags and the history.
    GIT_DEPTH: "0"
    GIT_SUBMODULE_STRATEGY: recursive
  before_script:
    - git init --quiet /opt/mplayer
    - git -C /opt/mplayer fetch --quiet --depth=1 "$MPLAYER_REPOSITORY" "$MPLAYER_REF"
    - git -C /opt/mplayer checkout --quiet FETCH_HEAD
    - /opt/mplayer/scripts/ci install

mplayer-check:
  extends: .mplayer
  stage: test
  interruptible: true
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event" || $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  variables:
    MPLAYER_CI_LAYERS: .mplayer-layers
  cache:
    key: mplayer
    paths: [.mplayer-layers]
    when: always
  script:
    - /opt/mplayer/scripts/ci check
  artifacts:
    paths: [mplayer-packages]

mplayer-publish:
  extends: .mplayer
  stage: deploy
  environment: packages
  # One at a time, so that Pages ends with the latest site.
  resource_group: packages
  rules:
    - if: $CI_COMMIT_TAG && $CI_COMMIT_REF_PROTECTED == "true"
  variables:${entries(4, { MPLAYER_CI_OPTIONS: publishOptions })}
    MPLAYER_CI_REMOTE: $CI_PROJECT_URL.git
    MPLAYER_CI_OUTPUT: mplayer-site
  script:
    - MPLAYER_CI_TOKEN=\${MPLAYER_CI_TOKEN:-$CI_JOB_TOKEN} /opt/mplayer/scripts/ci publish
  pages:
    publish: mplayer-site
  artifacts:
    paths: [mplayer-site]
`;
  const apart = '.gitlab/mplayer.yml';
  const steps = [
    'On GitLab, protect your tags, and add your secret key as the protected variable MPLAYER_SIGN_KEY of the environment "packages".',
    'Under Job token permissions, allow Git push requests to the repository.',
  ];
  if (!hasOwnPipeline) return { file: PIPELINE, text, steps };
  return {
    file: apart,
    text,
    steps: [`Add \`include: /${apart}\` to ${PIPELINE}. Its site replaces any other on Pages.`, ...steps],
  };
}

export const SERVICES: Record<string, (setting: Setting) => Workflow> = { github, gitlab };

function topOf(folder: string): string | undefined {
  if (lstat(`${folder}/.git`)) return folder;
  return folder === dirname(folder) ? undefined : topOf(dirname(folder));
}

/** `action` is OWNER/REPOSITORY@REF. */
export async function workflowsFor(project: Project, services: string[], action?: string): Promise<Workflow[]> {
  if (services.length === 0) return [];
  const [, repository, ref = `v${manifest.version}`] =
    /^([\w-]+\/[\w.-]+)(?:@(\w[\w./-]*))?$/.exec(action ?? PLACEHOLDER_ACTION) ?? [];
  if (!repository)
    throw usageError(`--action: "${action}" is no repository on GitHub`, 'Write it like OWNER/mplayer@v1.0.0.');
  const top = topOf(project.folder) ?? project.folder;
  const folder = relative(top, project.folder);
  if (folder.includes('${{'))
    throw usageError(`A workflow would read "${folder}" as an expression`, 'Rename the folder.');
  const hasOwnKeep = project.matches(MANIFEST_FILE, /^\s*(?:publish\.)?(keep)\s*=/gm).length > 0;
  const setting: Setting = {
    repository,
    ref,
    folder,
    triplets: (await targetsOf(project)).length > 0 ? '' : TRIPLETS,
    publishOptions: hasOwnKeep ? '' : KEEP,
    hasOwnPipeline: project.has(PIPELINE) && !project.text(PIPELINE, true).includes('mplayer-publish:'),
  };
  return services.map((name) => {
    const { file, text, steps } = SERVICES[name]!(setting);
    return {
      file,
      text,
      steps: folder ? [`Move ${file} to ${top}, where the service looks for it.`, ...steps] : steps,
    };
  });
}
