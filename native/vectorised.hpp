// Marks a function to be compiled for wide vectors too. It has no fused multiply-add, so that every
// processor gives the same numbers.
#pragma once

#include <cstdint>  // defines __GLIBC__

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__SANITIZE_THREAD__)
#define HCP_VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define HCP_VECTORISED
#endif
