/* SPDX-License-Identifier: GPL-2.0 */
/* What each key of the configuration accepts. */
#ifndef HOTLIFT_CONFIG_KEYS_H
#define HOTLIFT_CONFIG_KEYS_H

#include "config.h"

enum config_section {
	SECTION_TOP,
	SECTION_DAEMON,
	SECTION_TUNABLES,
	SECTION_RULE, /* the last in the configuration */
};

/* Returns false. */
bool config_refuse(struct config_error *error, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* Takes @value into @config. @key is in lower case. A key that is given twice is not noticed. */
bool config_take(struct config *config, enum config_section section, const char *key,
		 const char *value, unsigned int line, struct config_error *error);

#endif /* HOTLIFT_CONFIG_KEYS_H */
