/** pacman's names for the architectures that Arch or one of its ports has. */
export const PACMAN_ARCHITECTURES: Record<string, string> = {
  amd64: 'x86_64',
  i386: 'i686',
  arm64: 'aarch64',
  armhf: 'armv7h',
  riscv64: 'riscv64',
};
