// SPDX-License-Identifier: GPL-2.0
/* Usage: plugin_host SCENARIO PLUGIN... Runs each with a runtime that no other object sees. */
#include <dlfcn.h>
#include <err.h>

int main(int argc, char **argv)
{
	for (int i = 2; i < argc; i++) {
		void *plugin = dlopen(argv[i], RTLD_NOW | RTLD_LOCAL);
		int (*run)(int argc, char **argv) = plugin ? dlsym(plugin, "main") : 0;

		if (!run)
			errx(1, "%s", dlerror());
		if (run(2, argv))
			return 1;
	}
	return 0;
}
