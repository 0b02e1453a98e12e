// SPDX-License-Identifier: GPL-2.0
/* How the scripts choose a kernel and an accelerator, and check layers, on made-up inputs. */
#include "support.h"

#define SCRIPTS "\"$HOTLIFT_TOP\"/scripts"
#define IN_SCRATCH "cd \"$SCRATCH\" && export XDG_CACHE_HOME=$PWD PATH=$PWD:$PATH && "
#define SCRIPT_TEST(name) TEST_F_TIMEOUT(scripts, name, 600)

#define HEADERS(release) " linux-headers-" release "-amd64 linux-headers-" release "-common"
#define PART(part, release) " linux-" part "-" release "-amd64"
#define IMAGE(release) PART("image", release)
#define UNBOOTABLE(release) HEADERS(release) PART("base", release) PART("modules", release)
#define WHOLE(release) HEADERS(release) IMAGE(release)

FIXTURE(scripts) {
};

FIXTURE_SETUP(scripts)
{
	char folder[] = "/tmp/hotlift-scripts.XXXXXX";

	ASSERT_NE(NULL, mkdtemp(folder));
	setenv("SCRATCH", folder, 1);
}

FIXTURE_TEARDOWN(scripts)
{
	shell("rm -rf \"$SCRATCH\"");
}

/* What fetch-kernel prints for a series. The archive lists @listed, and serves all but @dead. */
static struct outcome fetch(const char *arguments, const char *listed, const char *dead)
{
	setenv("LISTED", listed, 1);
	setenv("DEAD", dead, 1);
	setenv("ARGUMENTS", arguments, 1);
	return shell(IN_SCRATCH "for tool in apt-get apt-cache depmod; do "
				"ln -sf \"$HOTLIFT_TOP\"/selftests/host/fake-archive $tool; done; "
				"set -- $(" SCRIPTS "/fetch-kernel $ARGUMENTS 2>errors; echo $?); "
				"echo \"$*\" | sed 's|^.*/hotlift/linux-||'");
}

#define EXPECT_FETCHES(expected, arguments, listed, dead)                \
	do {                                                             \
		struct outcome outcome = fetch(arguments, listed, dead); \
		EXPECT_STREQ(expected "\n", outcome.output);             \
	} while (0)

SCRIPT_TEST(takes_an_unsigned_image_when_the_signed_ones_headers_are_gone)
{
	EXPECT_FETCHES("6.12.122+deb12-amd64 0", "image 6.12",
		       "linux-image-6.12-amd64" IMAGE("6.12.121+deb12") HEADERS("6.12.122+deb12")
			       IMAGE("6.12.122+deb12") "-unsigned",
		       "");
}

SCRIPT_TEST(takes_the_newest_release_that_is_whole)
{
	EXPECT_FETCHES("6.12.100+deb12-amd64 0", "image 6.12",
		       WHOLE("6.12.99+deb12") WHOLE("6.12.100+deb12") HEADERS("6.12.101+deb12")
			       IMAGE("6.12.102+deb12") WHOLE("6.12.103+deb12-cloud"),
		       "");
	EXPECT_FETCHES("6.1.0-10-amd64 0", "image 6.1",
		       WHOLE("6.1.0-9") WHOLE("6.1.0-10") WHOLE("6.12.1+deb12"), "");
}

SCRIPT_TEST(takes_a_kernel_that_comes_in_parts_only_with_all_of_them)
{
	EXPECT_FETCHES("7.3.8+deb13-amd64 0", "image 7.3",
		       UNBOOTABLE("7.3.8+deb13") UNBOOTABLE("7.3.9+deb13")
			       PART("binary-unsigned", "7.3.8+deb13"),
		       "");
}

SCRIPT_TEST(passes_over_a_release_whose_files_are_gone)
{
	EXPECT_FETCHES("6.12.1-amd64 0", "image 6.12", WHOLE("6.12.1") WHOLE("6.12.2"),
		       "headers-6.12.2");
}

SCRIPT_TEST(falls_back_to_the_cache_and_moves_on_from_it)
{
	EXPECT_FETCHES("6.12.1-amd64 0", "image 6.12", WHOLE("6.12.1"), "");
	EXPECT_FETCHES("6.12.1-amd64 0", "image 6.12", HEADERS("6.12.2"), "");
	EXPECT_FETCHES("6.12.1-amd64 0", "image 6.12", WHOLE("6.12.2"), ".");
	EXPECT_FETCHES("6.12.2-amd64 0", "image 6.12", WHOLE("6.12.2"), "");
	EXPECT_FETCHES("6.12.1-amd64 0", "image 6.12.1-amd64", WHOLE("6.12.2"), "");
}

SCRIPT_TEST(tells_a_series_that_is_gone_from_a_failed_download)
{
	EXPECT_FETCHES("3", "image 6.1", WHOLE("6.12.1"), "");
	EXPECT_FETCHES("1", "image 6.12", WHOLE("6.12.1"), "linux");
	EXPECT_FETCHES("6.12 0", "offered 6.1 6.12", WHOLE("6.12.1"), "");
	EXPECT_CONTAINS(shell(IN_SCRATCH "cat errors").output, "Linux 6.1 is left out");
}

/* What the module's build says of a made-up kernel tree, and its exit status. */
static struct outcome verdict_on(const char *version, const char *missing_option)
{
	setenv("VERSION", version, 1);
	setenv("MISSING", missing_option, 1);
	return shell(
		IN_SCRATCH
		"mkdir -p include/generated/uapi/linux && cd include/generated && "
		"printf '#define CONFIG_%s 1\\n' X86_64 ACPI_NUMA KPROBES NUMA_BALANCING MEMCG "
		"TRANSPARENT_HUGEPAGE CPUSETS TRACEPOINTS | grep -vw CONFIG_$MISSING >autoconf.h; "
		"printf '#define LINUX_VERSION_MAJOR %s\\n#define LINUX_VERSION_PATCHLEVEL %s\\n"
		"#define LINUX_VERSION_SUBLEVEL %s\\n' $VERSION >uapi/linux/version.h; "
		"sh \"$HOTLIFT_TOP\"/kmod/compat/check-kernel.sh ../..; echo $?");
}

#define EXPECT_VERDICT(expected, version, missing_option)                     \
	do {                                                                  \
		struct outcome outcome = verdict_on(version, missing_option); \
		EXPECT_STREQ(expected, outcome.output);                       \
	} while (0)

SCRIPT_TEST(the_build_refuses_old_releases_and_unreviewed_series)
{
	EXPECT_VERDICT("0\n", "6 1 142", "");
	EXPECT_VERDICT("0\n", "6 12 100", "");
	EXPECT_VERDICT("6.12.9 lacks fixes to migration that came by 6.12.29\n2\n", "6 12 9", "");
	EXPECT_VERDICT("6.10 is not among the reviewed series: 6.1 6.12 7.3\n2\n", "6 10 200", "");
	EXPECT_VERDICT("it was built without CONFIG_MEMCG\n1\n", "7 3 8", "MEMCG");
}

/* As on a nested machine, QEMU starts with KVM, complains, and leaves the guest paused. */
#define BROKEN_KVM                                                                        \
	"#!/bin/bash\n"                                                                   \
	"[[ $* != *'-accel kvm'* ]] || { echo >>trials; echo KVM internal error >&2; }\n" \
	"set -- \"${@/#kvm/tcg}\"\n"                                                      \
	"exec /usr/bin/qemu-system-x86_64 \"${@/#host/qemu64}\" -S\n"

SCRIPT_TEST(tries_kvm_once_and_ends_a_paused_guest)
{
	struct outcome outcome;

	setenv("BROKEN_KVM", BROKEN_KVM, 1);
	outcome =
		shell("image=$(" SCRIPTS "/fetch-kernel image 6.12)/vmlinuz && " IN_SCRATCH
		      "echo \"$BROKEN_KVM\" >qemu-system-x86_64 && chmod +x qemu-system-x86_64 && "
		      "for run in 1 2; do " SCRIPTS "/guest --kernel \"$image\" -- true 2>&1; "
		      "echo $?; done; wc -l <trials");
	EXPECT_STREQ("guest: emulating, since KVM boots no kernel here: KVM internal error\n"
		     "guest: the guest is paused (prelaunch)\n125\n"
		     "guest: the guest is paused (prelaunch)\n125\n1\n",
		     outcome.output);
}

/* Adds a file to a made-up build of the module, with its object if it is a source. */
static int add_file(const char *path, const char *text)
{
	setenv("FILE", path, 1);
	setenv("TEXT", text, 1);
	return shell(IN_SCRATCH "mkdir -p kmod/$(dirname $FILE) && cd kmod && "
				"echo \"$TEXT\" >$FILE && "
				"case $FILE in *.c) gcc -I. -c $FILE -o ${FILE%.c}.o; esac")
		.exit_code;
}

#define ADD_FILE(path, text) ASSERT_EQ(0, add_file(path, text))
#define CALLS(caller, callee) "void " callee "(void); void " caller "(void) { " callee "(); }"
#define LAYER_RULE \
	"check-layers: a file may use only its own layer and those below, and none in a circle\n"

#define EXPECT_LAYERS(expected)                                                    \
	do {                                                                       \
		struct outcome outcome =                                           \
			shell(IN_SCRATCH SCRIPTS "/check-layers . 2>&1; echo $?"); \
		EXPECT_STREQ(expected, outcome.output);                            \
	} while (0)

SCRIPT_TEST(layers_may_be_used_from_above_and_from_within)
{
	ADD_FILE("mm/scan.h", "");
	ADD_FILE("main.c", "#include \"mm/scan.h\"\n" CALLS("load", "scan"));
	ADD_FILE("mm/scan.c", "#include \"scan.h\"\n" CALLS("scan", "walk"));
	ADD_FILE("mm/walk.c", CALLS("walk", "of_the_kernel"));
	EXPECT_LAYERS("0\n");
}

SCRIPT_TEST(layers_have_no_circle_unless_through_a_stale_object)
{
	ADD_FILE("main.c", CALLS("load", "a"));
	ADD_FILE("mm/a.c", CALLS("a", "b"));
	ADD_FILE("mm/b.c", CALLS("b", "c"));
	ADD_FILE("mm/c.c", CALLS("c", "a"));
	EXPECT_LAYERS("mm/a.c uses b of mm/b.c, in a circle\n"
		      "mm/b.c uses c of mm/c.c, in a circle\n"
		      "mm/c.c uses a of mm/a.c, in a circle\n" LAYER_RULE "1\n");
	shell(IN_SCRATCH "ln -sf gone kmod/mm/c.c");
	EXPECT_LAYERS("0\n");
}

SCRIPT_TEST(layers_use_no_symbol_from_above)
{
	ADD_FILE("main.c", "void load(void) {}");
	ADD_FILE("hints/hint.c", CALLS("hint", "load"));
	ADD_FILE("mm/scan.c", CALLS("scan", "hint"));
	EXPECT_LAYERS("hints/hint.c uses load of main.c, in a higher layer\n"
		      "mm/scan.c uses hint of hints/hint.c, in a higher layer\n" LAYER_RULE "1\n");
}

SCRIPT_TEST(layers_include_no_header_from_above)
{
	ADD_FILE("hints/hint.h", "");
	ADD_FILE("host/node.h", "#include \"../hints/hint.h\"");
	ADD_FILE("mm/scan.c", "#include \"hints/hint.h\"\nint scan;");
	EXPECT_LAYERS("host/node.h includes hints/hint.h, in a higher layer\n"
		      "mm/scan.c includes hints/hint.h, in a higher layer\n" LAYER_RULE "1\n");
}

SCRIPT_TEST(layers_are_not_passed_unchecked)
{
	ADD_FILE("mm/scan.h", "");
	EXPECT_LAYERS("check-layers: found no objects in ./kmod; build the module first\n1\n");
	ADD_FILE("misc/odd.c", "int odd;");
	EXPECT_LAYERS("check-layers: misc/odd.c is in no layer\n1\n");
}

TEST_HARNESS_MAIN
