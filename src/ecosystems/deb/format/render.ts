/** Writes the jobs that make Debian's packages, and a source package that makes them again. */
import type { Job } from '../../../../layers/sandbox/job.ts';
import { MplayerError } from '../../../../store/error.ts';
import { script } from '../../../contracts/script.ts';
import { arrangement, asFile, contentsOf, isMostlyJars, treeFolder, xzLevel } from '../../../package/arrange.ts';
import { groupsOf } from '../../../package/further.ts';
import { linkageOf } from '../../../package/linkage.ts';
import { planLibraries } from '../../../package/loader.ts';
import type { Arranged, Renderer } from '../../../package/model.ts';
import { needsIn, nodesAmong } from '../../../package/needs.ts';
import arrange from '../../../package/scripts/arrange.sh';
import { folderAt, shown, textAt, type Node } from '../../../package/tree.ts';
import warn from '../../../rules/warn.sh';
import { parseDeb822 } from '../../../text/deb822.ts';
import tarball from '../../tarball.sh';
import finish from '../native/finish.sh';
import { entryText } from '../syntax/changelog.ts';
import { uploadSuffix } from '../ubuntu-releases.ts';
import { copyrightFile } from './copyright.ts';
import { crossPacking } from './cross.ts';
import { multiarchOf } from './debian-folder.ts';
import {
  fieldsOf,
  fileNameOf,
  nameOf,
  pythonVersion,
  sourceNameOf,
  stanzaOf,
  versionOf,
  type Own,
  type Project,
} from './fields.ts';
import finished from './finished.sh';
import packageScript from './package.sh';
import { HABITS, controlsOf, packagesOf, shlibsLine, withTakeovers, type Control } from './packages.ts';
import rules from './source-rules.sh';
import source from './source.sh';
import tree from './tree.sh';

const listOf = (items: string[]): ReturnType<typeof asFile> => asFile(items.map((item) => `${item}\0`).join(''));

function changelogOf(project: Project, author: string, text: string, version = versionOf(project)): string {
  const entry = { source: sourceNameOf(project), version, suite: project.triplet.release, author, time: project.epoch };
  return entryText(entry, text);
}

function copyrightOf({ origin, about, licence }: Project): string {
  return copyrightFile(about.name, licence, (origin !== 'python' && about.license) || licence.id, about.homepage);
}

/** What tree.sh reads: how to make each package's tree, with its control archive, and the files whose libraries it needs. */
function treesOf(arranged: Arranged<Own>): {
  warnings: string[];
  controls: Control[];
  trees: Node[][];
  files: Job['files'];
} {
  const { project, packages, installed } = arranged;
  const odd = arranged.tree.nodes.find(({ path }) => path.includes('\n'));
  if (odd)
    throw new MplayerError(
      'package-failed',
      `A .deb cannot hold ${JSON.stringify(shown(odd.path))}: its name has a line break`,
      { hint: 'Rename the file.' },
    );
  const groups = groupsOf(arranged);
  const needs = groups.map((group) => needsIn(group, HABITS));
  const libraries = groups.length > 1 ? planLibraries(arranged.tree, HABITS.libraryFolders) : needs[0]!.libraries;
  const controls = withTakeovers(
    groups.flatMap((group, place) => controlsOf(group, needs[place]!)),
    arranged,
  );
  const trees = contentsOf(nodesAmong(needs), packages);
  const whole = controls.map(({ scripts, data }, place) => {
    const members = Object.entries({ ...scripts, ...data }).flatMap(([name, text]) =>
      text ? textAt(`DEBIAN/${name}`, text, name in scripts ? 0o755 : 0o644) : [],
    );
    return [folderAt('DEBIAN'), ...members, ...trees[place]!];
  });
  const loadable = new Set(project.own?.findsLibraries === false ? [] : libraries.loadable.map(({ path }) => path));
  const lists = trees.map((nodes, place) => {
    // Copies of one file need the same libraries.
    const files = nodes
      .filter(({ path }) => loadable.has(path))
      .map(({ path, content }) => [('digest' in content!.source && content!.source.digest) || path, path] as const);
    return [`elves.${place}`, listOf([...new Map(files).values()])];
  });
  const exactly = ({ name }: { name: string }): string => `${name} (= ${versionOf(project)})`;
  const files = {
    ...arrangement(installed, whole, project.debug),
    ...Object.fromEntries(lists),
    'library-folders': listOf([...new Set(libraries.supplied.values())]),
    'shlibs.local': packages.map((one) => (one.soname ? shlibsLine(one.soname, exactly(one)) : '')).join(''),
  };
  const warnings = [...needs, ...controls].flatMap((one) => one.warnings);
  return { warnings, controls, trees, files };
}

function symbolsOf({ package: name, version, architecture, maintainer }: Control['fields'], project: Project): string {
  return stanzaOf({
    ...{
      package: `${name}-dbgsym`,
      source: sourceNameOf(project),
      'auto-built-package': 'debug-symbols',
      version,
      architecture,
      maintainer,
    },
    ...{
      depends: `${name} (= ${version})`,
      section: 'debug',
      priority: 'optional',
      description: `debug symbols for ${name}`,
    },
  });
}

function rulesOf(controls: Control[]): string {
  const targets = ['arch', 'indep'].map((kind) => {
    const words = controls.flatMap(({ fields }, place) =>
      (fields.architecture === 'all') === (kind === 'indep') ? `${place}:${fields.package}` : [],
    );
    return words.length > 0 ? `binary-${kind}: debian/tmp\n\tbash debian/mplayer/pack ${words.join(' ')}\n\n` : '';
  });
  return `#!/usr/bin/make -f
# debian/mplayer has the commands that build the project, and those that arrange its files.

build build-arch build-indep: debian/tmp

debian/tmp:
\tbash debian/mplayer/build . mplayer-vendor debian/tmp

binary: binary-arch binary-indep

${targets.join('')}clean:
\trm -rf debian/files debian/*.substvars debian/tmp debian/placed

.NOTPARALLEL:
.PHONY: build build-arch build-indep binary binary-arch binary-indep clean
`;
}

export const renderer: Renderer<Own> = {
  habits: HABITS,
  targetOf: (triplet) => (triplet.builtOn ? multiarchOf(triplet) : undefined),
  nameOf,
  versionOf,
  packagesOf,

  documentsOf(packages, project) {
    const texts = packages.flatMap((one) => [
      [`usr/share/doc/${one.name}/copyright`, copyrightOf(project)],
      [
        `usr/share/doc/${one.name}/changelog.Debian`,
        changelogOf(project, fieldsOf(project, one).maintainer!, 'Built from the source by mplayer.'),
      ],
    ]);
    return Object.fromEntries(texts);
  },

  render(arranged) {
    const { project } = arranged;
    const { warnings, controls, trees, files } = treesOf(arranged);
    const stanzas = controls.flatMap(({ fields }, place) => [
      [`control.${place}`, stanzaOf(fields)],
      ...(project.debug ? [[`symbols.${place}`, symbolsOf(fields, project)]] : []),
    ]);
    const lines = controls.map(
      ({ fields }, place) =>
        `${place} ${treeFolder(place, controls.length)} ${fields.package} ${isMostlyJars(trees[place]!) ? 'gzip' : xzLevel(trees[place]!)} ${fileNameOf(project, fields)}\n`,
    );
    const job = {
      script: script(warn, arrange, tree, packageScript),
      args: project.own?.stdeb?.['dpkg-shlibdeps-params']?.split(' '),
      files: { ...files, ...Object.fromEntries(stanzas), packages: lines.join('') },
    };
    return {
      job: project.triplet.builtOn ? crossPacking(job, project.triplet) : job,
      warnings,
      recurring: linkageOf(arranged.tree),
    };
  },

  source(arranged, { depends }) {
    const { project } = arranged;
    const { controls, files } = treesOf(arranged);
    const [{ maintainer, section = 'misc' }, version] = [controls.at(-1)!.fields, versionOf(project)];
    const uploaded = version + uploadSuffix(project.triplet);
    const head = {
      source: sourceNameOf(project),
      section,
      priority: 'optional',
      maintainer,
      'build-depends': depends.join(', '),
    };
    // dpkg-gencontrol adds what is taken out, and each architecture's own libraries.
    const stanzas = controls.map(({ fields }) => {
      const own = stanzaOf({
        ...fields,
        source: '',
        version: '',
        maintainer: '',
        architecture: fields.architecture === 'all' ? 'all' : 'any',
        depends: ['@LIBRARIES@', fields.depends].filter(Boolean).join(', '),
      });
      return own
        .replaceAll('${', '${Dollar}{')
        .replaceAll(`(= ${version})`, '(= ${binary:Version})')
        .replaceAll(`(<< ${version})`, `(<< ${uploaded})`)
        .replace('@LIBRARIES@', '${shlibs:Depends}');
    });
    return {
      script: script(tarball, finish, source),
      args: [head.source, version.replace(/^\d+:|-[^-]*$/g, '')],
      files: {
        ...files,
        control: [
          stanzaOf({ ...head, 'standards-version': '4.6.2', 'rules-requires-root': 'binary-targets' }),
          ...stanzas,
        ].join('\n'),
        changelog: changelogOf(project, maintainer!, 'Made from the source by mplayer.', uploaded),
        'shlibs.local': String(files!['shlibs.local']).replaceAll(`(= ${version})`, `(= ${uploaded})`),
        copyright: copyrightOf(project),
        rules: rulesOf(controls),
        pack: `#!/bin/bash\n${script({ BUILT_FOR: multiarchOf(project.triplet) })}${tree}\n${rules}`,
      },
    };
  },

  finished(installed, project) {
    const { spelling, triplet, revision } = project;
    const controls = installed.filter(({ path }) =>
      /^install_root\/\.mplayer\/finished\/\d+\/DEBIAN\/control$/.test(path),
    );
    const args = controls.flatMap(({ path, content }) => {
      const [stanza] = parseDeb822(content!.read().toString(), "the control file of the script's package");
      const [name, old, architecture] = ['package', 'version', 'architecture'].map(
        (field) => stanza?.get(field)?.value ?? '',
      );
      const [, epoch = '', rest = ''] = /^(\d+:)?(.*)/s.exec(old!)!;
      const whole = pythonVersion(rest).version;
      const version = `${whole.includes('-') ? pythonVersion(rest.replace(/-[^-]*$/, '')).version : whole}-${triplet.type}${revision}`;
      const start = controls.length === 1 && spelling ? `python3-${spelling}` : name;
      const file = `${start}-${triplet.release}_${version}_${architecture}.deb`.replaceAll('/', '_');
      return [`/${path.replace('/DEBIAN/control', '')}`, name!, old!, epoch + version, file];
    });
    return { script: script(finished), args };
  },
};
