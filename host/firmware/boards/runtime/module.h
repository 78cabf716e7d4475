/* An engine's file is compiled once for each module. These are the names that differ. */
#ifndef MODULE_H
#define MODULE_H

#ifdef FOR_RECEIVER
#define ENGINE(name) receiver_engine_##name
#define LIBRARY(name) ads_receiver_##name
#define MODULE_AS_BYTES "receiver.inc"
#else
#define ENGINE(name) engine_##name
#define LIBRARY(name) ads_##name
#define MODULE_AS_BYTES "ads.inc"
#endif

#endif
