# SPDX-License-Identifier: GPL-2.0

DEB_BUILD := $(BUILD)/deb

.PHONY: deb deb-packages

deb-packages: user-packages man-packages install-packages
	@scripts/install-packages build-essential debhelper dh-dkms

deb: deb-packages
	@debian/build-packages $(VERSION) $(DEB_BUILD)
