#pragma once

#include <fmt/core.h>

#include <map>

#include "tests/io/model_support.hpp"

namespace shadelab::test {

inline const Points kGltfCorners{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}};

/// One triangle, to be changed piece by piece. Accessor 0 has the positions; new ones count from 1.
class Gltf : public ModelTest {
protected:
    Gltf() {
        addAccessor(packed<float>({0, 0, 0, 1, 0, 0, 0, 1, 0}),
                    R"("componentType":5126,"type":"VEC3","count":3)");
    }

    std::size_t addView(const std::string& bytes, const std::string& more = "") {
        views_.push_back(fmt::format(R"({{"buffer":0,"byteOffset":{},"byteLength":{}{}}})", data_.size(),
                                     bytes.size(), more));
        data_ += bytes + std::string((4 - bytes.size() % 4) % 4, '\0');
        return views_.size() - 1;
    }

    void addAccessor(const std::string& bytes, const std::string& description) {
        accessors_.push_back(fmt::format(R"({{"bufferView":{},{}}})", addView(bytes), description));
    }

    void setPrimitive(const std::string& members) {
        top_["meshes"] = R"([{"primitives":[{)" + members + "}]}]";
    }

    void setMaterial(const std::string& members) {
        folder_.write("a b.png", plainPng({0, 128, 0}));
        setPrimitive(R"("attributes":{"POSITION":0},"material":0)");
        top_["materials"] = "[{" + members + "}]";
        top_.try_emplace("textures", R"([{"source":0}])");
        top_.try_emplace("images", R"([{"uri":"a%20b.png"}])");
    }

    std::string json(const std::string& uri = R"("uri":"d%C3%A9%20ta.bin",)") {
        folder_.write("d\xC3\xA9 ta.bin", data_);
        std::string text =
            fmt::format(R"({{"buffers":[{{{}"byteLength":{}}}],"bufferViews":[{}],"accessors":[{}])", uri,
                        data_.size(), join(views_, ","), join(accessors_, ","));
        for (const auto& [key, value] : top_) {
            text += fmt::format(",\n\"{}\": {}", key, value);
        }
        return text + "}";
    }

    std::string glb() {
        std::string text = json("");
        text.resize((text.size() + 3) / 4 * 4, ' ');
        const auto word = [](std::size_t value) { return packed({static_cast<std::uint32_t>(value)}); };
        return "glTF" + word(2) + word(28 + text.size() + data_.size()) + word(text.size()) + "JSON" + text +
               word(data_.size()) + "BIN" + '\0' + data_;
    }

    Node root() { return load("m.gltf", json()); }
    Part part() { return partsOf(root()).at(0); }

    std::string data_;
    std::vector<std::string> views_;
    std::vector<std::string> accessors_;
    std::map<std::string, std::string> top_{
        {"asset", R"({"version":"2.0"})"},
        {"nodes", R"([{"mesh":0}])"},
        {"meshes", R"([{"primitives":[{"attributes":{"POSITION":0}}]}])"}};
};

}  // namespace shadelab::test
