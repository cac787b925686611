import { enterpriseLinux } from './enterprise.ts';

export const rocky = enterpriseLinux({
  mirror: 'https://dl.rockylinux.org/pub/rocky',
  vault: 'https://dl.rockylinux.org/vault/rocky',
  releasePackage: 'rocky-release',
  keys: { folder: 'rocky', prefix: 'RPM-GPG-KEY-Rocky-' },
  repositoryFile: () => 'rocky',
  ports: { riscv64: 10 },
});
