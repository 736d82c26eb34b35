#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "core/image.hpp"

namespace shadelab {

/// What every format's reader needs: the file's name for messages, and the files that it refers to.
class ModelContext {
public:
    using Decoder = std::function<Image(std::string_view bytes, const std::string& name)>;

    explicit ModelContext(const std::filesystem::path& path);

    [[nodiscard]] std::filesystem::path folder() const { return files_.front().parent_path(); }
    /// The model and every file read for it.
    [[nodiscard]] const std::vector<std::filesystem::path>& files() const { return files_; }

    [[noreturn]] void refuse(std::string_view cause) const;
    [[noreturn]] void refuseAt(std::size_t line, std::string_view cause) const;
    void checkTriangleCount(std::uint64_t triangles) const;
    /// Each message is given once, and a flood is cut short.
    void warn(const std::string& message);

    std::string read(const std::filesystem::path& path);

    /// The image that `reference` names, decoded once for each `use`. Null, with a warning, if it is missing
    /// or of a format that we do not read.
    std::shared_ptr<const Image> texture(std::string_view reference, const std::filesystem::path& folder,
                                         const Decoder& decode, std::string_view use = "");
    /// The same for an image inside the model.
    std::shared_ptr<const Image> decodeTexture(std::string_view bytes, const std::string& name,
                                               const Decoder& decode);

private:
    std::string name_;
    std::vector<std::filesystem::path> files_;
    std::set<std::string> warnings_;
    std::map<std::pair<std::filesystem::path, std::string>, std::shared_ptr<const Image>> textures_;
};

/// findReferencedFile, but never on another machine.
std::optional<std::filesystem::path> findLocalFile(std::string_view reference,
                                                   const std::filesystem::path& folder);

/// A piece of a file in quotation marks, cut to a length that suits a message.
std::string excerpt(std::string_view text);

}  // namespace shadelab
