#!/usr/bin/env bash
# Three hosts for tests and benchmarks: node1, node2 and node3. They are network namespaces on a
# bridge that leads nowhere else, and they share this machine's files. DIR holds their state.
#
# Usage: scripts/test-hosts.sh DIR up [MS]    prints "ready", and keeps the hosts until its input
#                                             ends; MS delays node2's link in each direction
#        scripts/test-hosts.sh DIR launch HOST:RANKS,... PROGRAM...    $MPIRUN from node1, over TCP
#        scripts/test-hosts.sh DIR on HOST COMMAND...
#        scripts/test-hosts.sh DIR link HOST up|down
#        scripts/test-hosts.sh DIR signal HOST SIGNAL    to all processes of that host
#        scripts/test-hosts.sh DIR stop-at HOST GLOB     stops them as soon as such a file exists
#        scripts/test-hosts.sh DIR hide HOST FOLDER      later commands there find it empty
# `up` exits with 77 where the system does not allow such hosts.
set -euo pipefail

self=$(realpath "$0")
mkdir -p "$1"
state=$(realpath "$1")
action=$2
shift 2
network=10.77.0
mtu=9000
PATH=$PATH:/usr/sbin:/sbin

# With their own process ids, all that runs on the hosts ends when they do.
if [[ -z ${RWZ_AMONG_HOSTS:-} ]]; then
    export RWZ_AMONG_HOSTS=$PWD
    if [[ $action == up ]]; then
        unshare --map-root-user --net --mount --pid --fork --mount-proc sh -ec \
            'ip link add type bridge; ip link add type veth; mount -t sysfs none /sys' || exit 77
        echo $$ >"$state/holder"
        exec unshare --map-root-user --net --mount --pid --fork --kill-child --mount-proc \
            "$self" "$state" up "$@"
    fi
    holder=$(<"$state/holder")
    exec nsenter --target "$holder" --user --net --mount --preserve-credentials \
        --pid="/proc/$holder/ns/pid_for_children" "$self" "$state" "$action" "$@"
fi
cd "$RWZ_AMONG_HOSTS"

# Leads a link through a relay, which holds each packet back.
delay() {
    local link=$1 milliseconds=$2 tap
    ip link add side type bridge
    for tap in near far; do
        ip tuntap add "$tap" mode tap
        ip link set "$tap" mtu "$mtu" up
    done
    ip link set "$link" master side
    ip link set near master side
    ip link set far master switch
    ip link set side up
    python3 "${self%/*}/delay-link.py" near far "$milliseconds" &
    until ip link show far | grep -q 'state UP'; do kill -0 $! && sleep 0.05 || exit 1; done
} </dev/null >"$state/delay.log" 2>&1

case $action in
up)
    mount -t tmpfs none /run
    ip link add switch type bridge
    ip link set switch up
    echo "127.0.0.1 localhost" >"$state/hosts"
    for number in 1 2 3; do
        host=node$number
        mkdir -p "$state/$host"
        echo "$network.$number $host" >>"$state/hosts"
        ip netns add "$host"
        ip link add "$host" mtu "$mtu" master switch up type veth \
            peer name eth0 mtu "$mtu" netns "$host"
        ip -n "$host" address add "$network.$number/24" dev eth0
        ip -n "$host" link set eth0 up
        ip -n "$host" link set lo up
    done
    mount --bind "$state/hosts" /etc/hosts
    if (($#)); then delay node2 "$1"; fi
    # It stands in for ssh.
    printf '#!/usr/bin/env bash\nexec %q %q shell "$@"\n' "$self" "$state" >"$state/agent"
    chmod +x "$state/agent"
    echo ready
    cat >/dev/null
    ;;
shell)
    while [[ $1 == -* ]]; do shift; done
    exec "$self" "$state" on "$1" sh -c "${*:2}"
    ;;
on)
    exec ip netns exec "$1" unshare --uts "$self" "$state" arrive "$@"
    ;;
arrive)
    hostname "$1"
    if [[ -e $state/$1.hidden ]]; then mount -t tmpfs none "$(<"$state/$1.hidden")"; fi
    TMPDIR=$state/$1 exec "${@:2}"
    ;;
launch)
    launcher=${MPIRUN:-mpirun}
    if [[ $("$launcher" --version 2>/dev/null) == HYDRA* ]]; then
        export UCX_TLS=tcp,self UCX_NET_DEVICES=eth0
        options=(-launcher ssh -launcher-exec "$state/agent" -iface eth0 -hosts "$1")
    else
        export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_pml=ob1
        export OMPI_MCA_btl=self,tcp OMPI_MCA_btl_tcp_if_include=eth0
        export {OMPI,PRTE}_MCA_oob_tcp_if_include=eth0
        export {OMPI_MCA_plm_rsh,PRTE_MCA_plm_ssh}_agent="$state/agent"
        export {OMPI_MCA_plm_rsh,PRTE_MCA_plm_ssh}_no_tree_spawn=1
        options=(--bind-to none -H "$1")
    fi
    ranks=$(($(tr , '\n' <<<"$1" | cut -d: -f2 | paste -sd+)))
    # This shell stays, because nsenter would stop if the launcher were stopped as its child.
    "$self" "$state" on node1 "$launcher" "${options[@]}" -n "$ranks" "${@:2}"
    ;;
link)
    ip link set "$1" "$2"
    ;;
signal)
    for process in $(ip netns pids "$1"); do kill -s "$2" "$process" 2>/dev/null || true; done
    ;;
stop-at)
    # The file may last for a millisecond, so the wait starts no other program.
    mapfile -t processes < <(ip netns pids "$1")
    shopt -s dotglob
    until compgen -G "$2" >/dev/null; do ((SECONDS < 60)); done
    kill -s STOP "${processes[@]}" 2>/dev/null || true
    ;;
hide)
    realpath "$2" >"$state/$1.hidden"
    ;;
*)
    echo "$0: there is no action $action" >&2
    exit 2
    ;;
esac
