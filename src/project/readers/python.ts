/** The three files in which a Python project describes itself. */
import { parsePythonIni } from '../../text/python-ini.ts';
import { at, tableOf, textOf } from '../manifests.ts';
import { tomlIn } from '../toml.ts';
import type { FileReader } from './fields.ts';
import { Program } from './literals.ts';

/** The labels of a project's addresses that lead to its page, as PEP 753 normalises them. The first is best. */
const LABELS = ['homepage', 'home', 'repository', 'source', 'sourcecode', 'github'];

function pagesIn(urls: [label: string, url: unknown][]): (string | undefined)[] {
  const byLabel = new Map(urls.map(([label, url]) => [label.toLowerCase().replace(/[^a-z]/g, ''), textOf(url)]));
  return LABELS.map((label) => byLabel.get(label));
}

export const pyproject: FileReader = {
  files: /^pyproject\.toml$/,
  read(path, { tree }) {
    const { project, tool } = tomlIn(tree, path);
    const tables = [project, at(tool, 'poetry'), at(tool, 'flit', 'metadata')].map(tableOf);
    const values = (key: string): (string | undefined)[] =>
      tables.map((table) => textOf(at(table, key, 'text') ?? table[key]));
    return {
      name: [...values('name'), ...values('dist-name'), ...values('module')],
      version: values('version'),
      summary: values('description'),
      license: values('license'),
      homepage: tables.flatMap((table) => pagesIn(Object.entries({ ...tableOf(table.urls), ...table }))),
    };
  },
};

export const setupPy: FileReader = {
  files: /^setup\.py$/,
  read(path, { source }) {
    const program = new Program(source.project.text(path, true));
    const given = program.argumentsTo('setup');
    const value = (key: string): string | undefined => program.textOf(given.get(key));
    const urls = [...program.dictionary(given.get('project_urls'))].slice(0, 20);
    return {
      name: value('name'),
      version: value('version'),
      summary: value('description'),
      license: value('license'),
      homepage: [value('url'), ...pagesIn(urls.map(([label, url]) => [label, program.textOf(url)]))],
    };
  },
};

export const setupCfg: FileReader = {
  files: /^setup\.cfg$/,
  read(path, { tree }) {
    const metadata = parsePythonIni(tree.text(path), tree.shown(path)).get('metadata');
    /** With `attr:`, `file:` or `%(key)s`, the value is elsewhere. */
    function value(key: string): string | undefined {
      const text = metadata?.get(key)?.value;
      return text && !/^(attr|file):|%\(\w+\)s/.test(text) ? text.replaceAll('%%', '%') : undefined;
    }
    const urls =
      value('project_urls')
        ?.split('\n')
        .map((line) => line.split(/=(.*)/)) ?? [];
    return {
      name: value('name'),
      version: value('version'),
      summary: ['description', 'summary'].map(value),
      license: value('license'),
      homepage: [
        ...['url', 'home_page', 'home-page'].map(value),
        ...pagesIn(urls.map(([label, url]) => [label!, url])),
      ],
    };
  },
};
