#!/usr/bin/env bash
# cmake/launch.sh N PROGRAM [ARGS...]: mpirun, set up for N ranks that share this machine.
set -u

# These are Open MPI's settings, for its versions 4 and 5. Other MPIs pass over them.
: "${OMPI_MCA_rmaps_base_oversubscribe:=1}" "${PRTE_MCA_rmaps_default_mapping_policy:=:oversubscribe}"
: "${OMPI_MCA_hwloc_base_binding_policy:=none}" "${PRTE_MCA_hwloc_default_binding_policy:=none}"
: "${OMPI_MCA_mpi_yield_when_idle:=1}"
export "${!OMPI_MCA_@}" "${!PRTE_MCA_@}" OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1

# mpirun would answer Ctrl-C by killing the ranks. So it gets a process group of its own, and the
# first Ctrl-C goes on as SIGUSR1, at which the programs stop and report. The second ends them.
set -m
mpirun -n "$@" </dev/null &
set +m
launcher=$!
signal=USR1
trap 'kill -s "$signal" "$launcher"; signal=TERM' INT
trap 'kill "$launcher"' TERM HUP
while kill -0 "$launcher" 2>/dev/null; do wait "$launcher"; done
wait "$launcher"
