# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Downloads from any suite of the host's Debian mirror, through package lists in the
# cache. It needs no root, and changes nothing of the host's. Source it after common.sh.

KEYRING=/usr/share/keyrings/debian-archive-keyring.gpg
LISTS_LAST_MINUTES=1440

# mirror_of SUFFIX: where the host gets its own suite, or its "-security".
mirror_of() {
	# shellcheck disable=SC2016 # apt expands these.
	apt-get indextargets --no-release-info --format '$(RELEASE) $(REPO_URI)' |
		awk -v suites="^($(host_suite)|(old)*stable|testing|unstable|sid)$1\$" \
			'$1 ~ suites && !found++ { print $2 }'
}

print_sources() {
	local base=${suite%-backports} main security

	main=$(mirror_of '') security=$(mirror_of -security)
	[[ $main ]] || die "apt's sources name no Debian mirror"
	echo "deb [signed-by=$KEYRING] $main $base main"
	[[ ! $security ]] || echo "deb [signed-by=$KEYRING] $security $base-security main"
	[[ $suite == "$base" ]] || echo "deb [signed-by=$KEYRING] $main $suite main"
}

# archive TOOL ARGUMENT...: apt-get or apt-cache, as on a host that has nothing installed.
archive() {
	LC_ALL=C "$1" -qq -o Dir::Etc::sourcelist="$lists/sources.list" \
		-o Dir::Etc::sourceparts=/dev/null -o Dir::Etc::preferences=/dev/null \
		-o Dir::Etc::preferencesparts=/dev/null -o Dir::State::status=/dev/null \
		-o Dir::State::lists="$lists/lists" -o Dir::Cache="$lists" \
		-o Dir::Cache::pkgcache=pkgcache.bin -o Dir::Cache::srcpkgcache=srcpkgcache.bin \
		-o APT::Default-Release= -o APT::Sandbox::User="$(id -un)" -o Debug::NoLocking=1 \
		"${@:2}"
}

# The lists that are there stay in use if this fails. The host's hooks are not for these lists.
archive_update() (
	hold_lock "apt-$suite"
	[[ ${1:-} != --if-old ]] || lists_are_old || return 0
	mkdir -p "$lists/lists/partial"
	print_sources >"$lists/sources.list"
	printf '#clear APT::Update::%s;\n' Pre-Invoke Post-Invoke Post-Invoke-Success >"$lists/apt.conf"
	if archive apt-get -c "$lists/apt.conf" --error-on=any update 2>"$lists/errors"; then
		touch "$lists/updated"
	else
		note "cannot update the package lists of $suite: $(head -n 1 "$lists/errors")"
	fi
)

lists_are_old() {
	[[ ! $(find "$lists/updated" -mmin "-$LISTS_LAST_MINUTES" 2>/dev/null) ]]
}

# archive_use SUITE
archive_use() {
	suite=$1 lists=$CACHE/apt-$1
	! lists_are_old || archive_update --if-old
}

# archive_dependencies PACKAGE...: of each choice of alternatives, the last.
archive_dependencies() {
	archive apt-cache depends "$@" | awk '$1 == "Depends:" { gsub(/[<>]/, ""); print $2 }'
}

# unpack_debs FOLDER: moves the contents of the packages here into FOLDER.
unpack_debs() {
	printf '%s\0' ./*.deb | xargs -0 -P "$(nproc)" -I DEB dpkg -x DEB "$1"
	rm ./*.deb
}

# cache_fill FOLDER COMMAND...: runs COMMAND in a new folder, which gets its name only once
# it is whole. Sets status, since bash ignores "set -e" inside a condition.
# shellcheck disable=SC2034
cache_fill() {
	set +e
	(
		set -e
		[[ -d $1 ]] || hold_lock "${1##*/}"
		[[ ! -d $1 ]] || exit 0
		rm -rf "$1.partial"
		mkdir "$1.partial"
		cd "$1.partial"
		"${@:2}"
		mv "$1.partial" "$1"
	)
	status=$?
	set -e
	((status == 0)) || rm -rf "$1.partial"
}
