// SPDX-License-Identifier: GPL-2.0
/* Whether the module is loaded and at work, and what could keep it from loading. */
#include <string.h>

#include "exam.h"
#include "host.h"
#include "hotlift_version.h"

#define SECURE_BOOT_FILE "sys/firmware/efi/efivars/SecureBoot-8be4df61-93ca-11d2-aa0d-00e098032b8c"
/* An EFI variable's file starts with its attributes. */
#define EFI_ATTRIBUTE_BYTES 4

static bool secure_boot_is_on(void)
{
	size_t length;
	const char *variable = host_bytes(SECURE_BOOT_FILE, &length);

	return length > EFI_ATTRIBUTE_BYTES && variable[EFI_ATTRIBUTE_BYTES] == 1;
}

/* What makes the kernel ask for signatures, or NULL. */
static const char *enforcer(void)
{
	const char *lockdown;

	if (secure_boot_is_on())
		return "Secure Boot";
	if (!strcmp(host_text("sys/module/module/parameters/sig_enforce"), "Y"))
		return "module.sig_enforce";
	lockdown = host_text("sys/kernel/security/lockdown");
	return *lockdown && !strstr(lockdown, "[none]") ? "Lockdown" : NULL;
}

/* Only loading it shows whether the kernel trusts its key, so this is never more than a warning. */
static void judge_signing(struct exam *exam)
{
	const char *cause = enforcer();

	if (!cause) {
		exam_find(exam, "secure_boot", VERDICT_OK,
			  "Secure Boot is off, and modules need no signature.");
	} else if (exam->status) {
		exam_find(exam, "secure_boot", VERDICT_OK,
			  "%s is on, and the kernel accepted the module.", cause);
	} else {
		exam_find(exam, "secure_boot", VERDICT_WARNING,
			  "%s is on, so the module loads only if a trusted key signed it.", cause);
		exam_advise(exam,
			    "DKMS signs it with a key of this host's. Unless that is enrolled "
			    "already, do this and confirm it at the next boot:");
		exam_prescribe(exam, "mokutil --import /var/lib/dkms/mok.pub");
	}
}

static bool is_installed_for(const char *release)
{
	return strstr(host_text("lib/modules/%s/modules.dep", release), "/hotlift.ko");
}

/* DKMS passes over a kernel that is unreviewed or has no headers, and it may be booted next. */
static void judge_other_kernels(struct exam *exam)
{
	glob_t images = host_glob("boot/vmlinuz-*");

	for_each_match(image, images) {
		const char *release = *image + strlen("boot/vmlinuz-");

		if (!strcmp(release, exam->release) || is_installed_for(release))
			continue;
		exam_find(exam, "other_kernels", VERDICT_WARNING,
			  "Linux %s is installed, and would boot without the module.", release);
		if (host_has("lib/modules/%s/build/Makefile", release))
			exam_advise(exam,
				    "Remove that kernel, or have DKMS build for it or say why "
				    "not: dpkg-reconfigure hotlift-dkms.");
		else
			exam_advise(exam, "Remove that kernel, or install its headers.");
	}
	globfree(&images);
}

static void explain_absence(struct exam *exam)
{
	const char *release = exam->release;

	if (!exam->kernel_suits) {
		exam_find(exam, "module", VERDICT_WARNING, "The module is not loaded.");
		exam_advise(exam, "See to the kernel first.");
	} else if (host_number("proc/sys/kernel/modules_disabled")) {
		exam_find(exam, "module", VERDICT_PROBLEM,
			  "The module is not loaded, and kernel.modules_disabled forbids it.");
		exam_advise(exam, "Name it in /etc/modules-load.d, and reboot.");
	} else if (is_installed_for(release)) {
		exam_find(exam, "module", VERDICT_WARNING,
			  "The module is installed, but not loaded.");
		exam_advise(exam, "Start the service, which loads it:");
		exam_prescribe(exam, "systemctl enable --now hotlift");
	} else if (host_has("lib/modules/%s/build/Makefile", release)) {
		exam_find(exam, "module", VERDICT_WARNING,
			  "The module is neither loaded nor installed for this kernel.");
		exam_advise(exam, "Install the package hotlift-dkms, or run make and insmod.");
	} else {
		exam_find(exam, "module", VERDICT_WARNING,
			  "The module is not loaded, and this kernel's headers are not there to "
			  "build it.");
		exam_advise(exam, "Install them, and then the package hotlift-dkms:");
		exam_prescribe(exam, "apt-get install linux-headers-%s", release);
	}
}

static void judge_loaded(struct exam *exam)
{
	const struct hotlift_status *status = exam->status;

	if (strcmp(status->version, HOTLIFT_VERSION) != 0) {
		exam_find(exam, "module", VERDICT_WARNING,
			  "The loaded module is release %s, and this command " HOTLIFT_VERSION ".",
			  status->version);
		exam_advise(exam, "After an upgrade, reload it. Pages stay where they are:");
		exam_prescribe(exam, "rmmod hotlift && modprobe hotlift");
	} else if (status->dry_run->enabled && strcmp(exam->nodes.source, "none") != 0) {
		exam_find(exam, "module", VERDICT_WARNING, "This is a dry run, so nothing moves.");
		exam_advise(exam, "When you have seen enough, end it:");
		exam_prescribe(exam, "hotlift set dry_run=off");
	} else if (!strcmp(status->manage, "enrolled") && !status->scan->managed_bytes) {
		exam_find(exam, "module", VERDICT_WARNING,
			  "Only enrolled workloads are managed, and none has any memory.");
		exam_advise(exam, "Enrol one with 'hotlift add', or manage every process:");
		exam_prescribe(exam, "hotlift set manage=all");
	} else {
		exam_find(exam, "module", VERDICT_OK, "The module is loaded, release %s.",
			  status->version);
	}
}

void check_module(struct exam *exam)
{
	judge_signing(exam);
	if (exam->status) {
		judge_loaded(exam);
	} else if (exam->module_error) {
		exam_find(exam, "module", VERDICT_PROBLEM, "The module does not answer: %s.",
			  exam->module_error);
		exam_advise(exam, "Run this on the host itself, where generic netlink is allowed, "
				  "and look for the module's lines in dmesg.");
	} else {
		explain_absence(exam);
	}
	if (is_installed_for(exam->release))
		judge_other_kernels(exam);
}
