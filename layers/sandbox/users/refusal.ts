/** Why a user gets no user namespace, or one without rights, and the remedy. */
import fs from 'node:fs';
import { MplayerError } from '../../../store/error.ts';

/** A setting of the kernel, the value that stands in the way, the one that does not, and what it means. */
const SETTINGS = [
  ['kernel.unprivileged_userns_clone', '0', '1', 'user namespaces are switched off for ordinary users'],
  ['user.max_user_namespaces', '0', '15000', 'user namespaces are switched off'],
  ['kernel.apparmor_restrict_unprivileged_userns', '1', '0', "AppArmor takes a user namespace's rights away"],
] as const;

function read(path: string): string {
  try {
    return fs.readFileSync(path, 'utf8').trim();
  } catch {
    return '';
  }
}

function causeAndHint(said: string): [string, string] {
  const setting = SETTINGS.find(([name, bad]) => read(`/proc/sys/${name.replace('.', '/')}`) === bad);
  if (setting) {
    const [name, bad, good, meaning] = setting;
    const remedy = `echo ${name}=${good} | sudo tee -a /etc/sysctl.d/60-mplayer.conf && sudo sysctl --system`;
    return [`${meaning} (${name} is ${bad})`, `Run \`${remedy}\`, which holds for every program`];
  }
  if (/failed to execute new[ug]idmap/.test(said))
    return ['newuidmap and newgidmap are not installed', 'Install uidmap'];
  if (/unrecognized option|ambiguous/.test(said))
    return ['unshare cannot map subordinate ids', 'Install util-linux 2.38 or later'];
  if (/new[ug]idmap/.test(said) && /^NoNewPrivs:\s*1/m.test(read('/proc/self/status')))
    return ['newuidmap cannot gain its rights here', 'Start mplayer without NoNewPrivileges or no-new-privileges'];
  if (/new[ug]idmap/.test(said))
    return [said, "Check that newuidmap and newgidmap are setuid root, and run mplayer with your account's own group"];
  return [said, 'In a container, use a privileged one. In a chroot, leave it'];
}

/** Ubuntu has it from 25.04 on. It lets bubblewrap start, and denies every capability to what runs inside. */
export const BWRAP_PROFILE = '/etc/apparmor.d/bwrap-userns-restrict';

export function noCapabilities(said: string): MplayerError {
  if (!said.startsWith('setpriv:')) return noUserNamespace(said);
  const remedy = `sudo ln -s ${BWRAP_PROFILE} /etc/apparmor.d/disable/ && sudo apparmor_parser -R ${BWRAP_PROFILE}`;
  return new MplayerError(
    'no-user-namespace',
    "Cannot work without root: AppArmor's profile bwrap-userns-restrict takes a container's rights away",
    { hint: `Run \`${remedy}\`, which holds for every use of bubblewrap, Flatpak's too. Or run mplayer with sudo.` },
  );
}

/** `said` is what unshare printed. */
export function noUserNamespace(said: string): MplayerError {
  const [cause, hint] = causeAndHint(said.trim());
  return new MplayerError('no-user-namespace', `Cannot work without root: ${cause}`, {
    hint: `${hint}. Or run mplayer with sudo.`,
  });
}
