# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Runs QEMU, and ends a guest that is getting nowhere. The caller has a scratch folder, $work.
# shellcheck disable=SC2154

# Firmware and the kernel's first line take about a second on an idle host.
LONGEST_SILENT_START_S=20
KVM_TRIAL_S=15

# qemu_start CONSOLE ARGUMENT...: sets qemu to its process.
qemu_start() {
	rm -f "$work/monitor.in"
	mkfifo "$work/monitor.in"
	: >"$work/monitor.out"
	: >"$1"
	qemu-system-x86_64 -nodefaults -nic none -display none -no-reboot -serial "file:$1" \
		-monitor "pipe:$work/monitor" "${@:2}" </dev/null 2>"$work/qemu-errors" &
	qemu=$!
}

# QEMU pauses a guest that it cannot run, and would wait for a debugger for ever.
paused_state() {
	tail -n 4 "$work/monitor.out" | grep -aoE 'VM status: paused[^[:cntrl:]]*' | tail -n 1 || true
}

# qemu_watch CONSOLE SECONDS: waits for the guest to end, and sets qemu_trouble if it had to be ended.
qemu_watch() {
	local began=$SECONDS asked=-1 monitor state

	exec {monitor}<>"$work/monitor.in"
	qemu_trouble=
	while [[ ! $qemu_trouble ]] && kill -0 "$qemu" 2>/dev/null; do
		sleep 0.2
		((asked != SECONDS)) || continue
		asked=$SECONDS state=$(paused_state)
		echo 'info status' >&"$monitor"
		if [[ $state ]]; then
			qemu_trouble="the guest is ${state#VM status: }"
		elif [[ ! -s $1 ]] && ((SECONDS - began > LONGEST_SILENT_START_S)); then
			qemu_trouble="the kernel did not start within $LONGEST_SILENT_START_S s"
		elif ((SECONDS - began > $2)); then
			qemu_trouble="timed out after $2 s"
		fi
	done
	exec {monitor}>&-
	[[ ! $qemu_trouble ]] || kill -KILL "$qemu" 2>/dev/null || true
	wait "$qemu" 2>/dev/null || true
	qemu=
}

# With no root file system, a kernel that has run all its start-up code panics.
try_kvm() {
	qemu_start "$work/trial" -machine q35 -accel kvm -cpu host -smp 2 -m 256 -kernel "$1" \
		-append 'console=ttyS0 earlyprintk=ttyS0 loglevel=1 panic=-1'
	qemu_watch "$work/trial" "$KVM_TRIAL_S"
	grep -aqE 'Kernel panic.*(mount root|init found)' "$work/trial"
}

# kvm_boots IMAGE: on a nested machine, /dev/kvm can open and still not run a guest.
# The answer is kept until the host reboots, or QEMU or the access to /dev/kvm changes.
kvm_boots() {
	local answer=$CACHE/kvm host cause

	host="$(</proc/sys/kernel/random/boot_id) $(stat -Lc %Y "$(command -v qemu-system-x86_64)")"
	[[ ! -w /dev/kvm ]] || host+=' open'
	hold_lock kvm
	if ! grep -qsxE "(yes|no) $host" "$answer"; then
		if try_kvm "$1"; then
			echo "yes $host" >"$answer"
		else
			cause=$(grep -am 1 -iE 'error|fail|could not' "$work/qemu-errors" || true)
			note "emulating, since KVM boots no kernel here: ${cause:-${qemu_trouble:-it crashed}}"
			echo "no $host" >"$answer"
		fi
	fi
	release_lock
	grep -q ^yes "$answer"
}
