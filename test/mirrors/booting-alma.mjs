// AlmaLinux's stand-in with a systemd that boots. In release 9, its triggers do nothing until it has.

import { make as makeAlma } from './alma.mjs';
import { systemdPackages } from './booting-rpm.mjs';

export const make = (context) => makeAlma(context, systemdPackages('[ -d /run/systemd/system ] && '));
