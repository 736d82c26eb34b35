#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <string>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/temporary_folder.hpp"

namespace shadelab::test {

class ScratchFolder : public TemporaryFolder {
public:
    std::filesystem::path write(std::string_view name, std::string_view bytes) const {
        std::filesystem::path file = path() / pathFromUtf8(name);
        std::filesystem::create_directories(file.parent_path());
        std::ofstream(file, std::ios::binary) << bytes;
        return file;
    }
};

inline testing::AssertionResult contains(std::string_view text, std::string_view part) {
    if (text.find(part) != std::string_view::npos) {
        return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << '"' << part << "\" is not in: " << text;
}

/// The message of the InputError that `action` throws.
template <typename Action>
std::string refusalOf(const Action& action) {
    try {
        action();
    } catch (const InputError& error) {
        return error.what();
    }
    return "(nothing was refused)";
}

}  // namespace shadelab::test
