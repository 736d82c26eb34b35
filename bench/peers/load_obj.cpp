// Times `shadelab render` on a large OBJ file, from the file to a PNG, against the time that tinyobjloader
// alone takes to parse it.
//
//   shadelab-load-obj [TRIANGLES [ROUNDS]]
#include <fmt/core.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <numbers>
#include <stdexcept>

#define TINYOBJLOADER_IMPLEMENTATION
#include <tiny_obj_loader.h>

namespace {

constexpr double kMostTimeRatio = 2.5;
constexpr double kMostBytesPerTriangle = 500;

struct Cost {
    double seconds = 0;
    double megabytes = 0;
};

/// A rippled torus. A scan has positions only; a modeller's export also has UVs and normals.
void writeTorus(const std::filesystem::path& path, int side, bool exported) {
    std::ofstream file(path);
    const double step = 2 * std::numbers::pi / side;
    for (int i = 0; i < side * side; ++i) {
        const int row = i / side;
        const double u = step * (i % side);
        const double v = step * row;
        const double tube = 0.4 + 0.02 * std::sin(24 * u) * std::sin(12 * v);
        const double ring = 1 + tube * std::cos(v);
        file << fmt::format("v {:.6f} {:.6f} {:.6f}\n", ring * std::cos(u), ring * std::sin(u),
                            tube * std::sin(v));
        if (exported) {
            file << fmt::format("vt {:.6f} {:.6f}\nvn {:.4f} {:.4f} {:.4f}\n", u, v,
                                std::cos(v) * std::cos(u), std::cos(v) * std::sin(u), std::sin(v));
        }
    }
    const auto corner = [&](int x, int y) {
        const int index = y % side * side + x % side + 1;
        return exported ? fmt::format("{0}/{0}/{0}", index) : std::to_string(index);
    };
    for (int y = 0; y < side; ++y) {
        for (int x = 0; x < side; ++x) {
            file << fmt::format("f {0} {1} {2}\nf {0} {2} {3}\n", corner(x, y), corner(x + 1, y),
                                corner(x + 1, y + 1), corner(x, y + 1));
        }
    }
    if (!file.flush()) {
        throw std::runtime_error("cannot write " + path.string());
    }
}

/// In a process of its own, so that its peak of memory is its own. `action` returns whether it worked.
template <typename Action>
Cost costOf(const Action& action) {
    const auto start = std::chrono::steady_clock::now();
    const pid_t child = fork();
    if (child == 0) {
        _exit(action() ? 0 : 1);
    }
    int status = 0;
    rusage usage{};
    if (child < 0 || wait4(child, &status, 0, &usage) != child || status != 0) {
        throw std::runtime_error("a measured process failed");
    }
#ifdef __APPLE__
    constexpr double kBytesPerUnit = 1;
#else
    constexpr double kBytesPerUnit = 1024;
#endif
    return {std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(),
            static_cast<double>(usage.ru_maxrss) * kBytesPerUnit / 1e6};
}

Cost medianOf(std::vector<Cost> costs) {
    std::sort(costs.begin(), costs.end(), [](const Cost& a, const Cost& b) { return a.seconds < b.seconds; });
    return costs[costs.size() / 2];
}

/// Returns whether the targets were met.
bool compare(const std::filesystem::path& folder, int side, int rounds, bool exported) {
    const std::filesystem::path model = folder / "torus.obj";
    const std::filesystem::path picture = folder / "torus.png";
    writeTorus(model, side, exported);
    std::vector<Cost> parses;
    std::vector<Cost> renders;
    for (int round = 0; round < rounds; ++round) {
        parses.push_back(costOf([&] { return tinyobj::ObjReader().ParseFromFile(model.string()); }));
        renders.push_back(costOf([&] {
            return execl(SHADELAB_PROGRAM, "shadelab", "render", model.c_str(), "-o", picture.c_str(),
                         nullptr) == 0;
        }));
    }
    const Cost parse = medianOf(parses);
    const Cost render = medianOf(renders);
    const double triangles = 2.0 * side * side;
    const double ratio = render.seconds / parse.seconds;
    fmt::print(
        "{:<8} {:>9.0f} triangles, {:4} MB file | tinyobjloader {:5.2f} s {:4.0f} MB | shadelab {:5.2f} s "
        "{:4.0f} MB | {:.2f}x\n",
        exported ? "v vt vn" : "v", triangles, std::filesystem::file_size(model) / 1'000'000, parse.seconds,
        parse.megabytes, render.seconds, render.megabytes, ratio);
    std::fflush(stdout);
    return ratio <= kMostTimeRatio && render.megabytes * 1e6 < kMostBytesPerTriangle * triangles;
}

}  // namespace

int main(int argc, char** argv) {
    std::error_code ignored;
    const std::filesystem::path folder =
        std::filesystem::temp_directory_path(ignored) / ("shadelab-load-" + std::to_string(getpid()));
    int exitCode = 0;
    try {
        const int triangles = std::clamp(argc > 1 ? std::stoi(argv[1]) : 1'000'000, 1'000'000, 49'000'000);
        const int rounds = std::max(argc > 2 ? std::stoi(argv[2]) : 3, 1);
        const int side = static_cast<int>(std::ceil(std::sqrt(triangles / 2.0)));
        std::filesystem::create_directory(folder);
        for (const bool exported : {false, true}) {
            exitCode = compare(folder, side, rounds, exported) ? exitCode : 1;
        }
        std::puts(exitCode == 0 ? "within 2.5x, and 500 MB a million triangles" : "a target was missed");
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\nusage: shadelab-load-obj [TRIANGLES [ROUNDS]]\n", error.what());
        exitCode = 2;
    }
    std::filesystem::remove_all(folder, ignored);
    return exitCode;
}
