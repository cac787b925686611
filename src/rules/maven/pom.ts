/** Maven's POM, as far as the project's own files tell it. */
import { posix } from 'node:path';
import { badInput } from '../../text/read.ts';
import { folderOf, type Tree } from '../../project/manifests.ts';
import { expanded } from '../../project/readers/fields.ts';
import { childAt, childrenAt, textAt, xmlOf, type Element } from '../languages/java/xml.ts';

/** Of parents above a POM, and of properties within properties. */
const MAX_DEPTH = 8;

export class Pom {
  readonly root: Element;
  private readonly values = new Map<string, string | undefined>();

  /** `known` has the POMs that are read already. */
  constructor(
    private readonly tree: Tree,
    readonly path: string,
    private readonly known = new Map<string, Pom>(),
  ) {
    // A POM may declare another encoding, and has such characters only in its prose.
    this.root = xmlOf(tree.text(path, true), tree.shown(path));
    if (this.root.name !== 'project')
      throw badInput(
        tree.shown(path),
        undefined,
        `its root is <${this.root.name}>, not <project>`,
        'Correct the file.',
      );
    known.set(path, this);
  }

  /** The POM in a folder or a file that this one names, if the project has it. */
  private named(relative: string): Pom | undefined {
    const path = posix.join(folderOf(this.path), relative.replaceAll('\\', '/'));
    const file = [posix.join(path, 'pom.xml'), path].find((one) => this.tree.has(one));
    return file === undefined ? undefined : (this.known.get(file) ?? new Pom(this.tree, file, this.known));
  }

  private parent(): Pom | undefined {
    const relative = childAt(this.root, 'parent') && (textAt(this.root, 'parent', 'relativePath') ?? '..');
    const found = relative ? this.named(relative) : undefined;
    return found && textAt(found.root, 'artifactId') === textAt(this.root, 'parent', 'artifactId') ? found : undefined;
  }

  withParents(): Pom[] {
    const all: Pom[] = [this];
    for (let next = this.parent(); next && all.length < MAX_DEPTH; next = next.parent()) all.push(next);
    return all;
  }

  /** Maven itself reports a module that is missing. */
  withModules(ofProfiles: boolean): Pom[] {
    const all = new Set<Pom>([this]);
    for (const pom of all)
      for (const holder of [pom.root, ...(ofProfiles ? childrenAt(pom.root, 'profiles') : [])])
        for (const module of [...childrenAt(holder, 'modules'), ...childrenAt(holder, 'subprojects')]) {
          const found = pom.named(pom.filled(module.text.trim()) ?? '.');
          if (found) all.add(found);
        }
    return [...all];
  }

  /** Its own element, or else a parent's. */
  inherited(...names: string[]): Element | undefined {
    return this.withParents()
      .map(({ root }) => childAt(root, ...names))
      .find(Boolean);
  }

  private property(name: string): string | undefined {
    const options = `${folderOf(this.path)}.mvn/maven.config`;
    const given = this.tree.has(options) ? [...this.tree.text(options, true).matchAll(/-D([\w.-]+)=(\S*)/g)] : [];
    const [, field] = /^(?:project|pom)\.(.+)/.exec(name) ?? [];
    const own =
      field &&
      (textAt(this.root, ...field.split('.')) ??
        (/^(version|groupId)$/.test(field) ? textAt(this.root, 'parent', field) : undefined));
    return own || (given.find(([, key]) => key === name)?.[2] ?? this.inherited('properties', name)?.text.trim());
  }

  /** With each property's value in its place, or nothing if one is unknown. */
  filled(text: string | undefined, depth = 0): string | undefined {
    if (text === undefined || depth > MAX_DEPTH) return undefined;
    return expanded(text, /\$\{([^${}]+)\}/g, (name) => {
      if (!this.values.has(name))
        this.values.set(name, undefined).set(name, this.filled(this.property(name), depth + 1));
      return this.values.get(name);
    });
  }
}

/** The POM above several modules is named for that role. */
export const applicationName = (pom: Pom): string | undefined =>
  pom
    .filled(textAt(pom.root, 'artifactId'))
    ?.replace(
      textAt(pom.root, 'packaging') === 'pom'
        ? /(^|[-_.])(parent|base|root|project|aggregator|reactor|pom|build|modules)([-_.]pom)?$/i
        : /^$/,
      '',
    ) || undefined;
