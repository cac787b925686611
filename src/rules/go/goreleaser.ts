/** Reads the `builds` of a GoReleaser file: which programs its makers ship for Linux, and how they build them. */
import { posix } from 'node:path';
import { hasCode } from '../../../store/error.ts';
import type { Tree } from '../../contracts/language.ts';
import { dateOf, type Release } from '../../contracts/release.ts';
import { fieldsFor, goreleaserIn, itemsOf, linuxBuildsOf, programOf } from '../../project/makers/goreleaser-file.ts';
import { asText, tablesOf, type Table } from '../../project/manifests.ts';
import { expandTemplate, type TemplateFields } from '../../text/go-template.ts';
import { tagsIn, takeFlag, wordsIn } from './flags.ts';
import { valueFor, type Stamps } from './stamps.ts';

const DEFAULT_LINK =
  '-s -w -X main.version={{.Version}} -X main.commit={{.Commit}} -X main.date={{.Date}} -X main.builtBy=goreleaser';

/** Those that are followed here, and those that only choose among systems or shape GoReleaser's own folder. */
const KNOWN =
  /^(id|main|dir|binary|ldflags|tags|flags|env|[ga]\w+flags|buildmode|overrides|builder|command|skip|go(os|arch|amd64|386|arm|arm64|mips|ppc64|riscv64)|targets|ignore|mod_timestamp|no_unique_dist_dir|no_main_check)$/;

/** mplayer does the same, or decides these by its own options. */
const USUAL_FLAG =
  /^--?([avx]|trimpath(=true)?|(mod|buildvcs|installsuffix)=.*|buildmode=(pie|exe|default))$|-trimpath=/;
const USUAL_LINK = /^--?([swa]|buildid=.*)$/;
const USUAL_VARIABLE = /^GO(111MODULE|PROXY|PRIVATE|SUMDB|NOSUMDB|OS|ARCH|PATH|WORK|TOOLCHAIN|FLAGS)$/;

/** Others name the makers' own compilers and folders. */
const VARIABLE = /^(CGO_(ENABLED|CFLAGS|CPPFLAGS|CXXFLAGS|\w+_ALLOW)|GOEXPERIMENT|GOFIPS140)$/;

/** In a text, for what a template could not tell. */
const UNTOLD = '\0';

export interface Shipped {
  /** From the project's top: a folder, a file, or a pattern that ends in `...`. */
  main: string;
  /** Nothing where Go chooses. */
  name?: string;
  flags: string[];
  env: Record<string, string>;
  stamps: Stamps;
}

export interface Released {
  path: string;
  builds: Shipped[];
  /** What is not honoured, each as `builds.KEY` and perhaps a value. */
  ignored: string[];
}

function fieldsOf({ version, tag, commit, time }: Release): TemplateFields {
  const [, Major, Minor = '0', Patch = '0', Prerelease = ''] =
    /^(\d+)(?:\.(\d+))?(?:\.(\d+))?(?:-([\w.]+))?/.exec(version ?? '') ?? [];
  const [date, seconds] = [dateOf(time), String(time)];
  return {
    ...{ Version: version, Tag: tag, Summary: tag, Major, Minor, Patch, Prerelease },
    RawVersion: Major && `${Major}.${Minor}.${Patch}`,
    ...{ Commit: commit, FullCommit: commit, ShortCommit: commit?.slice(0, 7) },
    ...{ Date: date, CommitDate: date, Timestamp: seconds, CommitTimestamp: seconds },
  };
}

/** One unknown field spoils only its own word. */
function expanded(template: string, fields: TemplateFields): string {
  const each = (action: string): string => expandTemplate(action, fields).text ?? UNTOLD;
  return expandTemplate(template, fields).text ?? template.slice(0, 4096).replace(/\{\{.*?\}\}/gs, each);
}

function isFor(build: Table, processor: string): boolean {
  const named = itemsOf(build.targets ?? build.goarch);
  return named.length === 0 || named.some((one) => one.startsWith('go_') || one.split('_').includes(processor));
}

function overridden(build: Table, processor: string): Table {
  const isMeant = (one: Table): boolean => one.goos === 'linux' && one.goarch === processor;
  const { goos, goarch, ...own } = tablesOf(build.overrides).find(isMeant) ?? {};
  return { ...build, ...own, env: [...itemsOf(build.env), ...itemsOf(own.env)] };
}

type Ignore = (key: string, value?: string) => void;

function stampsIn(words: string[], release: Release, ignore: Ignore): Stamps {
  const { values, rest } = takeFlag(words, 'X');
  const others = rest.filter((word) => !USUAL_LINK.test(word));
  if (others.length > 0) ignore('ldflags', others.join(' '));
  const stamps: Stamps = {};
  for (const [, symbol, name, written] of values.map((one) => /^([^=]*\.(\w+))=(.*)$/s.exec(one) ?? [])) {
    if (!symbol) continue;
    const value = written!.includes(UNTOLD) ? valueFor(name!, written!, release) : written;
    if (value !== undefined && !symbol.includes(UNTOLD)) stamps[symbol] = value;
    // A project that is in no checkout has no commit to tell.
    else if (!valueFor(name!, '', { ...release, commit: '0' })) ignore('ldflags', `-X ${symbol}`);
  }
  return stamps;
}

function shippedBy(build: Table, general: string[], given: TemplateFields, release: Release, ignore: Ignore): Shipped {
  const [env, Env]: [Shipped['env'], TemplateFields] = [{}, { ...(given.Env as TemplateFields) }];
  const fields = { ...given, Env };
  const textsAt = (key: string): string[] => itemsOf(build[key]).map((one) => expanded(one, fields).trim());
  for (const line of [...general, ...itemsOf(build.env)]) {
    const [, name, value = ''] = /^(\w+)=(.*)$/s.exec(expanded(line, fields).trim()) ?? [];
    if (!name) continue;
    Env[name] = value;
    if (VARIABLE.test(name) && !value.includes(UNTOLD)) env[name] = value;
    else if (!USUAL_VARIABLE.test(name) && !general.includes(line)) ignore('env', name);
  }
  const prefixed = ['asmflags', 'gcflags', 'buildmode'].flatMap((key) => textsAt(key).map((one) => `-${key}=${one}`));
  const words = [
    ...wordsIn(asText(Env.GOFLAGS)),
    ...textsAt('flags').flatMap((one) => one.split(/(?<=^-\w+) +/)),
    ...prefixed,
  ];
  const { values: tagged, rest: untagged } = takeFlag(words, 'tags');
  const { values: linked, rest } = takeFlag(untagged, 'ldflags');
  const flags = rest.filter((word) => word && !USUAL_FLAG.test(word));
  const isUsable = (word: string): boolean =>
    /^--?(race|cover|pgo=.*|(gc|asm)flags=.*)$/s.test(word) && !word.includes(UNTOLD);
  for (const word of flags.filter((one) => !isUsable(one))) ignore('flags', word);
  if (textsAt('tags').some((one) => one.includes(UNTOLD))) ignore('tags', 'a template');
  const tags = tagsIn([...tagged, ...textsAt('tags')]);
  const link = [...linked, ...textsAt('ldflags')].join(' ') || expanded(DEFAULT_LINK, fields);
  const main = posix.join(textsAt('dir')[0] ?? '.', textsAt('main')[0] ?? '.');
  return {
    main,
    name: main.endsWith('...') && !build.binary ? undefined : programOf(build, fields),
    flags: [...flags.filter(isUsable), ...(tags.length > 0 ? [`-tags=${tags.join(',')}`] : [])],
    env,
    stamps: stampsIn(wordsIn(link), release, ignore),
  };
}

/** Nothing without such a file, or with a broken one, of which its other reader warns. `project` is its name by default. */
export function releasedBy(tree: Tree, project: string, processor: string, release: Release): Released | undefined {
  let file;
  try {
    file = goreleaserIn(tree);
  } catch (error) {
    if (!hasCode(error, 'bad-input')) throw error;
  }
  if (!file) return undefined;
  const given = { ProjectName: project, Arch: processor, Runtime: { Goos: 'linux', Goarch: processor } };
  const fields = fieldsFor(file, { ...fieldsOf(release), ...given });
  const ignored = new Set<string>();
  const ignore: Ignore = (key, value) =>
    ignored.add(`builds.${key}${value ? ` (${value.replaceAll(UNTOLD, '…')})` : ''}`);

  // Of several builds of one program, that for this processor counts, and then the one that the makers package.
  const packaged = tablesOf(file.document.nfpms).flatMap((one) => itemsOf(one.ids ?? one.builds));
  const rank = (build: Table): number =>
    (isFor(build, processor) ? 0 : 2) + (packaged.includes(asText(build.id)) ? 0 : 1);
  const all = linuxBuildsOf(file).filter((build) => expanded(asText(build.skip), fields) !== 'true');
  const builds: Shipped[] = [];
  for (const build of all.toSorted((a, b) => rank(a) - rank(b)).map((one) => overridden(one, processor))) {
    const usual = { builder: /^(go)?$/, command: /^(build)?$/, buildmode: /^(pie|exe|default)?$/ };
    const [odd] = Object.entries(usual).find(([key, pattern]) => !pattern.test(asText(build[key]))) ?? [];
    if (odd) ignore(odd, asText(build[odd]));
    const said: Parameters<Ignore>[] = [];
    const one = shippedBy(build, itemsOf(file.document.env), fields, release, (...words) => said.push(words));
    const isTaken = (other: Shipped): boolean =>
      (other.name ?? other.main) === (one.name ?? one.main) || (other.main === one.main && !isFor(build, processor));
    if (odd || builds.some(isTaken)) continue;
    builds.push(one);
    for (const words of said) ignore(...words);
    for (const key of Object.keys(build)) if (!KNOWN.test(key)) ignore(key);
  }
  return { path: file.path, builds, ignored: [...ignored] };
}
