// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: plugin_host SCENARIO PLUGIN... Loads them all, and then runs each. No other object sees
 * a plugin's runtime. One that starts with "+" is only loaded, for all to see.
 */
#include <dlfcn.h>
#include <err.h>

int main(int argc, char **argv)
{
	void *plugins[argc];

	for (int i = 2; i < argc; i++) {
		int global = argv[i][0] == '+';

		plugins[i] = dlopen(argv[i] + global, RTLD_NOW | (global ? RTLD_GLOBAL : 0));
		if (!plugins[i])
			errx(1, "%s", dlerror());
	}
	for (int i = 2; i < argc; i++) {
		int (*run)(int argc, char **argv) = dlsym(plugins[i], "main");

		if (argv[i][0] != '+' && (!run || run(2, argv)))
			return 1;
	}
	return 0;
}
