# SPDX-License-Identifier: GPL-2.0
# Reads package names, and prints "RELEASE PACKAGE..." for each amd64 release of a series
# that has both headers and a kernel to boot. Debian publishes these at different times,
# and withdraws old headers first, so its meta-packages cannot be trusted.
#
# Takes "series".

{
	has[$1] = 1
}

function either(signed, unsigned)
{
	return signed in has ? signed : unsigned in has ? unsigned : ""
}

function image_of(release,    binary)
{
	if (!(("linux-modules-" release) in has))
		return either("linux-image-" release, "linux-image-" release "-unsigned")
	binary = either("linux-binary-" release, "linux-binary-unsigned-" release)
	if (binary == "" || !(("linux-base-" release) in has))
		return ""
	return binary " linux-modules-" release " linux-base-" release
}

END {
	for (name in has) {
		if (index(name, "linux-headers-" series ".") != 1 ||
		    name !~ /^linux-headers-[0-9.]+(-[0-9]+|[+]deb[0-9.+]+)?-amd64$/)
			continue
		release = substr(name, length("linux-headers-") + 1)
		common = name
		sub(/amd64$/, "common", common)
		if (common in has && image_of(release) != "")
			print release, name, common, image_of(release)
	}
}
