# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The machines that scripts/guest can model. Each topology_NAME function takes
# the fast size, the slow size and the CPU count, and adds to machine_args.

machine_args=()
machine_mib=0

# add_node ID MIB [QEMU_NODE_OPTIONS]
add_node() {
	machine_args+=(-object "memory-backend-ram,id=m$1,size=$2M"
		-numa "node,nodeid=$1,memdev=m$1${3:+,$3}")
	machine_mib=$((machine_mib + $2))
}

# A socket for each CPU, since Linux warns of a cache that two nodes share.
add_cpus() {
	machine_args+=(-smp "$1,sockets=$1")
}

need_two_cpus() {
	(($1 >= 2)) || misuse "this topology needs at least 2 CPUs"
}

# add_path INITIATOR TARGET READ_NS WRITE_NS GB_PER_S
add_path() {
	local entry=hmat-lb,initiator=$1,target=$2,hierarchy=memory

	machine_args+=(-machine hmat=on
		-numa "$entry,data-type=read-latency,latency=$3"
		-numa "$entry,data-type=write-latency,latency=$4"
		-numa "$entry,data-type=access-bandwidth,bandwidth=$5G")
}

# add_distance NODE NODE DISTANCE
add_distance() {
	machine_args+=(-numa "dist,src=$1,dst=$2,val=$3")
}

# add_expander CPU_NODE_MIB CPULESS_NODE_MIB CPUS
add_expander() {
	add_cpus "$3"
	add_node 0 "$1" "cpus=0-$(($3 - 1))"
	add_node 1 "$2" initiator=0
}

# add_two_sockets MIB CPUS
add_two_sockets() {
	need_two_cpus "$2"
	add_cpus "$2"
	add_node 0 "$1" "cpus=0-$(($2 / 2 - 1))"
	add_node 1 "$1" "cpus=$(($2 / 2))-$(($2 - 1))"
}

topology_cxl() {
	add_expander "$1" "$2" "$3"
	add_path 0 0 90 90 100
	add_path 0 1 300 300 25
}

topology_nvm() {
	add_expander "$1" "$2" "$3"
	add_path 0 0 90 90 100
	add_path 0 1 300 1000 25
}

topology_hbm() {
	add_expander "$2" "$1" "$3"
	add_path 0 0 90 90 100
	add_path 0 1 110 110 400
}

topology_two_socket() {
	local near far

	add_two_sockets "$1" "$3"
	add_node 2 "$2" initiator=0
	add_node 3 "$2" initiator=1
	for near in 0 1; do
		far=$((1 - near))
		add_path "$near" "$near" 90 90 100
		add_path "$near" "$far" 150 150 50
		add_path "$near" $((near + 2)) 300 300 25
		add_path "$near" $((far + 2)) 400 400 15
		add_distance "$near" $((near + 2)) 24
		add_distance "$near" $((far + 2)) 34
	done
	add_distance 0 1 21
	add_distance 2 3 44
}

# DDR, HBM and CXL.
topology_three_tiers() {
	topology_hbm "$@"
	add_node 2 "$2" initiator=0
	add_path 0 2 300 300 25
}

# Two sub-NUMA clusters that share an expander.
topology_clusters() {
	local near

	add_two_sockets "$1" "$3"
	add_node 2 "$2" initiator=0
	for near in 0 1; do
		add_path "$near" "$near" 90 90 100
		add_path "$near" $((1 - near)) 100 100 100
		add_path "$near" 2 300 300 25
		add_distance "$near" 2 24
	done
	add_distance 0 1 12
}

# add_nvdimm NODE INITIATOR MIB: a node with no memory until the guest hands it to dax/kmem.
add_nvdimm() {
	machine_args+=(-numa "node,nodeid=$1,initiator=$2"
		-object "memory-backend-ram,id=m$1,size=$3M" -device "nvdimm,memdev=m$1,node=$1")
}

# Two sockets. Nodes 2 and 4 are NVDIMMs of the first, and node 3 is one of the second.
topology_nvdimm() {
	# The kernel keeps the first memory block of each for its own label.
	local size=$(($2 + 128)) node near

	add_two_sockets "$1" "$3"
	machine_args+=(-machine nvdimm=on -m "slots=3,maxmem=$((machine_mib + 3 * size))M")
	for node in 2 3 4; do
		add_nvdimm "$node" $((node % 2)) "$size"
	done
	for near in 0 1; do
		add_path "$near" "$near" 90 90 100
		add_path "$near" $((1 - near)) 150 150 50
		for node in 2 3 4; do
			add_path "$near" "$node" $((node % 2 == near ? 300 : 400)) 1000 25
		done
	done
}

topology_single() {
	add_cpus "$3"
	add_node 0 $(($1 + $2)) "cpus=0-$(($3 - 1))"
}

topology_flat() {
	add_two_sockets $((($1 + $2) / 2)) "$3"
	add_path 0 0 90 90 100
	add_path 0 1 150 150 50
	add_path 1 0 150 150 50
	add_path 1 1 90 90 100
}

topology_no_hmat() {
	add_cpus "$3"
	add_node 0 "$1" "cpus=0-$(($3 - 1))"
	add_node 1 "$2"
}

# Linux numbers the nodes that have CPU sockets first. Empty sockets on the slow
# node keep it node 1, ahead of the node that has only a CPU. There are 8 so that
# Linux addresses CPUs physically: QEMU loses logical interrupts past a gap.
topology_memoryless() {
	local empty=$(($3 - 1)) last=$(($3 + 7))

	need_two_cpus "$3"
	machine_args+=(-smp "$empty,sockets=$((last + 1)),maxcpus=$((last + 1))"
		-device "${CPU_MODEL:?}-x86_64-cpu,socket-id=$last,core-id=0,thread-id=0")
	add_node 0 "$1" "cpus=0-$((empty - 1))"
	add_node 1 "$2" "cpus=$empty-$((last - 1))"
	# The empty memory slot falls to this node. Without it the SRAT omits a
	# domain that QEMU's HMAT names, and Linux discards the HMAT.
	machine_args+=(-numa "node,nodeid=2,cpus=$last"
		-m "slots=1,maxmem=$((machine_mib + 128))M")
	add_path 0 0 90 90 100
	add_path 0 1 300 300 25
	add_path 1 1 300 300 25
	add_path 2 0 150 150 50
	add_path 2 1 400 400 15
}
