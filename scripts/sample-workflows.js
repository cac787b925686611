// Writes what actionlint cannot see in the checkout into FOLDER, as workflows. action.yml must be there.
//
//   sample-workflows.js FOLDER
import fs from 'node:fs';
import yaml from 'js-yaml';
import { workflowsFor } from '../src/cli/init/workflows.ts';
import { Project } from '../src/project/project.ts';

const project = new Project(process.argv[2]);

// With a local action, the inputs and outputs are checked too.
const [{ text }] = await workflowsFor(project, ['github'], 'owner/mplayer@ref');
fs.writeFileSync(project.path('.github/workflows/from-init.yml'), text.replaceAll('owner/mplayer@ref', './'));

// actionlint reads no action's steps. Those of a called workflow have the same syntax.
const { inputs, runs } = yaml.load(project.text('action.yml'));
const called = {
  on: { workflow_call: { inputs: Object.fromEntries(Object.keys(inputs).map((name) => [name, { type: 'string' }])) } },
  jobs: { action: { 'runs-on': 'ubuntu-24.04', steps: runs.steps } },
};
fs.writeFileSync(project.path('.github/workflows/from-action.yml'), yaml.dump(called));
