import { enterpriseLinux } from './enterprise.ts';

export const centos = enterpriseLinux({
  mirror: 'https://mirror.stream.centos.org',
  stream: true,
  releasePackage: 'centos-stream-release',
  keys: { folder: 'centos', prefix: 'RPM-GPG-KEY-CentOS-' },
  repositoryFile: () => 'centos',
});
