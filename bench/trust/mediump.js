// What precision=mediump costs in error and how much it declares. The browser must have real half floats, which
// SwiftShader has not. Chromium gets them from llvmpipe's OpenGL ES:
//
//     SHADELAB_ANGLE=gles-egl xvfb-run node bench/trust/mediump.js SCENE[:TECHNIQUE]...
import assert from "node:assert/strict";
import {existsSync} from "node:fs";
import path from "node:path";
import {difference, launchBrowser, saveCanvas, shadelab, visit} from "../../tests/web/support.js";

function mediumpBits() {
    const gl = document.createElement("canvas").getContext("webgl2");
    return gl?.getShaderPrecisionFormat(gl.FRAGMENT_SHADER, gl.MEDIUM_FLOAT)?.precision;
}

const browser = await launchBrowser();
try {
    for (const argument of process.argv.slice(2)) {
        const [scene, technique = "source"] = argument.split(":");
        let lowered = 0;
        for (const precision of ["float", "mediump"]) {
            shadelab("export", existsSync(scene) ? path.resolve(scene) : scene, "-t", `${technique},precision=${precision}`,
                "--size", "320x180", "--time", "5", "--glsl", "300es", "-o", "out");
            await visit(browser, "out/index.html#still", async page => {
                assert.equal(await page.evaluate(mediumpBits), 10, "this browser has no half floats");
                assert.match(await page.title(), /^Done/);
                lowered = await page.$eval("#store", store => store.textContent?.match(/mediump /g)?.length ?? 0);
                await saveCanvas(page, "#picture", `${precision}.png`);
            });
        }
        const {flip_mean, flip_patch} = difference("float.png", "mediump.png");
        console.log(`${argument}: FLIP ${flip_mean.toFixed(3)}, patch ${flip_patch.toFixed(3)}, ${lowered} declarations`);
    }
} finally {
    await browser.close();
}
