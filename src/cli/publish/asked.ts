/** What `mplayer publish` is asked to do: its options, over [publish] of mplayer.toml. */
import fs from 'node:fs';
import { join, resolve } from 'node:path';
import { usageError } from '../../../store/error.ts';
import { ifPresent, stat } from '../../../store/files.ts';
import { USUAL_CHANNEL } from '../../contracts/repository.ts';
import { SECTIONS } from '../../ecosystems/index.ts';
import type { PublishSettings } from '../../plan/settings.ts';
import { MANIFEST_FILE } from '../../project/left-out.ts';
import { KEY_VARIABLE } from '../../publish/signer.ts';
import type { Removal } from '../../publish/site/catalogue.ts';
import { readSiteRecord, type SiteRecord } from '../../publish/site/record.ts';
import { requireSameName, requireUrl, type Wishes } from '../../publish/site/settings.ts';
import { CHANNEL_NAME, SITE_NAME, siteUrl } from '../../text/site-names.ts';
import { readText } from '../../text/read.ts';
import { parseDuration } from '../../text/units.ts';
import type { Arguments } from '../syntax/command.ts';

/** Package managers renew their lists at least daily. */
const GRACE_MS = 86_400_000;

export interface Asked extends Wishes {
  /** The site's. */
  folder: string;
  /** As it was before any lock. */
  before?: SiteRecord;
  /** For `withSigners`. */
  keys: string[];
  unsigned: boolean;
  force: boolean;
  removals: Removal[];
  graceMs: number;
  tries: boolean;
}

async function settingsIn(project: string): Promise<PublishSettings> {
  const file = join(project, MANIFEST_FILE);
  const text = stat(file) ? readText(file) : '';
  if (!/publish/i.test(text)) return {};
  const { parseManifest } = await import('../../plan/manifest/index.ts');
  const { to, 'sign-key': key, ...others } = parseManifest(text, file, SECTIONS)['']!.publish ?? {};
  const isFile = key !== undefined && (key.includes('/') || stat(join(project, key)));
  return { ...others, to: to && resolve(project, to), 'sign-key': isFile ? resolve(project, key) : key };
}

const formed =
  (form: RegExp, what: string, example: string) =>
  (text: string, where: string): string => {
    if (form.test(text)) return text;
    throw usageError(`${where}: "${text}" is not ${what}`, `Write it like ${where} ${example}.`);
  };

function parseUrl(text: string, where: string): string {
  const url = siteUrl(text);
  if (url) return url;
  throw usageError(
    `${where} must be an http, https or file address, without a password, a query or a fragment`,
    `Write it like ${where} https://example.org/packages.`,
  );
}

function parseRemoval(text: string): Removal {
  const [, name, version] = /^([^=\s]+)(?:=v?(\S+))?$/.exec(text) ?? [];
  if (name) return { name, version };
  throw usageError(`--remove: "${text}" is not NAME or NAME=VERSION`, 'Write it like --remove hello=1.2.');
}

const real = (path: string): string => ifPresent(() => fs.realpathSync(path)) ?? resolve(path);

const isWithin = (path: string, folder: string): boolean => `${real(path)}/`.startsWith(join(folder, '/'));

function folderOf(args: Arguments, { to }: PublishSettings, project?: string): string {
  const named = args.value('to') ?? to;
  if (named === undefined)
    throw usageError("Name the site's folder", 'Write --to site, or to = "site" under [publish].');
  if (project !== undefined && isWithin(project, real(named)))
    throw usageError(`--to: ${named} holds the project itself`, 'Give the site a folder of its own.');
  return real(named);
}

/** Without a word on it, a site stays as it is: unsigned, or signed by its key from the keyring. */
function keysOf(args: Arguments, settings: PublishSettings, before?: SiteRecord): Pick<Asked, 'keys' | 'unsigned'> {
  const given = args.values('sign-key');
  if (args.flag('unsigned') && given.length > 0)
    throw usageError('--unsigned and --sign-key contradict each other', 'Leave one out.');
  if (args.flag('unsigned')) return { keys: [], unsigned: true };
  const key = process.env[KEY_VARIABLE] ? KEY_VARIABLE : (settings['sign-key'] ?? before?.keys.signing?.fingerprint);
  return { keys: given.length > 0 ? given : key ? [key] : [], unsigned: settings.unsigned ?? false };
}

/** `project` is its folder, if one is published. For package files, the current folder's mplayer.toml counts. */
export async function askedBy(args: Arguments, project?: string): Promise<Asked> {
  const settings = await settingsIn(project ?? '.');
  const folder = folderOf(args, settings, project);
  const before = readSiteRecord(folder);
  const keep = args.parsed('keep', formed(/^\d{1,9}$/, 'a whole number', '5'));
  const asked: Asked = {
    ...{ folder, before, ...keysOf(args, settings, before) },
    name: args.parsed('name', formed(SITE_NAME, 'two or more of a-z, 0-9, +, . and -', 'hello')) ?? settings.name,
    url: args.parsed('url', parseUrl) ?? settings.url,
    channel:
      args.parsed('channel', formed(CHANNEL_NAME, 'a name of a-z, 0-9, . and -', 'nightly')) ??
      settings.channel ??
      USUAL_CHANNEL,
    keep: keep === undefined ? settings.keep : Number(keep),
    removals: args.values('remove').map(parseRemoval),
    graceMs: args.parsed('grace', parseDuration) ?? GRACE_MS,
    force: args.flag('force'),
    tries: !args.flag('no-trial'),
  };
  const exposed = asked.keys.find((key) => stat(key) && isWithin(key, folder));
  if (exposed)
    throw usageError(`The secret key ${exposed} lies in the site, where anyone could fetch it`, 'Move it elsewhere.');
  requireSameName(asked, before);
  requireUrl(asked, before);
  return asked;
}
