#include "estimate/gpu.hpp"

#include <fmt/core.h>

#include "core/embedded.hpp"
#include "core/path.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"
#include "io/files.hpp"
#include "io/json_tree.hpp"
#include "language/scalar/operations.hpp"

namespace shadelab {
namespace {

struct TraitRow {
    std::string_view name;
    bool GpuTraits::*member;
};

constexpr TraitRow kTraitRows[] = {{"packs_quads", &GpuTraits::packsQuads},
                                   {"skips_branches", &GpuTraits::skipsBranches},
                                   {"hoists_uniforms", &GpuTraits::hoistsUniforms},
                                   {"scalar_unit", &GpuTraits::hasScalarUnit},
                                   {"removes_hidden_surfaces", &GpuTraits::removesHidden},
                                   {"glsl_es", &GpuTraits::runsGlslEs}};

constexpr std::string_view kGpuFileAdvice = "shadelab calibrate writes a GPU's file to start from";

/// The value of {"value": ..., "source": ...}.
JsonField sourcedValue(const JsonField& object, std::string_view key, Gpu& gpu) {
    const JsonField entry = object.require(key, kGpuFileAdvice);
    entry.allowKeys({"value", "source"});
    const JsonField source = entry.require("source", kGpuFileAdvice);
    if (!gpu.sources.contains(source.text())) {
        source.refuse(fmt::format("\"{}\" is not among the sources", source.text()));
    }
    gpu.sourceOf[std::string(key)] = source.text();
    return entry.require("value", kGpuFileAdvice);
}

Size waveShapeOf(const JsonField& field) {
    const std::vector<double> sides = field.numbers(2, {2, 32});
    const Size wave{static_cast<int>(sides[0]), static_cast<int>(sides[1])};
    if (wave.width != sides[0] || wave.height != sides[1] || !std::has_single_bit(wave.area()) ||
        wave.area() > scalar::kLanes) {
        field.refuse(fmt::format("needs two powers of two, and at most {} pixels", scalar::kLanes));
    }
    return wave;
}

std::shared_ptr<const Gpu> parseGpu(std::string_view text, const std::string& file) {
    const JsonTree tree = parseJsonTree(text, file);
    const JsonField root(tree, file);
    root.requireFirstVersion(kGpuFileAdvice);
    const JsonField prices = root.require("picoseconds", kGpuFileAdvice);
    root.allowKeys(
        {"version", "name", "basis", "validation", "radv_family", "sources", "traits", "picoseconds"});
    Gpu gpu{{root.require("name", kGpuFileAdvice).text(), root.require("basis", kGpuFileAdvice).text(),
             root.require("validation", kGpuFileAdvice).text()}};
    if (const std::optional<JsonField> family = root.find("radv_family")) {
        gpu.radvFamily = family->text();
    }
    for (const JsonField& source : root.require("sources", kGpuFileAdvice).members()) {
        gpu.sources[source.key()] = source.text();
    }
    const JsonField traits = root.require("traits", kGpuFileAdvice);
    traits.allowKeys(namesOfRows(kTraitRows, {"wave", "overlap"}));
    gpu.traits.wave = waveShapeOf(sourcedValue(traits, "wave", gpu));
    gpu.overlap = sourcedValue(traits, "overlap", gpu).number({0, 1});
    for (const TraitRow& row : kTraitRows) {
        gpu.traits.*row.member = sourcedValue(traits, row.name, gpu).boolean();
    }
    prices.allowKeys(namesOfRows(kWorkRows));
    for (std::size_t kind = 0; kind < kKindsOfWork; ++kind) {
        gpu.picoseconds.values[kind] = sourcedValue(prices, kWorkRows[kind].name, gpu).number({0, 1e12});
    }
    if (gpu.picoseconds[Work::Pixel] + gpu.picoseconds[Work::Pass] == 0) {
        prices.refuse("makes both a pixel and a pass free, so a frame could take no time");
    }
    return std::make_shared<const Gpu>(std::move(gpu));
}

}  // namespace

const std::vector<std::shared_ptr<const Gpu>>& builtInGpus() {
    static const std::vector<std::shared_ptr<const Gpu>> gpus = [] {
        std::vector<std::shared_ptr<const Gpu>> found;
        for (const EmbeddedFile& file : embeddedFiles()) {
            if (file.name.starts_with("data/gpus/")) {
                found.push_back(parseGpu(file.content, std::string(file.name)));
            }
        }
        return found;
    }();
    return gpus;
}

std::shared_ptr<const Gpu> loadGpu(const std::string& name) {
    if (lowerAscii(name).ends_with(".json")) {
        return parseGpu(readText(pathFromUtf8(name)), name);
    }
    const auto nameOf = [](const std::shared_ptr<const Gpu>& gpu) { return gpu->about.name; };
    if (const auto* found = findBy(builtInGpus(), name, nameOf)) {
        return *found;
    }
    throw InputError(fmt::format("unknown GPU \"{}\" (your own is a path that ends in .json){}", name,
                                 suggest(name, mapped(builtInGpus(), nameOf))));
}

std::string gpuFileText(const Gpu& gpu) {
    using Kind = JsonTree::Kind;
    const auto text = [](const std::string& value) { return JsonTree{Kind::Text, 0, value}; };
    const auto number = [](double value) {
        return JsonTree{Kind::Number, *parseNumber(fmt::format("{:.3g}", value))};
    };
    const auto addSourced = [&](JsonTree& object, std::string_view key, JsonTree value) {
        const auto source = gpu.sourceOf.find(std::string(key));
        JsonTree entry{Kind::Object};
        entry.add("value", std::move(value));
        entry.add("source", text(source != gpu.sourceOf.end() ? source->second : gpu.sources.begin()->first));
        object.add(key, std::move(entry));
    };
    JsonTree sources{Kind::Object};
    for (const auto& [key, meaning] : gpu.sources) {
        sources.add(key, text(meaning));
    }
    JsonTree traits{Kind::Object};
    addSourced(traits, "wave",
               {Kind::List, 0, "", {number(gpu.traits.wave.width), number(gpu.traits.wave.height)}});
    for (const TraitRow& row : kTraitRows) {
        addSourced(traits, row.name, {Kind::Boolean, gpu.traits.*row.member ? 1.0 : 0.0});
    }
    addSourced(traits, "overlap", number(gpu.overlap));
    JsonTree prices{Kind::Object};
    for (std::size_t kind = 0; kind < kKindsOfWork; ++kind) {
        addSourced(prices, kWorkRows[kind].name, number(gpu.picoseconds.values[kind]));
    }
    JsonTree root{Kind::Object};
    root.add("version", number(1));
    root.add("name", text(gpu.about.name));
    root.add("basis", text(gpu.about.basis));
    root.add("validation", text(gpu.about.validation));
    root.add("sources", std::move(sources));
    root.add("traits", std::move(traits));
    root.add("picoseconds", std::move(prices));
    return formatJsonTree(root);
}

}  // namespace shadelab
