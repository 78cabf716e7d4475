/* The image's engine a second time, with a memory of its own, for receiver.wasm. */
#define FOR_RECEIVER
#include ENGINE_SOURCE
