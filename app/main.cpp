#include <cstdio>
#include <new>

#include "app/command_line.hpp"
#include "app/platform.hpp"
#include "core/error.hpp"
#include "core/text.hpp"

namespace {

using shadelab::app::ExitCode;

int fail(ExitCode code, const char* message) {
    std::fprintf(stderr, "shadelab: error: %s\n", shadelab::printable(message).c_str());
    return static_cast<int>(code);
}

}  // namespace

int main(int argc, char** argv) {
    try {
        const shadelab::app::ProcessSetup setup;
        const ExitCode code = shadelab::app::runCommandLine(shadelab::app::utf8Arguments(argc, argv));
        if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
            return fail(ExitCode::BadInput, "cannot write the results to standard output");
        }
        return static_cast<int>(code);
    } catch (const shadelab::DeviceError& error) {
        return fail(ExitCode::NoOpenGl, error.what());
    } catch (const std::bad_alloc&) {
        return fail(ExitCode::BadInput, "out of memory; try a smaller model or size");
    } catch (const std::exception& error) {
        return fail(ExitCode::BadInput, error.what());
    }
}
