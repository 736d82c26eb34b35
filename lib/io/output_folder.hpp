#pragma once

#include <map>

#include "io/files.hpp"

namespace shadelab {

/// A folder of files whose names the lab chooses. A hidden list in it holds a checksum of each, so that a
/// file which the lab did not write, or which has been changed since, is never replaced. Throws InputError.
class OutputFolder {
public:
    /// Whether the lab wrote a file, for a folder from a release that kept no list.
    using Recogniser = std::function<bool(const std::filesystem::path& file)>;

    /// Each `kind` of output has its own list.
    OutputFolder(std::filesystem::path folder, std::string_view kind, const Recogniser& isFromRelease);

    /// Refuses now, before long work, a file within the folder that could not be replaced.
    void check(const std::filesystem::path& file) const;
    /// Checks a file and keeps it for write(), so that a refusal leaves the folder as it was.
    void add(const std::filesystem::path& file, std::string_view content);
    /// Calls add(), and so refers to this object.
    FileSink sink();
    void write();

private:
    [[nodiscard]] std::string nameOf(const std::filesystem::path& file) const;
    void writeList() const;

    std::filesystem::path folder_;
    std::filesystem::path list_;
    std::multimap<std::string, std::string> checksums_;  ///< By name.
    std::map<std::filesystem::path, std::string> pending_;
};

/// Whether there is a file at this path that holds `text` near its start.
bool opensWith(const std::filesystem::path& file, std::string_view text);

}  // namespace shadelab
