#!/usr/bin/env python3
"""Times shadelab's phong against glmark2's, on glmark2's own models at the same size and coverage.

Installs glmark2 if it is missing. Exits with 1 if shadelab is the slower.
"""

import argparse
import contextlib
import json
import math
import os
import re
import statistics
import struct
import subprocess
import sys
import tempfile
import time
from pathlib import Path

WIDTH, HEIGHT = 800, 600
DEGREES_PER_SECOND = 36
SECONDS = 2  # The stretch of animation that `shadelab bench` cycles through.
MODEL_FILES = {"cat": "cat.3ds", "horse": "horse.3ds", "bunny": "bunny.obj"}


def read_3ds(data):
    """The vertices and triangles of a 3DS file that holds one mesh."""
    containers, named_object, vertex_list, face_list = (0x4D4D, 0x3D3D, 0x4100), 0x4000, 0x4110, 0x4120
    lists, at = {}, 0
    while at < len(data):
        chunk, length = struct.unpack_from("<HI", data, at)
        if chunk in (vertex_list, face_list):
            (count,) = struct.unpack_from("<H", data, at + 6)
            item = struct.Struct("<3f" if chunk == vertex_list else "<3H2x")
            lists[chunk] = [item.unpack_from(data, at + 8 + item.size * index) for index in range(count)]
        if chunk == named_object:
            at = data.index(0, at + 6) + 1
        else:
            at += 6 if chunk in containers else length
    return lists[vertex_list], lists[face_list]


def read_obj(text):
    rows = [line.split() for line in text.splitlines() if line.strip()]
    vertices = [tuple(map(float, row[1:4])) for row in rows if row[0] == "v"]
    return vertices, [[int(corner.split("/")[0]) - 1 for corner in row[1:]] for row in rows if row[0] == "f"]


def write_scene(model, folder):
    """The model framed, lit and spun as glmark2's shading scene does it."""
    vertices, faces = read_3ds(model.read_bytes()) if model.suffix == ".3ds" else read_obj(model.read_text())
    lines = [f"v {x} {y} {z}" for x, y, z in vertices] + [f"f {a + 1} {b + 1} {c + 1}" for a, b, c in faces]
    (folder / "model.obj").write_text("\n".join(lines) + "\n")
    low, high = [min(axis) for axis in zip(*vertices)], [max(axis) for axis in zip(*vertices)]
    x, y, z = [(least + most) / 2 for least, most in zip(low, high)]
    radius = math.dist(low, high) / 2
    eye = z + radius + 2
    scene = {
        "encoding": "linear",
        "camera": {"position": [x, y, eye], "target": [x, y, z],
                   "fov_y": math.degrees(2 * math.atan(radius / (radius + 2)))},
        "materials": {"blue": {"diffuse": [0, 0, 1], "specular": [1, 1, 1], "ambient": [0.2] * 3,
                               "shininess": 100, "double_sided": False}},
        "nodes": [{"mesh": {"file": "model.obj"}, "material": "blue", "spin": {"speed": DEGREES_PER_SECOND}},
                  {"translation": [x, y + 1, eye], "light": {"color": [0.8] * 3, "ambient": [0.1] * 3}}],
    }
    (folder / "scene.json").write_text(json.dumps(scene))
    return folder / "scene.json"


@contextlib.contextmanager
def virtual_display(folder):
    """An environment whose X server keeps its screen in a file of `folder`."""
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", f"{WIDTH}x{HEIGHT}x24", "-nocursor", "-fbdir", folder]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            yield {**os.environ, "DISPLAY": ":" + server.stdout.readline().strip()}
        finally:
            server.terminate()


def glmark2_command(model):
    return ["glmark2", "--size", f"{WIDTH}x{HEIGHT}", "-b", f"shading:shading=phong:model={model}:duration={SECONDS}"]


def glmark2_ms(model, display):
    """Off screen, so that copying to the window is not counted against it."""
    command = glmark2_command(model) + ["--off-screen", "--frame-end", "finish"]
    return float(re.search(r"FrameTime: ([\d.]+)", subprocess.check_output(command, env=display, text=True))[1])


def glmark2_coverage(model, display, folder):
    """The mean number of pixels that are not black, over screenshots of one run."""
    screens = []
    with subprocess.Popen(glmark2_command(model), env=display, stdout=subprocess.DEVNULL) as run:
        while run.poll() is None:
            screens.append((folder / "Xvfb_screen0").read_bytes()[-4 * WIDTH * HEIGHT:])
            time.sleep(0.1)
    counts = [WIDTH * HEIGHT - screen[::4].count(0) for screen in screens]
    return statistics.mean(count for count in counts if count > 0)


def shadelab_json(program, command, scene, *flags):
    line = [program, command, scene, "-t", "phong", "--size", f"{WIDTH}x{HEIGHT}", "--json", *flags]
    return json.loads(subprocess.check_output(line))


def shadelab_coverage(program, scene):
    times = [str(SECONDS * (step + 0.5) / 4) for step in range(4)]
    frames = [shadelab_json(program, "render", scene, "--time", at, "-o", scene.with_suffix(".png")) for at in times]
    return statistics.mean(frame["covered_pixels"] for frame in frames)


def shadelab_ms(program, scene):
    run = shadelab_json(program, "bench", scene, "--budget", str(SECONDS), "--precision", "0")
    return run["results"][0]["median_ms"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default="build/bin/shadelab")
    parser.add_argument("--models", type=Path, default="/usr/share/glmark2/models", help="glmark2's folder")
    parser.add_argument("--model", choices=MODEL_FILES, default="cat")
    parser.add_argument("--pairs", type=int, default=5, help="how many runs of each, in turn")
    given = parser.parse_args()
    subprocess.run(["sh", "-ec", '. "$root/scripts/lib/common.sh"; need glmark2'], check=True,
                   env={**os.environ, "root": str(Path(__file__).resolve().parents[2])})
    with tempfile.TemporaryDirectory() as name, virtual_display(name) as display:
        scene = write_scene(given.models / MODEL_FILES[given.model], Path(name))
        print(f"covered pixels: shadelab {shadelab_coverage(given.program, scene):.0f}, "
              f"glmark2 {glmark2_coverage(given.model, display, Path(name)):.0f}")
        ratios = []
        for _ in range(given.pairs):
            ours, theirs = shadelab_ms(given.program, scene), glmark2_ms(given.model, display)
            ratios.append(ours / theirs)
            print(f"shadelab {ours:.2f} ms, glmark2 {theirs:.2f} ms")
    print(f"shadelab takes {statistics.median(ratios):.2f} of glmark2's time ({min(ratios):.2f} to {max(ratios):.2f})")
    return int(statistics.median(ratios) > 1)


if __name__ == "__main__":
    sys.exit(main())
