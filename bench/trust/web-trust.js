// Whether the benchmark page can be believed on a real clock that is coarsened to 1 ms: it must find no difference
// between two copies of a shader, and find 10% more turns of its loop. After scripts/test:
//
//     node bench/trust/web-trust.js [RUNS]
import {launchBrowser, resultOf, shadelab, visit, write} from "../../tests/web/support.js";

const runs = Number(process.argv[2] ?? 20);
write("loop.frag", `uniform int turns = 200;
void mainImage(out vec4 color, vec2 at) {
    vec2 z = at / iResolution.xy;
    for (int turn = 0; turn < turns; ++turn) {
        z = sin(3.0 * z.yx + 0.5);
    }
    color = vec4(z, 0.0, 1.0);
}`);
shadelab("bench", "loop.frag", "--size", "128x128", "--web", "loop.html",
    "-t", "source", "-t", "source,turns=200", "-t", "source,turns=220");

function coarsenClock() {
    const now = performance.now.bind(performance);
    performance.now = () => Math.floor(now());
}

const browser = await launchBrowser();
let [alike, found] = [0, 0];
for (let run = 1; run <= runs; ++run) {
    const {results: [reference, copy, longer], rounds} =
        await visit(browser, "loop.html#run", resultOf, page => page.evaluateOnNewDocument(coarsenClock));
    alike += copy.verdict === "same" ? 1 : 0;
    found += longer.verdict === "slower" ? 1 : 0;
    const ratios = [copy, longer].map(one => `${one.speedup.toFixed(3)} (${one.speedup_ci.map(end => end.toFixed(3)).join(" to ")})`);
    console.log(`${reference.median_ms.toFixed(1)} ms, ${rounds} rounds: the copy ${ratios[0]}, more work ${ratios[1]}`);
}
await browser.close();
console.log(`No false difference in ${alike} of ${runs} runs. 10% more work found in ${found} of ${runs}.`);
process.exitCode = Math.min(alike, found) >= 0.95 * runs ? 0 : 1;
