/* SPDX-License-Identifier: GPL-2.0 */
/* Builds JSON output with json-c. Each function exits when memory runs out. */
#ifndef HOTLIFT_JSON_H
#define HOTLIFT_JSON_H

#include <json-c/json.h>
#include <stdbool.h>
#include <stdint.h>

struct json_object *json_new_object(void);
void json_print_and_free(struct json_object *root);

/* These three return the new, empty child. */
struct json_object *json_put_object(struct json_object *parent, const char *key);
struct json_object *json_put_array(struct json_object *parent, const char *key);
struct json_object *json_append_object(struct json_object *array);

void json_put_text(struct json_object *parent, const char *key, const char *bytes);
void json_put_u64(struct json_object *parent, const char *key, uint64_t value);
void json_put_s64(struct json_object *parent, const char *key, int64_t value);
void json_put_bool(struct json_object *parent, const char *key, bool value);
void json_put_null(struct json_object *parent, const char *key);

/* These put null for what is not known, and for NULL or "". */
void json_put_u64_if(struct json_object *parent, const char *key, bool known, uint64_t value);
void json_put_text_if_any(struct json_object *parent, const char *key, const char *bytes);

/* The key is the name of the field. */
#define JSON_PUT(type, object, record, field) json_put_##type(object, #field, (*(record)).field)

#endif /* HOTLIFT_JSON_H */
