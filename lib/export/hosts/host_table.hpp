#pragma once

#include <span>

#include "io/files.hpp"
#include "scene/frame.hpp"
#include "technique/technique.hpp"

// The programs that a technique can be written for. Every failure is an InputError.
namespace shadelab {

struct HostAbilities {
    std::optional<std::size_t> passes;  ///< The most that a frame may have, if there is a limit.
    bool sizes = true;                  ///< A pass may have a size of its own.
    bool formats = true;                ///< And a format.
    bool depthTest = true;
    std::optional<int> history;  ///< The most earlier frames of a buffer that can be read.
    bool meshes = true;          ///< And vertex shaders.
    bool alpha = true;           ///< The picture has one.
    bool cascades = true;        ///< glslViewer's pyramids and floods.
    bool movedWork = true;       ///< The passes that stage=auto adds.
    bool presets = false;        ///< It runs RetroArch's presets, and then nothing else.
};

/// What is to be written, and where.
struct HostExport {
    const Frame& frame;
    Size size;
    const Technique& technique;
    std::filesystem::path folder;
    FileSink sink;
};

struct ExportHost {
    std::string name;
    std::string help;
    HostAbilities can;
    /// The name of the written file that the lab can open again.
    std::string (*fileFor)(const Technique& technique, const ShaderNode& node) = nullptr;
    /// Returns a few lines that tell the user what to do with the files.
    std::string (*write)(const HostExport& job) = nullptr;
    /// The technique as the lab reads it back from the written files. Null if the host runs the lab's passes.
    Technique (*readBack)(const Technique& technique, const ShaderNode& node) = nullptr;
    /// Whether the effect was written for this host. Null if none ever is.
    bool (*isHomeOf)(const Effect& effect) = nullptr;
    /// For TuneOptions::promiseOf. Null if the host gains as the lab does.
    double (*promiseOf)(const Technique& from, const Technique& to) = nullptr;
};

std::span<const ExportHost> exportHosts();
const ExportHost& findExportHost(std::string_view name);

/// The host that a technique's code came from, or null.
const ExportHost* homeOf(const Technique& technique, const ShaderNode& node);

/// The same, if the code is of use in no other program, as a preset is.
const ExportHost* requiredHostOf(const Technique& technique, const ShaderNode& node);

/// Throws, with the reason, if the host cannot run the technique.
void checkHostRuns(const ExportHost& host, const Technique& technique, const ShaderNode& node);

/// Checks that, writes the files, and returns a few lines that tell the user what to do with them.
std::string exportForHost(const ExportHost& host, const HostExport& job);

// Each row is in its host's file.
ExportHost shadertoyExportHost();
ExportHost glslViewerExportHost();
ExportHost retroArchExportHost();
ExportHost webglExportHost();

}  // namespace shadelab
