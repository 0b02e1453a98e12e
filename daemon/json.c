// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>

#include "json.h"
#include "report.h"
#include "text.h"

static struct json_object *put(struct json_object *parent, const char *key,
			       struct json_object *child)
{
	return report_if_null(child && !json_object_object_add(parent, key, child) ? child : NULL);
}

struct json_object *json_new_object(void)
{
	return report_if_null(json_object_new_object());
}

void json_print_and_free(struct json_object *root)
{
	int style = JSON_C_TO_STRING_PLAIN | JSON_C_TO_STRING_NOSLASHESCAPE;
	const unsigned char *text =
		report_if_null((char *)json_object_to_json_string_ext(root, style));

	/* json-c leaves DEL and the C1 controls raw, and terminals obey them. */
	for (; *text; text++) {
		if (text[0] == 0x7f)
			fputs("\\u007f", stdout);
		else if (text[0] == 0xc2 && text[1] < 0xa0)
			printf("\\u%04x", *++text);
		else
			putchar(*text);
	}
	putchar('\n');
	json_object_put(root);
}

struct json_object *json_put_object(struct json_object *parent, const char *key)
{
	return put(parent, key, json_object_new_object());
}

struct json_object *json_put_array(struct json_object *parent, const char *key)
{
	return put(parent, key, json_object_new_array());
}

struct json_object *json_append_object(struct json_object *array)
{
	struct json_object *child = json_new_object();

	return report_if_null(json_object_array_add(array, child) ? NULL : child);
}

void json_put_text(struct json_object *parent, const char *key, const char *bytes)
{
	char *text = text_for_json(bytes);

	put(parent, key, json_object_new_string(text));
	free(text);
}

void json_put_u64(struct json_object *parent, const char *key, uint64_t value)
{
	put(parent, key, json_object_new_uint64(value));
}

void json_put_s64(struct json_object *parent, const char *key, int64_t value)
{
	put(parent, key, json_object_new_int64(value));
}

void json_put_bool(struct json_object *parent, const char *key, bool value)
{
	put(parent, key, json_object_new_boolean(value));
}

void json_put_null(struct json_object *parent, const char *key)
{
	report_if_null(json_object_object_add(parent, key, NULL) ? NULL : parent);
}

void json_put_u64_if(struct json_object *parent, const char *key, bool known, uint64_t value)
{
	if (known)
		json_put_u64(parent, key, value);
	else
		json_put_null(parent, key);
}

void json_put_text_if_any(struct json_object *parent, const char *key, const char *bytes)
{
	if (bytes && *bytes)
		json_put_text(parent, key, bytes);
	else
		json_put_null(parent, key);
}
