/** Chooses those of GoReleaser's `before.hooks` that may make manual pages, completions and the like. */
import { posix } from 'node:path';
import { expandTemplate, type TemplateFields } from '../../text/go-template.ts';
import { asText, at, isTable, type Tree } from '../manifests.ts';
import type { GoreleaserFile } from './goreleaser-file.ts';

/** mplayer fetches the modules itself. */
const DONE = /^go (mod|get|work|version|env)\b/;

/** They check, clean, install or download, and make no file for a package. */
const IDLE =
  /^(go (test|vet|fmt|install|clean)|npm|npx|yarn|pnpm|bun|docker|git|curl|wget|apt(-get)?|sudo|rustup|cargo (install|fetch)|test|echo)\b|^(make|task|just)\b.* (\S*lint|tests?|check|install|clean|deps|tidy|vendor)$|^\S*lint\b/;

const GENERATORS = /\b(scdoc|pandoc|asciidoctor|a2x|help2man|go-md2man|ronn|rst2man|msgfmt)\b/g;

/** Fields that the build's own variables fill in. */
const OF_BUILD = {
  ...{ Version: '${MPLAYER_VERSION}', RawVersion: '${MPLAYER_VERSION}', Tag: 'v${MPLAYER_VERSION}' },
  ...{ Commit: '${MPLAYER_COMMIT}', FullCommit: '${MPLAYER_COMMIT}', ShortCommit: '$(printf %.7s "$MPLAYER_COMMIT")' },
  ...{ Date: '${MPLAYER_COMMIT_DATE}', CommitDate: '${MPLAYER_COMMIT_DATE}' },
  ...{ Timestamp: '${SOURCE_DATE_EPOCH}', CommitTimestamp: '${SOURCE_DATE_EPOCH}' },
};

export interface Hooks {
  commands: string[];
  /** The programs that they are seen to start. */
  tools: string[];
  /** Those that do not run, and those that need not. */
  left: string[];
}

export function hooksOf(tree: Tree, { document }: GoreleaserFile, fields: TemplateFields): Hooks {
  const hooks: Hooks = { commands: [], tools: [], left: [] };
  for (const hook of [at(document, 'before', 'hooks') ?? []].flat()) {
    const written = asText(isTable(hook) ? hook.cmd : hook).trim();
    const command = expandTemplate(written, { ...fields, ...OF_BUILD }).text?.trim();
    if (command === '' || DONE.test(written)) continue;
    if (!command || IDLE.test(command) || at(hook, 'dir')) hooks.left.push(written);
    else hooks.commands.push(command);
  }
  const words = hooks.commands.flatMap((command) => command.split(/[\s"']+/));
  const scripts = words.map((word) => (word === 'make' ? 'Makefile' : posix.normalize(word)));
  const texts = [...hooks.commands, ...scripts.filter((path) => tree.has(path)).map((path) => tree.head(path))];
  return { ...hooks, tools: [...new Set(texts.join('\n').match(GENERATORS))] };
}
