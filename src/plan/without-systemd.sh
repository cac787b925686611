# shellcheck shell=sh
# Part of a package's install scripts, for a system on which systemd does not run. There, only a unit's links can change.
systemctl() {
  case " $* " in
    *' is-active '* | *' is-failed '* | *' is-system-running '* | *' status '*) return 3 ;;
    *' is-enabled '* | *' list-unit-files '* | *' --version '*) command systemctl "$@" ;;
    *'enable '* | *' disable '* | *'mask '* | *' preset '*) command systemctl "$@" || : ;;
    *) echo "systemd does not run, so this is skipped: systemctl $*" >&2 ;;
  esac
}
