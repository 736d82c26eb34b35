#include "export/web/page_text.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <set>

#include "core/embedded.hpp"
#include "core/text.hpp"

namespace shadelab {
namespace {

// A browser imports no module from a file on the disk, so each is put before the first that imports it. They
// then share one scope. An import must be one line, with the path in double quotes.
std::string withImports(const std::filesystem::path& module, std::set<std::string>& included) {
    constexpr std::string_view kExport = "export ";
    const std::string name = module.lexically_normal().generic_string();
    if (!included.insert(name).second) {
        return "";
    }
    std::string imported;
    std::string own = fmt::format("// ---- {}\n", name);
    for (const std::string_view line : split(embeddedFile(name).value(), '\n')) {
        if (line.starts_with("import ")) {
            imported += withImports(module.parent_path() / split(line, '"').at(1), included);
        } else {
            own.append(line.starts_with(kExport) ? line.substr(kExport.size()) : line).push_back('\n');
        }
    }
    return imported + own;
}

}  // namespace

std::string bundledScript(const std::string& path) {
    std::set<std::string> included;
    return withImports(path, included);
}

std::string pageText(std::string_view name, const Json& settings, const PageStore& store) {
    return fmt::format(R"(<!doctype html>
<html lang="en">
<meta charset="utf-8">
{}
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>shadelab</title>
<style>
{}{}</style>
{}<script type="module">
{}</script>
<script type="application/json" id="settings">{}</script>
<script type="application/json" id="store">{}</script>
</html>
)",
                       kPageSignature, *embeddedFile("data/report/page.css"), *embeddedFile("web/page.css"),
                       embeddedFile(fmt::format("web/{}/page.html", name)).value(),
                       bundledScript(fmt::format("web/{}/page.js", name)), jsonForScript(settings),
                       store.text());
}

}  // namespace shadelab
