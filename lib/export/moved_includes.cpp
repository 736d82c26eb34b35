#include "export/moved_includes.hpp"

#include "core/path.hpp"
#include "core/text.hpp"
#include "io/files.hpp"
#include "language/glsl_text.hpp"
#include "language/text_edits.hpp"

namespace shadelab {

std::string withIncludesFrom(const std::filesystem::path& folder, const CodeText& code) {
    const std::vector<glsl::Token> tokens = glsl::tokenize(code.text);
    glsl::TextEdits edits(code.text);
    for (std::size_t at = 2; at < tokens.size(); ++at) {
        const std::string_view open = tokens[at].text;
        if (tokens[at - 2].text != "#" || tokens[at - 1].text != "include" || (open != "\"" && open != "<")) {
            continue;
        }
        const auto start = static_cast<std::size_t>(open.data() - code.text.data());
        const std::size_t end = code.text.find_first_of("\">\n", start + 1);
        std::string name = code.text.substr(start + 1, end - start - 1);
        std::ranges::replace(name, '\\', '/');
        const std::filesystem::path file = code.file.parent_path() / pathFromUtf8(name);
        if (std::error_code ignored; end != std::string::npos && code.text[end] != '\n' &&
                                     std::filesystem::is_regular_file(file, ignored)) {
            edits.replace(
                std::string_view(code.text).substr(start, end + 1 - start),
                '"' + toUtf8(std::filesystem::proximate(absolutePath(file), absolutePath(folder), ignored)) +
                    '"');
        }
    }
    return edits.result();
}

}  // namespace shadelab
