#pragma once

#include <filesystem>

#include "language/source.hpp"

namespace shadelab {

/// readText, within the smaller limit for shaders.
std::string readShaderText(const std::filesystem::path& path);

/// Gathers a user's lines, putting each included file in place of its #include, once.
class IncludeExpander {
public:
    /// Adds lines of the file at `path`, the first of which has the given number.
    void add(std::string_view text, const std::filesystem::path& path, int firstLine = 1);

    UserSource source;
    std::vector<std::filesystem::path> files;  ///< Those on disk that were added.

private:
    struct File {
        std::string name;      ///< As messages show it.
        std::string identity;  ///< The same however the file was reached.
        bool inLibrary = false;
    };

    void expand(std::string_view text, const File& file, int firstLine);
    void include(std::string_view target, const File& from, int line);

    std::vector<File> open_;
    std::vector<std::string> done_;
};

}  // namespace shadelab
