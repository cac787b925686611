// Fedora's stand-in with a systemd that boots.

import { systemdPackages } from './booting-rpm.mjs';
import { make as makeFedora } from './fedora.mjs';

export const make = (context) => makeFedora(context, systemdPackages());
