// SPDX-License-Identifier: GPL-2.0
/*
 * prepare COMMAND...: makes the settings that patch the kernel's busiest code while the other
 * CPUs are still idle, and runs the command. Patched under load, a guest of QEMU 7.2 has oopsed
 * on the patch's breakpoint, probably because an emulated CPU went on running it.
 */
#include <unistd.h>

#include "support/guest.h"
#include "support/util.h"

int main(int argc, char **argv)
{
	if (argc < 2)
		die("usage: prepare COMMAND...");
	guest_prepare();
	execvp(argv[1], argv + 1);
	die("%s: %m", argv[1]);
}
