#pragma once

#include "export/web/page_store.hpp"

namespace shadelab {

/// Every page has this line, which tells it from a user's own file.
constexpr std::string_view kPageSignature = R"(<meta name="generator" content="shadelab">)";

/// A script of web/, after all that it imports. The result imports and exports nothing.
std::string bundledScript(const std::string& path);

/// One HTML file with the body and the script of web/NAME/page.html and page.js, all that the script imports,
/// and the data.
std::string pageText(std::string_view name, const Json& settings, const PageStore& store);

}  // namespace shadelab
