// SPDX-License-Identifier: GPL-2.0
/* "make install" and "make uninstall", always into a scratch folder. */
#include "hotlift_version.h"
#include "support.h"

#define MAKE                                      \
	"MAKEFLAGS= make -s -C \"$HOTLIFT_TOP\" " \
	"BUILD=\"${HOTLIFT%/*}\" DESTDIR=\"$STAGE\" 2>&1 >/dev/null "
#define IN_STAGE "cd \"$STAGE\" && exec 2>&1 && "
#define STAGE_TEST(name) TEST_F_TIMEOUT(stage, name, 600)

#define EXPECT_PRINTS(command, expected)                 \
	do {                                             \
		struct outcome outcome = shell(command); \
		EXPECT_STREQ(expected, outcome.output);  \
		EXPECT_EQ(0, outcome.exit_code);         \
	} while (0)

FIXTURE(stage) {
};

FIXTURE_SETUP(stage)
{
	char folder[] = "/tmp/hotlift's stage.XXXXXX";

	ASSERT_NE(NULL, mkdtemp(folder));
	setenv("STAGE", folder, 1);
}

FIXTURE_TEARDOWN(stage)
{
	shell("rm -rf \"$STAGE\"");
}

STAGE_TEST(a_private_prefix_holds_everything_and_runs)
{
	EXPECT_PRINTS("umask 077; " MAKE "install PREFIX=/opt/h LIBDIR=/opt/h/lib64", "");
	EXPECT_PRINTS(IN_STAGE "echo * */*", "opt opt/h\n");
	EXPECT_PRINTS(IN_STAGE "find opt ! -perm -044", "");
	EXPECT_PRINTS(IN_STAGE "opt/h/bin/hotlift --version", "hotlift " HOTLIFT_VERSION "\n");
	EXPECT_PRINTS(IN_STAGE "patchelf --print-rpath opt/h/bin/hotlift", "$ORIGIN/../lib64\n");
	EXPECT_PRINTS(IN_STAGE "! grep -rlF -e \"$STAGE\" -e \"$HOTLIFT_TOP/\" .", "");
	EXPECT_PRINTS(IN_STAGE "! grep -rlzxF \"$HOTLIFT_TOP\" .", "");
}

STAGE_TEST(the_system_prefix_needs_no_search_path)
{
	EXPECT_PRINTS(MAKE "install PREFIX=/usr", "");
	EXPECT_PRINTS(IN_STAGE "readelf -d usr/bin/hotlift | grep -oE 'libhotlift[^]]*|R(UN)?PATH'",
		      "libhotlift.so.0\n");
}

STAGE_TEST(a_program_builds_with_pkg_config)
{
	EXPECT_PRINTS(MAKE "install PREFIX=/opt/h", "");
	setenv("PKG_CONFIG_LIBDIR", "opt/h/lib/pkgconfig", 1);
	setenv("PKG_CONFIG_SYSROOT_DIR", ".", 1);
	EXPECT_PRINTS(IN_STAGE "pkg-config --modversion hotlift", HOTLIFT_VERSION "\n");
	EXPECT_PRINTS(IN_STAGE "for h in opt/h/include/*; do cc -fsyntax-only $h; done", "");
	EXPECT_PRINTS(IN_STAGE "printf '#include <hotlift.h>\\n#include <stdio.h>\\n"
			       "int main(void) { puts(hotlift_version()); }' >a.c && "
			       "cc a.c $(pkg-config --cflags --libs hotlift) && "
			       "LD_LIBRARY_PATH=opt/h/lib ./a.out",
		      HOTLIFT_VERSION "\n");
}

STAGE_TEST(the_library_exports_what_its_headers_declare)
{
	EXPECT_PRINTS(MAKE "install PREFIX=/opt/h", "");
	EXPECT_PRINTS(IN_STAGE
		      "grep -ohP '\\bhotlift_\\w+(?=\\()' opt/h/include/* | sort -u >api && "
		      "nm -Dj --defined-only opt/h/lib/libhotlift.so | "
		      "sed -n 's/@@HOTLIFT_.*//p' | sort | diff api - && test -s api",
		      "");
}

STAGE_TEST(uninstall_takes_only_what_install_put)
{
	EXPECT_PRINTS(MAKE "install", "");
	EXPECT_PRINTS(IN_STAGE "test -x usr/local/bin/hotlift && touch usr/local/bin/other", "");
	EXPECT_PRINTS(MAKE "uninstall", "");
	EXPECT_PRINTS(IN_STAGE "find . ! -type d -o -name '*hotlift*'", "./usr/local/bin/other\n");
}

STAGE_TEST(the_unit_names_the_installed_files)
{
	EXPECT_PRINTS(MAKE "install PREFIX=/opt/h", "");
	EXPECT_PRINTS(IN_STAGE "grep ^Exec opt/h/lib/systemd/system/hotlift.service | "
			       "grep -oE '/[^ ]*hotlift[^ ]*' | sort -u | cut -c 2- | xargs ls",
		      "opt/h/bin/hotlift\nopt/h/etc/hotlift.conf\n");
}

STAGE_TEST(an_edited_configuration_is_kept)
{
	EXPECT_PRINTS(MAKE "install", "");
	EXPECT_PRINTS(IN_STAGE "echo mine >etc/hotlift.conf", "");
	EXPECT_CONTAINS(shell(MAKE "install").output, "keeping");
	EXPECT_CONTAINS(shell(MAKE "uninstall").output, "keeping");
	EXPECT_PRINTS(IN_STAGE "cat etc/hotlift.conf", "mine\n");
}

STAGE_TEST(an_unusable_folder_is_refused)
{
	EXPECT_CONTAINS(shell(MAKE "install PREFIX=opt").output, "PREFIX must be an absolute path");
	EXPECT_CONTAINS(shell(MAKE "install LIBDIR='/a b'").output, "not '/a b'");
	EXPECT_PRINTS(IN_STAGE "ls -A", "");
}

TEST_HARNESS_MAIN
