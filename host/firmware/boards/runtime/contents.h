/* Which modules this image holds. ads.wasm is always one of them. */
#ifndef CONTENTS_H
#define CONTENTS_H

#include "igps_ads.h"
#include "image.h"

#ifdef RECEIVER_MODULE_ID
#define LARGEST_INBOX_BYTES ADS_RECEIVER_INBOX_BYTES
#define OF_MODULE(is_receiver, of_receiver, of_ads) ((is_receiver) ? (of_receiver) : (of_ads))
#else
#define LARGEST_INBOX_BYTES ADS_INBOX_BYTES
#define OF_MODULE(is_receiver, of_receiver, of_ads) ((void)(is_receiver), (of_ads))
#endif

#endif
