# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The cases for docs/recipes.md, whose rules they take from the page itself. Source it.

GIB=$((1 << 30))

# has_budget JQ_CONDITION GIB: a workload with a process has that limit.
has_budget() {
	has_workload "($1) and .processes > 0 and .fast_limit_bytes == $(($2 * GIB))"
}

# The guest's fast tier is too small for the page's minimum.
the_recipes_rules_load_without_a_warning() {
	# shellcheck disable=SC2016 # They are Markdown's backquotes.
	sed -n '/^```ini/,/^```$/ { /^```/d; s/^fast_min = 2G/fast_min = 20M/; p }' "$JOB/recipes.md" \
		>/etc/hotlift.conf
	[[ ! $(hotlift daemon --check --quiet 2>&1) ]]
	systemctl reload hotlift
}

a_service_gets_its_budget() {
	systemd-run --unit redis-server sleep infinity
	eventually has_budget ".cgroup == \"/system.slice/redis-server.service\" and
		.fast_min_bytes == $((20 << 20))" 8
}

a_podman_container_gets_its_budget() {
	local id

	mkdir -p /tmp/image
	cp /bin/busybox /tmp/image/sleep
	id=$(podman run --detach --network none --rootfs /tmp/image /sleep 1000)
	eventually has_budget ".cgroup == \"/machine.slice/libpod-$id.scope\"" 4
	fails has_workload '.cgroup // "" | contains("conmon")'
}

# Docker and the kubelet have systemd make these units too.
docker_and_kubernetes_layouts_get_their_budgets() {
	local pod=pod5b1c0f0e_7a65_4c1d_9d3e_0c6f2b8a4e71 slice

	systemd-run --scope --slice system.slice --unit docker-3f4e5a setsid -f sleep infinity &>/dev/null
	for slice in "$pod" "burstable-$pod" "besteffort-$pod"; do
		systemd-run --slice "kubepods-$slice.slice" sleep infinity
	done
	eventually has_budget '.cgroup == "/system.slice/docker-3f4e5a.scope"' 4
	eventually has_budget ".cgroup // \"\" | endswith(\"burstable-$pod.slice\")" 2
	eventually has_budget '.cgroup == "/kubepods.slice/kubepods-besteffort.slice"' 1
	eventually has_workload ".cgroup == \"/kubepods.slice/kubepods-$pod.slice\" and .priority == 10"
}

a_slurm_job_gets_its_budget() {
	local job

	cat >/etc/slurm/slurm.conf <<-END
		ClusterName=test
		SlurmctldHost=$(uname -n)(127.0.0.1)
		SlurmUser=slurm
		StateSaveLocation=/var/lib/slurm/slurmctld
		SlurmdSpoolDir=/var/lib/slurm/slurmd
		SlurmctldPidFile=/run/slurm/slurmctld.pid
		SlurmdLogFile=/var/log/slurm/slurmd.log
		ProctrackType=proctrack/cgroup
		SlurmdParameters=config_overrides
		NodeName=$(uname -n) NodeAddr=127.0.0.1
		PartitionName=all Nodes=ALL Default=YES
	END
	echo CgroupPlugin=cgroup/v2 >/etc/slurm/cgroup.conf
	# Slurm resolves no name on a host whose only address is 127.0.0.1.
	busybox ip address add 127.0.0.2/8 dev lo
	systemctl restart munge slurmctld slurmd
	job=$(eventually as_nobody sbatch --parsable -D /tmp -o /dev/null --wrap 'sleep 1000')
	eventually has_budget ".cgroup // \"\" | endswith(\"slurmstepd.scope/job_$job\")" 16
}

mpi_ranks_share_a_users_limit_or_have_one_each() {
	local mpirun=(env HOME=/tmp mpirun --oversubscribe --mca plm_rsh_agent false -np 2)

	cd /tmp || return
	as_nobody hotlift run --fast-limit 9G -- "${mpirun[@]}" sleep 1000 &>/tmp/shared &
	eventually has_budget '.by_user and .processes == 3' 9
	kill $!
	as_nobody "${mpirun[@]}" hotlift run --fast-limit 3G -- sleep 1000 &>/tmp/each &
	eventually has_workloads 2 ".by_user and .fast_limit_bytes == $((3 * GIB))"
	kill $!
}
