/* SPDX-License-Identifier: GPL-2.0 */
/* An IP address and a port. */
#ifndef HOTLIFT_ADDRESS_H
#define HOTLIFT_ADDRESS_H

#include <netinet/in.h>
#include <stdbool.h>

union address {
	struct sockaddr any; /* AF_UNSPEC for none */
	struct sockaddr_in v4;
	struct sockaddr_in6 v6;
};

struct address_text {
	char text[INET6_ADDRSTRLEN + sizeof("[]:65535")];
};

/* Takes "192.0.2.1:80", "[::1]:80" and "localhost:80". A port alone is on loopback. */
bool address_parse(const char *text, union address *address);
struct address_text address_format(const union address *address);

#endif /* HOTLIFT_ADDRESS_H */
