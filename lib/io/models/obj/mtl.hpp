#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>
#include <string_view>

#include "io/models/model_context.hpp"
#include "scene/material.hpp"

namespace shadelab {

/// The materials of an OBJ file's libraries. Textures are read only for those that are asked for.
class MaterialLibraries {
public:
    explicit MaterialLibraries(ModelContext& context) : context_(context) {}

    /// `names` is all that follows `mtllib`: one or more files, whose names may hold spaces.
    void open(std::string_view names);
    /// Null, with a warning, when no library has it.
    std::shared_ptr<Material> find(const std::string& name);

private:
    struct Definition;

    bool openOne(std::string_view name);

    ModelContext& context_;
    std::set<std::filesystem::path> opened_;
    std::map<std::string, std::shared_ptr<const Definition>> definitions_;
};

}  // namespace shadelab
