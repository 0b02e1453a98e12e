/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_GUEST_GENL_H
#define HOTLIFT_GUEST_GENL_H

#include <linux/genetlink.h>
#include <stdbool.h>
#include <stdint.h>

#include "hotlift_genl.h"

/*
 * A netlink client written from the protocol header alone. Unlike the library,
 * it sends whatever it is told to.
 */

struct request {
	struct nlmsghdr header;
	struct genlmsghdr genl;
	char attributes[8192];
};

struct reply {
	int error; /* 0 or a negative errno */
	char sentence[256]; /* of the extended ack */
	/* Each message becomes one nest of type REPLY_MESSAGE. */
	struct nlattr root;
	char messages[65000];
};

#define REPLY_MESSAGE 1

/* The family's id, or a negative errno. */
int genl_family(void);
int genl_version(void);
/* Asks the kernel about the family. */
const struct reply *genl_ask_controller(int command, int flags);

void request_start(struct request *request, int family, int command, int flags);
void request_init(struct request *request, enum hotlift_cmd command);
struct nlattr *request_put(struct request *request, int type, const void *data, int length);
void request_put_u32(struct request *request, int type, uint32_t value);
void request_put_u64(struct request *request, int type, uint64_t value);
void request_put_string(struct request *request, int type, const char *value);
/* A NULL name or value is left out. */
void request_put_setting(struct request *request, const char *name, const char *value);
/* The reply lasts until the next call. */
const struct reply *request_send(struct request *request);
const struct reply *genl_get(enum hotlift_cmd command);

/* The nth attribute of that type in a nest, or NULL. */
const struct nlattr *attr_find(const struct nlattr *nest, int type, int nth);
/* These insist that the attribute is there. */
const struct nlattr *attr_get(const struct nlattr *nest, int type);
int64_t attr_number(const struct nlattr *nest, int type);
const char *attr_string(const struct nlattr *nest, int type);

#endif /* HOTLIFT_GUEST_GENL_H */
