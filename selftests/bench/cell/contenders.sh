# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# contender_NAME turns a policy on. Needs settings.sh, $FAST_NODE and $SLOW_NODE,
# and for the module $MODULE and $MODULE_ARGS. Each builds on contender_none.

NUMA_BALANCING=/proc/sys/kernel/numa_balancing
DEMOTION=/sys/kernel/mm/numa/demotion_enabled
KDAMONDS=/sys/kernel/mm/damon/admin/kdamonds

refuse_rivals() {
	[[ ! -d /sys/module/hotlift ]] || die "hotlift is already loaded; unload it first"
	[[ ! -d $KDAMONDS/0 ]] || die "DAMON is already set up in $KDAMONDS; stop it first"
}

contender_none() {
	change $NUMA_BALANCING 0
	change $DEMOTION 0
}

contender_numab() {
	change $NUMA_BALANCING 2
	change $DEMOTION 1
}

# node_span NODE: its first and last physical address, less the ISA DMA zone.
node_span() {
	local first last page

	page=$(getconf PAGESIZE)
	read -r first last < <(awk -v node="$1," '
		$1 == "Node" { wanted = $2 == node && $4 != "DMA" }
		$1 == "spanned" { pages = $2 }
		$1 == "start_pfn:" && wanted && pages {
			if (!last || $2 < first) first = $2
			if ($2 + pages > last) last = $2 + pages
		}
		END { printf "%.0f %.0f\n", first, last }' /proc/zoneinfo)
	echo $((first * page)) $((last * page))
}

# put_all FOLDER FILE=VALUE...
put_all() {
	local setting

	for setting in "${@:2}"; do
		put "$1/${setting%%=*}" "${setting#*=}"
	done
}

# damon_setup INDEX FROM_NODE TO_NODE ACTION SAMPLE_US MIB_PER_S MIN_ACCESSES MAX_ACCESSES MIN_AGE
damon_setup() {
	local context=$KDAMONDS/$1/contexts/0 start end

	read -r start end < <(node_span "$2")
	put "$KDAMONDS/$1/contexts/nr_contexts" 1
	put_all "$context" operations=paddr targets/nr_targets=1 schemes/nr_schemes=1
	[[ -e $context/schemes/0/target_nid ]] || die "this kernel's DAMON cannot migrate pages"
	put_all "$context/monitoring_attrs" intervals/sample_us="$5" \
		intervals/aggr_us=$(($5 * 20)) nr_regions/min=100 nr_regions/max=1000
	put_all "$context/targets/0/regions" nr_regions=1 0/start="$start" 0/end="$end"
	put_all "$context/schemes/0" action="$4" target_nid="$3"
	put_all "$context/schemes/0/access_pattern" sz/min=4096 sz/max=$((1 << 40)) \
		nr_accesses/min="$7" nr_accesses/max="$8" age/min="$9" age/max=1000000
	put_all "$context/schemes/0/quotas" bytes=$(($6 << 20)) reset_interval_ms=1000 \
		weights/nr_accesses_permil=1000 weights/age_permil=100
}

damon_prepare() {
	[[ -d $KDAMONDS ]] || die "this kernel has no DAMON"
	change $KDAMONDS/nr_kdamonds 2
}

damon_start() {
	local index

	for index in 0 1; do
		put $KDAMONDS/$index/state on
		on_exit put $KDAMONDS/$index/state off
	done
}

contender_damon() {
	damon_prepare
	damon_setup 0 "$FAST_NODE" "$SLOW_NODE" migrate_cold 50000 50 0 3 1
	damon_setup 1 "$SLOW_NODE" "$FAST_NODE" migrate_hot 50000 50 6 20 0
	damon_start
}

# Checks each page as well as its region: young ones stay up, old ones stay down.
contender_damon-young() {
	local filters=contexts/0/schemes/0/filters

	damon_prepare
	damon_setup 0 "$FAST_NODE" "$SLOW_NODE" migrate_cold 100000 100 0 3 0
	damon_setup 1 "$SLOW_NODE" "$FAST_NODE" migrate_hot 100000 100 4 20 0
	put_all $KDAMONDS/0/$filters nr_filters=1 0/type=young 0/matching=Y
	put_all $KDAMONDS/1/$filters nr_filters=1 0/type=young 0/matching=N
	damon_start
}

load_module() {
	local arguments

	read -ra arguments <<<"${MODULE_ARGS:-}"
	insmod "$MODULE" "${arguments[@]}" "$@" ||
		die "the module did not load: $(dmesg | tail -n 1)"
	on_exit rmmod hotlift
}

contender_hotlift() {
	load_module
}

contender_static() {
	load_module policy=static
}

contender_no-shadows() {
	load_module shadows=off
}
