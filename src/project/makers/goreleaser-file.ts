/** Finds and parses a project's GoReleaser file. Its paths count from the project's top, wherever the file lies. */
import { posix } from 'node:path';
import { expandTemplate, type TemplateFields } from '../../text/go-template.ts';
import { tableOf, tablesOf, textsOf, type Table, type Tree } from '../manifests.ts';
import { AS_WRITTEN, yamlIn } from '../yaml.ts';

/** In the order in which GoReleaser looks. */
const USUAL = ['.config/goreleaser', '.goreleaser', 'goreleaser'].flatMap((stem) => [`${stem}.yml`, `${stem}.yaml`]);

/** Those that a workflow has to name: in a folder for releases, or one for each system. */
const OTHER =
  /^((\.github|\.ci|ci|build|release|packaging|scripts|hack|tools)\/)?\.?goreleaser([-_./][\w.-]+)?\.ya?ml$/;
const FOR_OTHERS = /darwin|mac|win|bsd|docker|nightly|snapshot|dev|test|preview|canary|beta|edge|[-_./]pr\b|workflows/;

export interface GoreleaserFile {
  path: string;
  /** Every scalar is a text, `true` and `0644` too. */
  document: Table;
}

export function goreleaserPathIn(tree: Pick<Tree, 'has' | 'paths'>): string | undefined {
  const others = (): string[] => tree.paths.filter((path) => OTHER.test(path) && !FOR_OTHERS.test(path));
  return USUAL.find((path) => tree.has(path)) ?? others().find((path) => /linux/.test(path)) ?? others()[0];
}

/** Throws a `badInput` for a file that is broken. */
export function goreleaserIn(tree: Tree): GoreleaserFile | undefined {
  const path = goreleaserPathIn(tree);
  return path === undefined ? undefined : { path, document: yamlIn(tree, path, AS_WRITTEN) };
}

/** A list, for which one text may stand. */
export const itemsOf = (value: unknown): string[] => textsOf([value].flat());

/**
 * The fields of an ordinary release for Linux, with the file's own `env` and `variables`. `given` adds such as
 * `ProjectName`, `Version`, `Tag`, `Commit`, `Date` and `Arch`. A variable that only the makers' CI sets stays unknown.
 */
export function fieldsFor({ document }: GoreleaserFile, given: TemplateFields): TemplateFields {
  const Env: TemplateFields = { ...(given.Env as TemplateFields | undefined) };
  const fields: TemplateFields = {
    ...{ Os: 'linux', Ext: '', IsSnapshot: false, IsNightly: false, IsDraft: false, IsSingleTarget: false },
    ...{
      IsGitDirty: false,
      IsGitClean: true,
      GitTreeState: 'clean',
      Var: tableOf(document.variables) as TemplateFields,
    },
    ...given,
    ...(typeof document.project_name === 'string' && { ProjectName: document.project_name }),
    Env,
  };
  for (const line of itemsOf(document.env)) {
    const [, name, template] = /^(\w+)=(.*)$/s.exec(line) ?? [];
    if (name) Env[name] = expandTemplate(template!, fields).text;
  }
  return fields;
}

/** The entries of `builds` that are made for Linux. A file without any has one, of defaults. */
export function linuxBuildsOf({ document }: GoreleaserFile): Table[] {
  const listed = tablesOf(document.builds ?? [document.build]);
  return (listed.length > 0 ? listed : [{}]).filter((build) => {
    const systems = itemsOf(build.targets ?? build.goos);
    return build.skip !== 'true' && (systems.length === 0 || systems.some((one) => /linux|^go_/.test(one)));
  });
}

/** A build's program, without the folders that it may have in an archive. */
export function programOf(build: Table, fields: TemplateFields): string | undefined {
  const { text } = expandTemplate(itemsOf(build.binary)[0] ?? '{{ .ProjectName }}', fields);
  return text && posix.basename(text.trim());
}
