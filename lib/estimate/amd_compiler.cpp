// RADV_FORCE_FAMILY makes Mesa's driver offer a device that compiles and cannot draw. The driver is opened by
// itself, without Vulkan's loader, so that no other driver starts.
#include "estimate/amd_compiler.hpp"

#ifdef SHADELAB_HAS_VULKAN

#define VK_NO_PROTOTYPES
#include <dlfcn.h>
#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdlib>
#include <functional>

#include "core/ranges.hpp"
#include "core/text.hpp"
#include "estimate/spirv.hpp"

namespace shadelab {
namespace {

#define SHADELAB_VK(name) reinterpret_cast<PFN_##name>(find_(instance_, #name))

void countInstructions(std::string_view assembly, CompilerReport& report) {
    for (const std::string_view line : split(assembly, '\n')) {
        const auto is = [&](std::string_view start) { return trim(line).starts_with(start); };
        report.vectorInstructions += is("v_") ? 1 : 0;
        report.transcendentals +=
            std::ranges::any_of(std::array{"v_rcp", "v_rsq", "v_sqrt", "v_exp", "v_log", "v_sin", "v_cos"},
                                is)
                ? 1
                : 0;
        report.taps += is("image_") ? 1 : 0;
        report.branches += is("s_cbranch") || is("s_and_saveexec") ? 1 : 0;
    }
}

class RadvCompiler final : public AmdCompiler {
public:
    RadvCompiler() = default;
    RadvCompiler(const RadvCompiler&) = delete;
    RadvCompiler& operator=(const RadvCompiler&) = delete;
    ~RadvCompiler() override {
        if (device_ != nullptr) {
            SHADELAB_VK(vkDestroyDevice)(device_, nullptr);
        }
        if (instance_ != nullptr) {
            SHADELAB_VK(vkDestroyInstance)(instance_, nullptr);
        }
    }

    bool start(void* driver, const std::string& family) {
        using Negotiate = VkResult (*)(std::uint32_t*);
        const auto negotiate =
            reinterpret_cast<Negotiate>(dlsym(driver, "vk_icdNegotiateLoaderICDInterfaceVersion"));
        find_ = reinterpret_cast<PFN_vkGetInstanceProcAddr>(dlsym(driver, "vk_icdGetInstanceProcAddr"));
        std::uint32_t interface = 5;
        const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                            .apiVersion = VK_API_VERSION_1_3};
        const VkInstanceCreateInfo instance{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                            .pApplicationInfo = &application};
        if (negotiate == nullptr || find_ == nullptr || negotiate(&interface) != VK_SUCCESS ||
            SHADELAB_VK(vkCreateInstance)(&instance, nullptr, &instance_) != VK_SUCCESS) {
            return false;
        }
        VkPhysicalDevice physical = nullptr;
        std::uint32_t count = 1;
        SHADELAB_VK(vkEnumeratePhysicalDevices)(instance_, &count, &physical);
        VkPhysicalDeviceProperties properties{};
        if (physical != nullptr) {
            SHADELAB_VK(vkGetPhysicalDeviceProperties)(physical, &properties);
        }
        return lowerAscii(properties.deviceName).find(family) != std::string::npos && createDevice(physical);
    }

    std::optional<CompilerReport> compile(const ShaderSources& sources) override {
        const std::optional<SpirvProgram> program = compileToSpirv(sources);
        if (!program) {
            return std::nullopt;
        }
        Cleanup cleanup;
        VkPipeline pipeline = createPipeline(*program, cleanup);
        return pipeline != VK_NULL_HANDLE ? reportOf(pipeline) : std::nullopt;
    }

private:
    struct Cleanup {
        std::vector<std::function<void()>> steps;

        ~Cleanup() {
            std::for_each(steps.rbegin(), steps.rend(), [](const auto& step) { step(); });
        }
    };

    template <typename Handle, typename Destroy>
    Handle owned(Handle handle, Destroy destroy, Cleanup& cleanup) const {
        cleanup.steps.emplace_back([=, device = device_] { destroy(device, handle, nullptr); });
        return handle;
    }

    bool createDevice(VkPhysicalDevice physical) {
        const float priority = 1;
        const char* extension = VK_KHR_PIPELINE_EXECUTABLE_PROPERTIES_EXTENSION_NAME;
        const VkDeviceQueueCreateInfo queue{.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                            .queueCount = 1,
                                            .pQueuePriorities = &priority};
        const VkDeviceCreateInfo device{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                        .queueCreateInfoCount = 1,
                                        .pQueueCreateInfos = &queue,
                                        .enabledExtensionCount = 1,
                                        .ppEnabledExtensionNames = &extension};
        return SHADELAB_VK(vkCreateDevice)(physical, &device, nullptr, &device_) == VK_SUCCESS;
    }

    VkPipelineShaderStageCreateInfo createStage(VkShaderStageFlagBits stage,
                                                const std::vector<std::uint32_t>& words,
                                                Cleanup& cleanup) const {
        const VkShaderModuleCreateInfo info{.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                            .codeSize = 4 * words.size(),
                                            .pCode = words.data()};
        VkShaderModule made = VK_NULL_HANDLE;
        SHADELAB_VK(vkCreateShaderModule)(device_, &info, nullptr, &made);
        return {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                .stage = stage,
                .module = owned(made, SHADELAB_VK(vkDestroyShaderModule), cleanup),
                .pName = "main"};
    }

    VkPipelineLayout createLayout(const SpirvProgram& program, Cleanup& cleanup) const {
        constexpr std::uint32_t kMostSamplersInArray = 16;
        const std::vector<VkDescriptorSetLayoutBinding> bindings =
            mapped(program.isSampler, [&](const auto& item) {
                return VkDescriptorSetLayoutBinding{item.first,
                                                    item.second ? VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER
                                                                : VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER,
                                                    item.second ? kMostSamplersInArray : 1,
                                                    VK_SHADER_STAGE_ALL_GRAPHICS};
            });
        const VkDescriptorSetLayoutCreateInfo setInfo{
            .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
            .bindingCount = static_cast<std::uint32_t>(bindings.size()),
            .pBindings = bindings.data()};
        VkDescriptorSetLayout set = VK_NULL_HANDLE;
        SHADELAB_VK(vkCreateDescriptorSetLayout)(device_, &setInfo, nullptr, &set);
        owned(set, SHADELAB_VK(vkDestroyDescriptorSetLayout), cleanup);
        const VkPipelineLayoutCreateInfo info{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, .setLayoutCount = 1, .pSetLayouts = &set};
        VkPipelineLayout layout = VK_NULL_HANDLE;
        SHADELAB_VK(vkCreatePipelineLayout)(device_, &info, nullptr, &layout);
        return owned(layout, SHADELAB_VK(vkDestroyPipelineLayout), cleanup);
    }

    // Every attribute and output is there, so that the compiler drops none of the code.
    VkPipeline createPipeline(const SpirvProgram& program, Cleanup& cleanup) const {
        constexpr std::uint32_t kAttributes = 16;
        constexpr std::uint32_t kOutputs = 8;
        const std::array stages = {createStage(VK_SHADER_STAGE_VERTEX_BIT, program.vertex, cleanup),
                                   createStage(VK_SHADER_STAGE_FRAGMENT_BIT, program.fragment, cleanup)};
        const VkVertexInputBindingDescription buffer{0, 16 * kAttributes};
        std::array<VkVertexInputAttributeDescription, kAttributes> attributes{};
        for (std::uint32_t location = 0; location < kAttributes; ++location) {
            attributes[location] = {location, 0, VK_FORMAT_R32G32B32A32_SFLOAT, 16 * location};
        }
        std::array<VkFormat, kOutputs> formats{};
        formats.fill(VK_FORMAT_R8G8B8A8_UNORM);
        std::array<VkPipelineColorBlendAttachmentState, kOutputs> outputs{};
        outputs.fill({.colorWriteMask = 0xF});
        const std::array dynamic = {VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR};

        const VkPipelineRenderingCreateInfo rendering{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
            .colorAttachmentCount = kOutputs,
            .pColorAttachmentFormats = formats.data()};
        const VkPipelineVertexInputStateCreateInfo input{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
            .vertexBindingDescriptionCount = 1,
            .pVertexBindingDescriptions = &buffer,
            .vertexAttributeDescriptionCount = kAttributes,
            .pVertexAttributeDescriptions = attributes.data()};
        const VkPipelineInputAssemblyStateCreateInfo assembly{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
            .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
        const VkPipelineViewportStateCreateInfo viewport{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
            .viewportCount = 1,
            .scissorCount = 1};
        const VkPipelineRasterizationStateCreateInfo raster{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO, .lineWidth = 1};
        const VkPipelineMultisampleStateCreateInfo samples{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
            .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
        const VkPipelineColorBlendStateCreateInfo blend{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
            .attachmentCount = kOutputs,
            .pAttachments = outputs.data()};
        const VkPipelineDynamicStateCreateInfo states{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
            .dynamicStateCount = static_cast<std::uint32_t>(dynamic.size()),
            .pDynamicStates = dynamic.data()};
        const VkGraphicsPipelineCreateInfo info{
            .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
            .pNext = &rendering,
            .flags = VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR |
                     VK_PIPELINE_CREATE_CAPTURE_INTERNAL_REPRESENTATIONS_BIT_KHR,
            .stageCount = static_cast<std::uint32_t>(stages.size()),
            .pStages = stages.data(),
            .pVertexInputState = &input,
            .pInputAssemblyState = &assembly,
            .pViewportState = &viewport,
            .pRasterizationState = &raster,
            .pMultisampleState = &samples,
            .pColorBlendState = &blend,
            .pDynamicState = &states,
            .layout = createLayout(program, cleanup)};
        VkPipeline pipeline = VK_NULL_HANDLE;
        SHADELAB_VK(vkCreateGraphicsPipelines)(device_, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline);
        return owned(pipeline, SHADELAB_VK(vkDestroyPipeline), cleanup);
    }

    /// Vulkan is asked once for how many there are, and then for them.
    template <typename Item, typename Ask, typename Subject>
    std::vector<Item> listed(VkStructureType type, Ask ask, const Subject& subject) const {
        std::uint32_t count = 0;
        ask(device_, &subject, &count, nullptr);
        std::vector<Item> items(count, {.sType = type});
        ask(device_, &subject, &count, items.data());
        return items;
    }

    [[nodiscard]] std::string assemblyOf(const VkPipelineExecutableInfoKHR& executable) const {
        using Form = VkPipelineExecutableInternalRepresentationKHR;
        const auto ask = SHADELAB_VK(vkGetPipelineExecutableInternalRepresentationsKHR);
        std::vector<Form> forms =
            listed<Form>(VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INTERNAL_REPRESENTATION_KHR, ask, executable);
        std::string text;
        if (Form* form =
                findBy(forms, "Assembly", [](const Form& one) { return std::string_view(one.name); })) {
            text.resize(form->dataSize);
            form->pData = text.data();
            auto count = static_cast<std::uint32_t>(forms.size());
            ask(device_, &executable, &count, forms.data());
        }
        return text;
    }

    [[nodiscard]] std::optional<CompilerReport> reportOf(VkPipeline pipeline) const {
        static const std::map<std::string_view, int CompilerReport::*> kStatistics = {
            {"Instructions", &CompilerReport::instructions},
            {"VGPRs", &CompilerReport::vectorRegisters},
            {"SGPRs", &CompilerReport::scalarRegisters},
            {"Subgroups per SIMD", &CompilerReport::wavesPerSimd},
            {"Inverse Throughput", &CompilerReport::inverseThroughput}};
        VkPipelineExecutableInfoKHR executable{.sType = VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INFO_KHR,
                                               .pipeline = pipeline};
        for (const auto& properties : listed<VkPipelineExecutablePropertiesKHR>(
                 VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_PROPERTIES_KHR,
                 SHADELAB_VK(vkGetPipelineExecutablePropertiesKHR),
                 VkPipelineInfoKHR{.sType = VK_STRUCTURE_TYPE_PIPELINE_INFO_KHR, .pipeline = pipeline})) {
            if (properties.stages == VK_SHADER_STAGE_FRAGMENT_BIT) {
                CompilerReport report;
                for (const auto& statistic : listed<VkPipelineExecutableStatisticKHR>(
                         VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_STATISTIC_KHR,
                         SHADELAB_VK(vkGetPipelineExecutableStatisticsKHR), executable)) {
                    if (const auto known = kStatistics.find(statistic.name); known != kStatistics.end()) {
                        report.*known->second = static_cast<int>(statistic.value.u64);
                    }
                }
                countInstructions(assemblyOf(executable), report);
                return report;
            }
            ++executable.executableIndex;
        }
        return std::nullopt;
    }

    PFN_vkGetInstanceProcAddr find_ = nullptr;
    VkInstance instance_ = nullptr;
    VkDevice device_ = nullptr;
};

#undef SHADELAB_VK

}  // namespace

std::unique_ptr<AmdCompiler> AmdCompiler::open(const std::string& family, std::string& whyNot) {
    // It stays loaded, as drivers expect.
    void* driver = dlopen("libvulkan_radeon.so", RTLD_NOW | RTLD_LOCAL);
    if (driver == nullptr || !hasSpirvCompiler()) {
        whyNot = "it needs Mesa's Vulkan driver for Radeon, and glslangValidator";
        return nullptr;
    }
    auto compiler = std::make_unique<RadvCompiler>();
    setenv("RADV_FORCE_FAMILY", family.c_str(), 1);
    const bool hasStarted = compiler->start(driver, family);
    unsetenv("RADV_FORCE_FAMILY");
    if (!hasStarted) {
        whyNot = "this version of Mesa makes no device for RADV_FORCE_FAMILY=" + family;
        return nullptr;
    }
    return compiler;
}

}  // namespace shadelab

#else

std::unique_ptr<shadelab::AmdCompiler> shadelab::AmdCompiler::open(const std::string& /*family*/,
                                                                   std::string& whyNot) {
    whyNot = "it runs only on Linux, in a build that had Vulkan's headers";
    return nullptr;
}

#endif
