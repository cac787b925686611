import { enterpriseLinux } from './enterprise.ts';

export const alma = enterpriseLinux({
  mirror: 'https://repo.almalinux.org/almalinux',
  vault: 'https://vault.almalinux.org',
  releasePackage: 'almalinux-release',
  keys: { folder: 'alma', prefix: 'RPM-GPG-KEY-AlmaLinux-' },
  repositoryFile: (id) => `almalinux-${id}`,
});
