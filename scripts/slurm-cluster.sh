#!/bin/bash
# Starts and stops a Slurm cluster of one node, for trying `headfield batch --executor slurm`.
# It needs Debian's slurm-wlm and munge. It runs as the caller, root or not, keeps everything in one folder, has a key
# of its own, and listens on loopback only.
#
#   scripts/slurm-cluster.sh start FOLDER   prints the value for SLURM_CONF
#   scripts/slurm-cluster.sh stop FOLDER
set -euo pipefail
PATH=$PATH:/usr/sbin

fail() {
  echo "$1" >&2
  exit 2
}

[[ $# == 2 && $1 =~ ^(start|stop)$ ]] || fail "Usage: $0 start|stop FOLDER"
folder=$(realpath -m -- "$2")
# Slurm's configuration has no quoting for some of its paths, and a socket's path must be short.
[[ $folder =~ ^[A-Za-z0-9_./-]{1,70}$ ]] || fail "$folder: Choose a short path of letters, digits, dots and dashes."
export SLURM_CONF=$folder/slurm.conf

# A number in a stale file may be another process's by now, so its command line must name this folder.
pid_of() {
  local pid
  pid=$(cat "$folder/$1.pid" 2>/dev/null) && grep -qaF "$folder/" "/proc/$pid/cmdline" 2>/dev/null && echo "$pid"
}

# Tries a command for up to so many seconds.
await() {
  local end=$((SECONDS + $1))
  until "${@:2}"; do
    ((SECONDS < end)) || return 1
    sleep 0.2
  done
}

is_gone() { ! pid_of "$1" >/dev/null; }
is_drained() { [[ -z $(squeue --noheader 2>/dev/null) ]]; }
is_idle() { [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; }

stop() {
  if pid_of slurmctld >/dev/null; then
    scancel --me --signal=KILL --full 2>/dev/null || true
    scancel --me 2>/dev/null || true
    await 20 is_drained || true
  fi
  for daemon in slurmd slurmctld munged; do
    pid=$(pid_of $daemon) || continue
    kill "$pid"
    await 20 is_gone $daemon || kill -KILL "$pid"
  done
}

# The daemons bind to the address of the host's name, whatever their configuration says.
loopback_address() {
  local addresses
  addresses=$(getent ahostsv4 "$(hostname)" | cut -d' ' -f1 | sort -u)
  [[ -n $addresses ]] && ! grep -qv '^127\.' <<<"$addresses" || return 1
  getent ahostsv4 "$(hostname)" | awk 'NR == 1 { print $1 }'
}

free_ports() {
  node -e '
    const listen = () => new Promise((done) => {
      const server = net.createServer().listen(0, process.argv[1], () => done(server));
    });
    Promise.all([listen(), listen()]).then((servers) => {
      console.log(servers.map((server) => server.address().port).join(" "));
      servers.forEach((server) => server.close());
    });' "$1"
}

configure() {
  local address=$1 host user controller_port node_port
  host=$(hostname -s)
  user=$(id -un)
  read -r controller_port node_port < <(free_ports "$address")
  cat >"$SLURM_CONF" <<EOF
ClusterName=headfield
SlurmctldHost=$host($address)
SlurmctldPort=$controller_port
SlurmdPort=$node_port
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$user
SlurmdUser=$user
AuthType=auth/munge
CredType=cred/munge
AuthInfo=socket=$folder/munge.socket
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
SlurmctldLogFile=$folder/slurmctld.log
SlurmdLogFile=$folder/slurmd.log
PlugStackConfig=$folder/plugstack.conf
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
MessageTimeout=30
KillWait=5
MinJobAge=3600
NodeName=$host NodeAddr=$address CPUs=$(nproc) RealMemory=$(awk '/^MemTotal/ { print int($2 / 1024 * 0.9) }' /proc/meminfo)
PartitionName=main Nodes=ALL Default=YES MaxTime=INFINITE State=UP
EOF
}

start() {
  for program in munged slurmctld slurmd sbatch; do
    command -v $program >/dev/null || fail "$program is missing. Install Debian's slurm-wlm and munge."
  done
  is_gone slurmctld || fail "$folder: A cluster is running here already."
  [[ -e $SLURM_CONF || -z $(ls -A "$folder" 2>/dev/null) ]] || fail "$folder: Choose an empty folder."
  local address
  address=$(loopback_address) || fail "The name $(hostname) must stand for a loopback address only, as in Debian's /etc/hosts."
  (umask 077 && mkdir -p "$folder/state" "$folder/spool" && head -c 128 /dev/urandom >"$folder/munge.key")
  configure "$address"
  trap 'tail -n 5 "$folder"/*.log >&2; stop' EXIT
  # --force: munged wants a folder that all users can reach, and this one is private.
  munged --force --key-file="$folder/munge.key" --socket="$folder/munge.socket" --pid-file="$folder/munged.pid" \
    --log-file="$folder/munged.log" --seed-file="$folder/munged.seed" 2>>"$folder/start.log"
  slurmctld -c -f "$SLURM_CONF"
  slurmd -f "$SLURM_CONF" -N "$(hostname -s)"
  await 90 is_idle || fail "The cluster did not come up."
  trap - EXIT
  echo "$SLURM_CONF"
}

"$1"
