// A Vulkan driver that hands everything to lavapipe, and misbehaves as its environment says.
//
//   MOCK_FAIL=CALL:N:ERROR   the Nth call of that name returns the error. After VK_ERROR_DEVICE_LOST
//                            (-4), so does every wait and submission, as after a real reset
//   MOCK_LOSE_AT=FILE        the device is lost once that file exists
//   MOCK_SKIP=N              the Nth direct dispatch of several workgroups leaves out its first
//   MOCK_HARDWARE=1          it claims to be an integrated GPU
//   MOCK_LOG=FILE            gets a line for each call that has a name
//   MOCK_TIME=1              a submission waits for its end, and logs its milliseconds

#include <dlfcn.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>
#include <vulkan/vk_icd.h>

// Each call that is wrapped, as `real_NAME` for lavapipe's and `NAME` for ours.
#define WRAPPED(X)                                                                              \
    X(GetDeviceProcAddr) X(CreateInstance) X(CreateDevice) X(GetPhysicalDeviceProperties)       \
    X(QueueSubmit) X(WaitSemaphores) X(WaitForFences) X(AllocateMemory) X(CreateBuffer)         \
    X(CreateComputePipelines) X(CreatePipelineCache) X(GetPipelineCacheData) X(CmdDispatch)     \
    X(CreateSwapchainKHR) X(AcquireNextImageKHR) X(QueuePresentKHR)
#define DECLARE(name) static PFN_vk##name real_##name;
WRAPPED(DECLARE)

static PFN_vkQueueWaitIdle wait_idle;
static PFN_vkCmdDispatchBase dispatch_from;
static atomic_int is_lost, failing_calls, dispatches;
// Lavapipe caches nothing, so the cache's data is this many bytes, one for each pipeline.
static atomic_size_t cached;

static void note(const char *call, double value) {
    FILE *log = getenv("MOCK_LOG") ? fopen(getenv("MOCK_LOG"), "a") : NULL;
    if (log) {
        fprintf(log, "%s %.0f\n", call, value);
        fclose(log);
    }
}

// The error that this call is to return, if any.
static VkResult fault(const char *call) {
    char name[16] = "";
    int number, error;
    if (getenv("MOCK_FAIL") && sscanf(getenv("MOCK_FAIL"), "%15[^:]:%d:%d", name, &number, &error) == 3 &&
        !strcmp(name, call) && ++failing_calls == number) {
        note("fault", error);
        is_lost |= error == VK_ERROR_DEVICE_LOST;
        return error;
    }
    return VK_SUCCESS;
}

// The same for a call that a lost device fails.
static VkResult fault_or_loss(const char *call) {
    is_lost |= getenv("MOCK_LOSE_AT") && !access(getenv("MOCK_LOSE_AT"), F_OK);
    return is_lost ? VK_ERROR_DEVICE_LOST : fault(call);
}

static double milliseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

static VkResult CreateInstance(const VkInstanceCreateInfo *info, const VkAllocationCallbacks *hooks, VkInstance *out) {
    note("instance", 0);
    return real_CreateInstance(info, hooks, out);
}

static VkResult CreateDevice(VkPhysicalDevice adapter, const VkDeviceCreateInfo *info,
                             const VkAllocationCallbacks *hooks, VkDevice *out) {
    note("device", 0);
    return fault("device") ?: real_CreateDevice(adapter, info, hooks, out);
}

static void GetPhysicalDeviceProperties(VkPhysicalDevice adapter, VkPhysicalDeviceProperties *out) {
    real_GetPhysicalDeviceProperties(adapter, out);
    if (getenv("MOCK_HARDWARE")) {
        out->deviceType = VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU;
        strcpy(out->deviceName, "Mock GPU");
    }
}

static VkResult QueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo *infos, VkFence fence) {
    double started = milliseconds();
    VkResult result = fault_or_loss("submit") ?: real_QueueSubmit(queue, count, infos, fence);
    // A device that is lost has stopped, and no longer touches its memory.
    if (is_lost || getenv("MOCK_TIME")) wait_idle(queue);
    note("submit", milliseconds() - started);
    return result;
}

static VkResult WaitSemaphores(VkDevice device, const VkSemaphoreWaitInfo *info, uint64_t timeout) {
    note("wait", 0);
    return fault_or_loss("wait") ?: real_WaitSemaphores(device, info, timeout);
}

static VkResult WaitForFences(VkDevice device, uint32_t count, const VkFence *fences, VkBool32 all, uint64_t timeout) {
    note("wait", 0);
    return fault_or_loss("wait") ?: real_WaitForFences(device, count, fences, all, timeout);
}

static VkResult AllocateMemory(VkDevice device, const VkMemoryAllocateInfo *info, const VkAllocationCallbacks *hooks,
                               VkDeviceMemory *out) {
    note("memory", info->allocationSize);
    return fault("memory") ?: real_AllocateMemory(device, info, hooks, out);
}

static VkResult CreateBuffer(VkDevice device, const VkBufferCreateInfo *info, const VkAllocationCallbacks *hooks,
                             VkBuffer *out) {
    note("buffer", info->size);
    return fault("buffer") ?: real_CreateBuffer(device, info, hooks, out);
}

static VkResult CreateComputePipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                       const VkComputePipelineCreateInfo *infos, const VkAllocationCallbacks *hooks,
                                       VkPipeline *out) {
    note("pipeline", cache != VK_NULL_HANDLE);
    cached += cache != VK_NULL_HANDLE;
    memset(out, 0, count * sizeof *out);
    return fault("pipeline") ?: real_CreateComputePipelines(device, cache, count, infos, hooks, out);
}

static VkResult CreatePipelineCache(VkDevice device, const VkPipelineCacheCreateInfo *info,
                                    const VkAllocationCallbacks *hooks, VkPipelineCache *out) {
    VkPipelineCacheCreateInfo empty = {.sType = info->sType};
    note("cache", cached = info->initialDataSize);
    return real_CreatePipelineCache(device, &empty, hooks, out);
}

static VkResult GetPipelineCacheData(VkDevice device, VkPipelineCache cache, size_t *size, void *data) {
    (void)device, (void)cache;
    if (data) memset(data, 'p', *size);
    else *size = cached;
    return VK_SUCCESS;
}

static void CmdDispatch(VkCommandBuffer commands, uint32_t x, uint32_t y, uint32_t z) {
    if (x > 1) note("dispatch", x * y);
    if (x > 1 && getenv("MOCK_SKIP") && ++dispatches == atoi(getenv("MOCK_SKIP"))) {
        dispatch_from(commands, 1, 0, 0, x - 1, y, z);
    } else {
        real_CmdDispatch(commands, x, y, z);
    }
}

static VkResult CreateSwapchainKHR(VkDevice device, const VkSwapchainCreateInfoKHR *info,
                                   const VkAllocationCallbacks *hooks, VkSwapchainKHR *out) {
    return fault_or_loss("swapchain") ?: real_CreateSwapchainKHR(device, info, hooks, out);
}

static VkResult AcquireNextImageKHR(VkDevice device, VkSwapchainKHR swapchain, uint64_t timeout, VkSemaphore semaphore,
                                    VkFence fence, uint32_t *out) {
    return fault_or_loss("acquire") ?: real_AcquireNextImageKHR(device, swapchain, timeout, semaphore, fence, out);
}

static VkResult QueuePresentKHR(VkQueue queue, const VkPresentInfoKHR *info) {
    return fault_or_loss("present") ?: real_QueuePresentKHR(queue, info);
}

static PFN_vkVoidFunction GetDeviceProcAddr(VkDevice device, const char *name);

static PFN_vkVoidFunction wrap(const char *name, PFN_vkVoidFunction real) {
#define MATCH(call)                                                         \
    if (real && (!strcmp(name, "vk" #call) || !strcmp(name, "vk" #call "KHR"))) { \
        real_##call = (PFN_vk##call)real;                                   \
        return (PFN_vkVoidFunction)call;                                    \
    }
    WRAPPED(MATCH)
    return real;
}

static PFN_vkVoidFunction GetDeviceProcAddr(VkDevice device, const char *name) {
    wait_idle = (PFN_vkQueueWaitIdle)real_GetDeviceProcAddr(device, "vkQueueWaitIdle");
    dispatch_from = (PFN_vkCmdDispatchBase)real_GetDeviceProcAddr(device, "vkCmdDispatchBase");
    return wrap(name, real_GetDeviceProcAddr(device, name));
}

static void *lavapipe(const char *symbol) {
    return dlsym(dlopen("libvulkan_lvp.so", RTLD_NOW), symbol);
}

PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char *name) {
    return wrap(name, ((PFN_vkGetInstanceProcAddr)lavapipe("vk_icdGetInstanceProcAddr"))(instance, name));
}

PFN_vkVoidFunction vk_icdGetPhysicalDeviceProcAddr(VkInstance instance, const char *name) {
    return ((PFN_vkGetInstanceProcAddr)lavapipe("vk_icdGetPhysicalDeviceProcAddr"))(instance, name);
}

VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version) {
    return ((PFN_vkNegotiateLoaderICDInterfaceVersion)lavapipe("vk_icdNegotiateLoaderICDInterfaceVersion"))(version);
}
