/** Joins all that is known of a wrapped project into its build and its blueprint. */
import type { Description, Format, Said } from '../contracts/format.ts';
import { MANIFEST_FILE } from '../project/left-out.ts';
import { buildOf, howBuilt } from './build.ts';
import { foldersIn, hooksIn } from './hooks.ts';
import type { Known } from './known.ts';
import { declaredIn, listedIn } from './listed.ts';
import { Relations } from './relations.ts';
import { NO_SETTINGS } from './settings.ts';
import { filling } from './variables.ts';

/** Joins what the packaging file says, if there is one, with mplayer.toml and with what is inferred. */
export function descriptionOf(format: Format, known: Known, said: Partial<Said>): Description {
  const { project, triplet, options, conventions, settings, way, origin, about, licence, inferred } = known;
  const [file, name] = [project.path(MANIFEST_FILE), said.name ?? said.states?.name ?? about.name];
  // Without its epoch and its revision.
  const version = said.states?.version?.replace(/^\d+:|-[^-]*$/g, '') ?? about.version.release;
  const fill = filling({ name, version, arch: triplet.architecture }, file);
  const relations = new Relations(file, conventions, fill);
  const building = relations.dependencies(settings.buildDepends, false);
  const installed = relations.dependencies(settings.depends, true);
  const further = settings.packages.map((table) => {
    const own = { ...NO_SETTINGS, ...table };
    const { wants, named } = relations.dependencies(own.depends, true);
    return {
      ...{ name: fill(own.name), summary: own.summary, description: own.description, section: own.section },
      files: own.files.map((pattern) => fill(pattern)),
      optional: own.optional,
      needs: wants.map(({ need }) => need),
      depends: named.map(({ text }) => text),
      relations: relations.others(own),
      hooks: hooksIn(project, own),
    };
  });
  // A release file's have no line. It was written for other tools, which ask no repository.
  const named = [settings, ...settings.packages]
    .flatMap((table) => [...(table.depends ?? []), ...(table['pre-depends'] ?? [])])
    .flatMap((item) =>
      relations
        .dependencies([item], true)
        .named.map((one) =>
          item.line > 0 ? { ...one, isFirm: true } : { ...one, from: 'the release file', isFirm: false },
        ),
    );
  const hooks = hooksIn(project, settings);
  const skipped = [
    ...settings.skipPasses,
    ...(said.skipped ?? []),
    ...(options.strip && !settings.nostrip ? [] : ['strip']),
  ];
  const strips = !skipped.includes('strip');
  const listed = [...(said.listed ?? []), ...listedIn(settings, fill)];
  const guesses = origin !== 'file' || way.choice?.rule === 'python';
  const reads = said.findsDepends ?? origin === 'inferred';
  const extras = origin === 'file' ? undefined : way.extras;
  const search = {
    providers: format.providers,
    wants: [...building.wants, ...way.wants, ...(extras?.wants ?? [])],
    guesses,
    chooses: origin === 'inferred' && !settings.script ? way.choice : undefined,
    without: settings.without,
    runtime:
      reads || installed.wants.length > 0 || further.some(({ needs }) => needs.length > 0)
        ? { wants: [...installed.wants, ...(extras?.started ?? [])], reads, assumesBase: conventions.assumesBase }
        : undefined,
    emptySubmodules: way.emptySubmodules,
  };
  const patterns = [
    ...listed.flatMap((item) => ('pattern' in item ? item.pattern : [])),
    ...(said.readsProject ? ['.'] : []),
  ];
  const mayList = patterns.length > 0 || origin === 'inferred' || project.has(MANIFEST_FILE);
  return {
    dependencies: { ...said.dependencies, required: [...(said.dependencies?.required ?? []), ...building.named] },
    declareIn: said.declareIn ?? `build-depends in ${MANIFEST_FILE}`,
    fileNames: said.fileNames,
    makes: said.makes,
    inferred: inferred && [...inferred, howBuilt(known)],
    search: guesses || search.wants.length > 0 || search.runtime ? search : undefined,
    build: {
      ...buildOf(known, said, strips, fill),
      keeps: mayList ? patterns : undefined,
      mayBeEmpty: listed.some(({ kind, yields }) => !yields || kind !== 'text'),
    },
    package: {
      renderer: format.renderer,
      named,
      external: settings.external,
      project: {
        origin,
        about: { ...about, name: said.name ?? about.name, version: { ...about.version, epoch: settings.epoch } },
        own: said.own,
        licence,
        depends: {
          main: installed.named.map(({ text }) => text),
          development: [],
          further: Object.fromEntries(further.map((one) => [one.name, one.depends])),
        },
        section: settings.section,
        relations: relations.others(settings),
        listed,
        excluded: settings.exclude.map((pattern) => fill(pattern)),
        hooks,
        further,
        accounts: declaredIn(settings),
        documents: way.documents,
        named: [
          ...foldersIn([hooks, ...further.map((one) => one.hooks)]),
          ...(origin === 'inferred' ? [] : [...way.named, ...(said.named ?? [])]),
        ],
        skipped,
        asked: [...conventions.passes, ...(way.choice?.rule === 'python' ? ['python'] : [])],
        debug: options.debug && strips,
        triplet,
        revision: options.revision,
      },
    },
  };
}
