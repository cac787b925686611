# Boots the root's systemd in namespaces of its own, within the job's container. The family's functions come before it.
# FILES has `units`, and `enable` for those of them that an administrator would have to enable.
# GROUP_NAME is that of the cgroup to make, which mplayer removes.

mapfile -t units < "$FILES/units"
CGROUPS=/run/mplayer-cgroups
boots=0
declare -A enabled=()

# The machine is at fault, and not the packages.
unable() { echo "$1" > "$RESULT/unable"; exit 0; }

# It becomes the first process. The kernel's settings stay as closed as the container has them.
become_init() {
  local pid unit path next=/run/next
  read -r pid _ < /proc/self/stat
  echo "$pid" > "$RESULT/init"
  mount -t proc proc /proc
  for path in /proc/sys /proc/sysrq-trigger; do [ ! -e $path ] || { mount --bind $path $path; mount -o remount,bind,ro $path; }; done
  mount -t cgroup2 cgroup2 /sys/fs/cgroup
  mkdir -p $next; mount -n -t tmpfs -o mode=755 tmpfs $next
  mkdir -p $next/mplayer $next/systemd/system{,.conf.d}
  mount -n --rbind /run/mplayer $next/mplayer
  mount -n --move $next /run
  # These wait for a network or a console, or only take time.
  for unit in systemd-{networkd-wait-online,firstboot,hwdb-update,journal-catalog-update,update-done} ldconfig console-getty \
    NetworkManager-wait-online; do ln -s /dev/null "/run/systemd/system/$unit.service"; done
  printf '[Manager]\nDefaultTimeoutStartSec=30\nDefaultTimeoutStopSec=10\n' > /run/systemd/system.conf.d/check.conf
  exec env -i container=mplayer "$1" --unit=multi-user.target --log-target=journal --show-status=no
}

inside() { nsenter --target "$init" --mount --pid "$@"; }

# Runs one of these functions there.
call_inside() { inside bash -ec "$(declare -f); $(declare -p FILES); \"\$@\"" bash "$@"; }

settle() {
  local jobs
  for _ in $(seq 800); do
    jobs=$(inside systemctl list-jobs --no-legend 2>&1) || :
    [[ $jobs && $jobs != 'No jobs'* ]] || return 0
    kill -0 "$init" 2> /dev/null || return
    sleep 0.05
  done
}

boot() {
  local systemd
  for systemd in /usr/lib/systemd/systemd /lib/systemd/systemd ''; do [ ! -x "$systemd" ] || break; done
  [ -n "$systemd" ] || unable 'its systemd has no init'
  rm -f /usr/sbin/policy-rc.d "$RESULT/init"
  [ -s /etc/machine-id ] || tr -d - < /proc/sys/kernel/random/uuid > /etc/machine-id
  mkdir -p $CGROUPS
  group=$CGROUPS/$GROUP_NAME/$((++boots))
  [ -e $CGROUPS/cgroup.procs ] || mount -t cgroup2 cgroup2 $CGROUPS || unable cgroup
  mkdir -p "$group" || unable cgroup
  trap halt EXIT
  (
    echo $BASHPID > "$group/cgroup.procs"
    exec unshare --pid --fork --mount --cgroup bash -ec "$(declare -f become_init); RESULT=$RESULT; become_init $systemd"
  ) &
  starter=$!
  until [ -s "$RESULT/init" ]; do kill -0 $starter 2> /dev/null || unable 'its namespaces cannot be made'; sleep 0.01; done
  init=$(< "$RESULT/init")
  until [ -S "/proc/$init/root/run/systemd/private" ]; do kill -0 "$init" 2> /dev/null || unable 'its systemd does not boot here'; sleep 0.02; done
  settle || unable 'its systemd does not boot here'
}

halt() {
  kill -9 "${init-}" 2> /dev/null || :
  wait 2> /dev/null
}

reboot() {
  inside systemctl poweroff || :
  # A unit may take for ever to stop.
  timeout 60 tail --sleep-interval=0.02 --pid="$starter" -f /dev/null || :
  halt
  boot
}

# Starts the enabled units that the packages' scripts have not. Each is enabled once, so that an upgrade cannot disable it unseen.
start_units() {
  local unit
  while read -r unit; do
    if [ -z "${enabled[$unit]-}" ] && inside systemctl enable --quiet -- "$unit"; then enabled[$unit]=1; fi
  done < "$FILES/enable"
  for unit in "${units[@]}"; do
    if inside systemctl show -p UnitFileState -p InactiveExitTimestampMonotonic -- "$unit" | grep -cxE 'UnitFileState=enabled|.*=0' | grep -x 2 > /dev/null
    then inside systemctl start --no-block -- "$unit" || :; fi
  done
}

# Arguments: the name of the moment, and how many seconds to wait for it.
note() {
  local unit
  settle
  sleep "$2"
  inside systemctl show --all -- "${units[@]}" > "$RESULT/$1" || :
  for unit in "${units[@]}"; do inside journalctl -q --no-pager -o cat -n 12 -u "$unit" > "$RESULT/$1.$unit" 2>&1 || :; done
}
