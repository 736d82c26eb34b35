// The shaders of three.js's ShaderMaterial, as their authors write them, against three.js itself.
import assert from "node:assert/strict";
import {readFileSync} from "node:fs";
import {test} from "node:test";
import {difference, launchBrowser, root, serveScratch, shadelab, write} from "./support.js";

/** Between them they read every matrix and attribute that three.js declares for a shader. */
const materials = {
    rim: {
        vertexShader: `varying vec3 vOutward, vToEye;
void main() {
    vec4 world = modelMatrix * vec4(position, 1.0);
    vOutward = mat3(modelMatrix) * normal;
    vToEye = cameraPosition - world.xyz;
    gl_Position = projectionMatrix * viewMatrix * world;
}`,
        fragmentShader: `varying vec3 vOutward, vToEye;
void main() {
    float rim = 1.0 - abs(dot(normalize(vOutward), normalize(vToEye)));
    gl_FragColor = vec4(mix(vec3(0.1, 0.2, 0.5), vec3(1.0, 0.8, 0.3), rim * rim), 1.0);
}`,
    },
    waves: {
        vertexShader: `uniform float time;
varying vec3 vNormal;
varying float vLift;
void main() {
    vLift = sin(25.0 * uv.x + 3.0 * time);
    vNormal = normalMatrix * normal;
    gl_Position = projectionMatrix * modelViewMatrix * vec4(position + 0.1 * vLift * normal, 1.0);
}`,
        fragmentShader: `varying vec3 vNormal;
varying float vLift;
void main() { gl_FragColor = vec4((0.5 + 0.5 * normalize(vNormal)) * (0.8 + 0.2 * vLift), 1.0); }`,
    },
    textured: {
        vertexShader: `out vec2 vUv;
out vec3 vPosition;
void main() {
    vUv = uv;
    vPosition = (modelViewMatrix * vec4(position, 1.0)).xyz;
    gl_Position = projectionMatrix * vec4(vPosition, 1.0);
}`,
        fragmentShader: `uniform sampler2D picture;
in vec2 vUv;
in vec3 vPosition;
void main() {
    vec3 facet = normalize(cross(dFdx(vPosition), dFdy(vPosition)));
    float light = abs(dot(facet, mat3(viewMatrix) * normalize(cameraPosition + vec3(0.0, 3.0, 0.0))));
    gl_FragColor = vec4((0.3 + texture2D(picture, vUv).rgb) * light, 1.0);
}`,
    },
};

/** @type {import("./engine.js").Stage} */
const stage = {size: [192, 128], eye: [1, 2, 5], fov: 35, translation: [0.3, 0, 0], turn: 30, scale: [1.4, 0.7, 1], time: 0.5};
write("scene.json", JSON.stringify({
    size: stage.size, camera: {position: stage.eye, fov_y: stage.fov},
    nodes: [{mesh: {file: "torus.obj"}, translation: stage.translation, rotation: [0, stage.turn, 0], scale: stage.scale}],
}));
shadelab("render", "dunes", "--size", "64x64", "-o", "picture.png");

test("ShaderMaterial", async t => {
    const [browser, server] = await Promise.all([launchBrowser(), serveScratch()]);
    t.after(() => Promise.all([browser.close(), server.close()]));
    write("engine.js", readFileSync(`${root}/tests/web/engine.js`));
    write("empty.html", "<link rel=icon href=data:,>");
    const page = await browser.newPage();
    await page.goto(`${server.url}/empty.html`);

    for (const [name, shaders] of Object.entries(materials)) {
        await t.test(`is drawn as three.js draws it: ${name}`, async () => {
            const {model, picture} = await page.evaluate(
                async (url, shaders, stage) => (await import(url)).drawMaterial(shaders, stage), "/engine.js", shaders, stage);
            write("torus.obj", model);
            write(`${name}.vert`, shaders.vertexShader);
            write(`${name}.frag`, shaders.fragmentShader);
            const options = name === "textured" ? ",picture=picture.png" : "";
            shadelab("render", "scene.json", "-t", `${name}.frag,vertex=${name}.vert${options}`, "--time", `${stage.time}`, "-o", "lab.png");
            const {flip_mean, flip_patch} = difference(write("three.png", Buffer.from(picture.split(",")[1], "base64")), "lab.png");
            t.diagnostic(`FLIP ${flip_mean}, and ${flip_patch} in a patch`);
            assert.ok(flip_mean <= 0.01 && flip_patch <= 0.04);
        });
    }
});
