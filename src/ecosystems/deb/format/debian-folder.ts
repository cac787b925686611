/** Reads the files beside a control file of multipackager's layout, under their plain names and under debhelper's. */
import type { FileContent } from '../../../../layers/sandbox/job.ts';
import { hasCode } from '../../../../store/error.ts';
import { lstat } from '../../../../store/files.ts';
import { UNIT_KINDS } from '../../../package/units.ts';
import type { Project } from '../../../project/project.ts';
import { someOf } from '../../../text/words.ts';
import { withheldBy } from '../../withheld.ts';
import { CONTROL_FILES, controlContent } from './control-content.ts';
import { LISTS, PLACES } from './helper-names.ts';

export interface Placed {
  /** From the install root. */
  path: string;
  mode: string;
  content: FileContent;
}

export interface DebianFolder {
  /** By their names in the control archive, and `maintscript`. */
  control: Record<string, FileContent>;
  /** `conffiles` adds to the files under /etc, as debhelper's does, and does not take their place. */
  moreConffiles: boolean;
  /** By kind. `file` is for messages. */
  lists: { kind: string; file: string; content: FileContent }[];
  placed: Placed[];
}

function filesUnder(project: Project, folder: string, depth = 2): string[] {
  return project
    .list(folder)
    .sort()
    .flatMap((name) => {
      const path = `${folder}/${name}`;
      if (!lstat(project.path(path))?.isDirectory()) return path;
      return depth > 0 ? filesUnder(project, path, depth - 1) : `${path}/`;
    });
}

export async function readDebianFolder(
  project: Project,
  folder: string,
  name: string,
  architecture: string,
  warn: (text: string) => void,
): Promise<DebianFolder> {
  const isWithheld = await withheldBy(project, `${folder}/control`);
  const present = new Set(project.list(folder));
  const used = new Set([`${folder}/control`, `${folder}/changelog`]);

  /** The first of some files that can be read. One that only debhelper's users need does not stop a build. */
  function read(
    names: string[],
    isUsable: (content: FileContent) => boolean = () => true,
  ): { file: string; content: FileContent } | undefined {
    for (const candidate of names) {
      const file = `${folder}/${candidate}`;
      if (!present.has(candidate) || !project.has(file) || isWithheld(file)) continue;
      try {
        const content = controlContent(project.bytes(file), project.path(file));
        if (!isUsable(content)) continue;
        used.add(file);
        return { file, content };
      } catch (error) {
        if (!hasCode(error, 'bad-input') || CONTROL_FILES.includes(candidate)) throw error;
        warn((error as Error).message);
      }
    }
    return undefined;
  }
  const namesOf = (kind: string): string[] => [`${name}.${kind}.${architecture}`, `${name}.${kind}`, kind];

  const given: DebianFolder = { control: {}, moreConffiles: false, lists: [], placed: [] };
  for (const kind of [...CONTROL_FILES, 'maintscript']) {
    const found = read(namesOf(kind));
    if (found) given.control[kind] = found.content;
    if (found && kind === 'conffiles') given.moreConffiles = found.file !== `${folder}/conffiles`;
  }
  for (const kind of LISTS) {
    // debhelper would run a list that is a program.
    const found = read(namesOf(kind), (content) => typeof content === 'string' && !content.startsWith('#!'));
    if (found) given.lists.push({ kind, ...found });
  }
  const place = (names: string[], kind: string, as: string): void => {
    const [[path, mode = '644'], found] = [PLACES.get(kind)!, read(names)];
    // cron passes over a name with a dot.
    const own = kind.startsWith('cron.') ? as.replace(/[.+]/g, '_') : as;
    if (found && found.content !== '')
      given.placed.push({ path: path.replace('%', own), mode, content: found.content });
  };
  for (const kind of PLACES.keys()) place(namesOf(kind), kind, name);
  // A template, or a unit of another name.
  const unit = new RegExp(`^(?:@|\\.(?!user\\.)([\\w-]+@?))\\.(${UNIT_KINDS.join('|')})$`);
  for (const file of [...present].sort().filter((other) => other.startsWith(name))) {
    const [, as = `${name}@`, kind] = unit.exec(file.slice(name.length)) ?? [];
    if (kind) place([file], kind, as);
  }

  const folders = folder === 'debian' || project.has('debian/control') ? [folder] : [folder, 'debian'];
  const unused = folders.flatMap((one) => filesUnder(project, one)).filter((file) => !used.has(file));
  if (unused.length > 0)
    warn(`mplayer does not use these files, so only the build rule can put them in the package: ${someOf(unused, 50)}`);
  return given;
}
