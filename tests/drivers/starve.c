// Preloaded, it refuses aligned blocks of STARVE_MIB or more, as lavapipe takes for device memory.
// Rust's allocator asks for plain ones, so the host does not go short.

#include <errno.h>
#include <malloc.h>
#include <stdlib.h>

int posix_memalign(void **block, size_t alignment, size_t size) {
    *block = size >> 20 < atol(getenv("STARVE_MIB")) ? memalign(alignment, size) : NULL;
    return *block ? 0 : ENOMEM;
}
