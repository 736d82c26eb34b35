import assert from "node:assert/strict";
import {readFileSync} from "node:fs";
import {test} from "node:test";
import {medianTime, pairedSpeedup, quantile, verdictOf} from "../../web/bench/statistics.js";

const {cases} = JSON.parse(readFileSync(new URL("../measure/statistics-vectors.json", import.meta.url), "utf8"));

for (const {name, reference, other, median, p95, speedup, verdict} of cases) {
    test(`the statistics agree with the C++ on ${name}`, () => {
        const found = [medianTime(reference), pairedSpeedup(reference, other)].flatMap(({value, low, high}) => [value, low, high]);
        [...found, quantile(reference, 0.95)].forEach((value, index) =>
            assert.ok(Math.abs(value / [...median, ...speedup, p95][index] - 1) < 1e-8, `value ${index} is ${value}`));
        assert.equal(verdictOf(pairedSpeedup(reference, other)), verdict);
    });
}
