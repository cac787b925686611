/** Adds the desktop entries and the units that a project has for its programs, and leaves to its users to copy. */
import { splitPath, type Bytes } from '../../../layers/tree/entry.ts';
import { Additions, PLACEHOLDER, commandsOf, offersAmong, type Offer } from '../offers.ts';
import { textAt } from '../tree.ts';
import type { Context, Pass } from './pass.ts';

const valueOf = ({ text }: Offer, key: string): Bytes | undefined =>
  new RegExp(`^${key} ?= ?(.*\\S)`, 'm').exec(text)?.[1];

/** What is written for one machine, or for its reader to fill in. */
const isSample = ({ text }: Offer): boolean =>
  [PLACEHOLDER, /\/home\/|\/path\/to|<[\w -]{1,40}>/].some((pattern) =>
    pattern.test(text.replace(/^[ \t]*[#;].*/gm, '')),
  );

/** The offers that start one of the package's commands, by its name or in a folder that `start-paths` corrects. */
function starting(commands: Bytes[], offers: Offer[], key: string): Offer[] {
  const programOf = (offer: Offer): Bytes | undefined =>
    /^[-@+!:"]*(?:(?:\/usr\/bin\/)?env (?:\w+=\S* )*)?(?:(?:\/usr(?:\/local)?)?\/s?bin\/)?([^\s"/]+)(?![^\s"])/.exec(
      valueOf(offer, key) ?? '',
    )?.[1];
  return offers.filter((offer) => commands.includes(programOf(offer) ?? '') && !isSample(offer));
}

/** The sizes that the theme hicolor has. */
const SIZES = [16, 22, 24, 32, 36, 48, 64, 72, 96, 128, 192, 256, 512];

function folderOfIcon({ name, file }: Offer): Bytes {
  if (name.endsWith('.svg')) return 'icons/hicolor/scalable/apps';
  const head = file.content.read(24);
  const [width, height] =
    name.endsWith('.png') && head.length === 24 ? [head.readUInt32BE(16), head.readUInt32BE(20)] : [0, 0];
  return width === height && SIZES.includes(width) ? `icons/hicolor/${width}x${width}/apps` : 'pixmaps';
}

export const desktop: Pass = {
  name: 'desktop',
  does: "Adds the project's [desktop entries](#what-the-build-leaves-out) with their icons and AppStream file, unless it installs one",
  scope: 'inferred',
  run(tree, { notes, project }) {
    if (tree.matching(/\.desktop$/).length > 0) return [];
    const additions = new Additions(tree);
    const entries = starting(commandsOf(tree, project), offersAmong(notes, /\.desktop$/), 'Exec').filter(
      (one) =>
        valueOf(one, 'Type') === 'Application' &&
        !/autostart|session/i.test(one.path) &&
        !/^(DesktopNames|X-GNOME-Autostart)/m.test(one.text),
    );
    for (const entry of entries) {
      additions.take(entry, `usr/share/applications/${entry.name}`, entry.text.replaceAll('\r\n', '\n'));
      for (const icon of offersAmong(notes, /\.(png|svg|xpm)$/))
        if (icon.name.slice(0, -4) === valueOf(entry, 'Icon'))
          additions.take(icon, `usr/share/${folderOfIcon(icon)}/${icon.name}`);
      for (const data of offersAmong(notes, /\.(metainfo|appdata)\.xml$/))
        if (data.text.includes(entry.name.replace(/\.desktop$/, '')) && !PLACEHOLDER.test(data.text))
          additions.take(data, `usr/share/metainfo/${data.name}`);
    }
    return additions.changes;
  },
};

const isForUsers = (unit: Offer): boolean =>
  /(^|[/.-])user[/.-]/.test(unit.path) ||
  (!valueOf(unit, 'User') &&
    !/(^|\/)system\//.test(unit.path) &&
    /^WantedBy ?= ?(default|graphical-session)\.target|%h/m.test(unit.text));

const FOLDERS: Record<string, Bytes> = {
  ...{ prefix: '/usr', exec_prefix: '/usr', bindir: '/usr/bin', sbindir: '/usr/sbin' },
  ...{ sysconfdir: '/etc', localstatedir: '/var', runstatedir: '/run' },
};

/** With the templates that lack only the usual folders. Some makefiles fill them in only where systemd runs. */
function unitsOffered(notes: Context['notes']): Offer[] {
  const filled = (text: Bytes): Bytes =>
    text.replace(
      /@(?:CMAKE_INSTALL_(?:FULL_)?)?(\w+)@/g,
      (whole, name: string) => FOLDERS[name.toLowerCase()] ?? whole,
    );
  const templates = offersAmong(notes, /\.(service|socket|timer)\.in$/).map((offer) => ({
    ...offer,
    path: offer.path.slice(0, -'.in'.length),
    name: offer.name.slice(0, -'.in'.length),
    text: filled(offer.text),
  }));
  return [...offersAmong(notes, /\.(service|socket|timer)$/), ...templates.filter((one) => !isSample(one))];
}

export const units: Pass = {
  name: 'units',
  does: "Adds the project's [systemd units](#what-the-build-leaves-out), which are not enabled, unless it installs one",
  scope: 'inferred',
  run(tree, { notes, name, project }) {
    if (tree.matching(/\/systemd\/(system|user)\//).length > 0) return [];
    const [additions, accounts] = [new Additions(tree), tree.system.accounts.after];
    const offered = unitsOffered(notes);
    const presets = new Set<Bytes>();
    for (const service of starting(
      commandsOf(tree, project),
      offered.filter((one) => /^[\w@.-]+\.service$/.test(one.name)),
      'ExecStart',
    )) {
      const isKnown = (account: Bytes, all: { name: string }[]): boolean =>
        account.startsWith('%') ||
        all.some((one) => one.name === account) ||
        /^(yes|true)$/.test(valueOf(service, 'DynamicUser') ?? '');
      const [user = 'root', group = 'root'] = [valueOf(service, 'User'), valueOf(service, 'Group')];
      const isNew = user !== 'root' && !isKnown(user, accounts.users);
      // `unit-accounts` creates one that is named for the project. Any other is the author's own.
      if (
        isNew &&
        !(
          /^[a-z_][\w-]*$/.test(user) &&
          [name, ...commandsOf(tree, project)].some((one) => one.includes(user.replace(/^_/, '')))
        )
      )
        continue;
      if (group !== 'root' && !(isNew && group === user) && !isKnown(group, accounts.groups)) continue;
      const folder = `usr/lib/systemd/${isForUsers(service) ? 'user' : 'system'}`;
      if (!additions.isFree(`${folder}/${service.name}`)) continue;
      const stem = service.path.replace(/@?\.service$/, '');
      const triggers = offered.filter(
        ({ path }) => !path.endsWith('.service') && path.replace(/@?\.\w+$/, '') === stem,
      );
      for (const unit of [service, ...triggers]) {
        additions.take(unit, `${folder}/${unit.name}`, unit.text.replaceAll('\r\n', '\n'));
        if (splitPath(folder)[1] === 'system') presets.add(`disable ${unit.name}\n`);
      }
    }
    if (presets.size > 0)
      additions.add(
        textAt(`usr/lib/systemd/system-preset/80-${name}.preset`, [...presets].join('')),
        'nobody has asked for these units to start',
      );
    return additions.changes;
  },
};
