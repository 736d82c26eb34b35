#pragma once

#include <filesystem>
#include <functional>
#include <span>

#include "language/source.hpp"

namespace shadelab {

struct IncludedFile {
    std::string name;      ///< As messages show it: a path on disk, or one in glsl/.
    std::string identity;  ///< The same however the file was reached.
    bool isOnDisk = true;
};

/// What `#include target` means in the file at the end of `open`: a file beside it, or else one of the
/// library. Throws InputError if there is none, or if includes nest too deeply.
IncludedFile findInclude(std::string_view target, std::span<const IncludedFile> open);
IncludedFile fileOnDisk(const std::filesystem::path& path);

/// Gathers a user's lines, putting each included file in place of its #include, once.
class IncludeExpander {
public:
    /// Gives the text to put in place of a file of glsl/, by its path from the project's root.
    using Library = std::function<std::string(const std::string& path)>;

    explicit IncludeExpander(Library library) : library_(std::move(library)) {}

    /// Adds lines of the file at `path`, the first of which has the given number.
    void add(std::string_view text, const std::filesystem::path& path, int firstLine = 1);

    UserSource source;
    std::vector<std::filesystem::path> files;  ///< Those on disk that were added.

private:
    using File = IncludedFile;

    void expand(std::string_view text, const File& file, int firstLine);
    void include(std::string_view target, const File& from, int line);

    Library library_;
    std::vector<File> open_;
    std::vector<std::string> done_;
};

}  // namespace shadelab
