# In a cross build by mplayer's own rule. Build scripts run on this machine, and must not get the target's flags.

if [[ -n ${MPLAYER_CROSS-} && -n $OWN ]]; then
  case $MPLAYER_CROSS in arm-*hf) cpu=armv7 ;; arm-*) cpu=armv5te ;; riscv64-*) cpu=riscv64gc ;; *) cpu=${MPLAYER_CROSS%%-*} ;; esac
  export CARGO_BUILD_TARGET=$cpu-unknown-${MPLAYER_CROSS#*-} PKG_CONFIG_ALLOW_CROSS=1 HOST_CFLAGS=-O2 HOST_CXXFLAGS=-O2
  name=${CARGO_BUILD_TARGET//-/_}
  export "CARGO_TARGET_${name^^}_LINKER=$MPLAYER_CROSS-gcc"
fi
