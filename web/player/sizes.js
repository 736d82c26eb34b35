// The size rules of frame.json, by which a plan holds at any size.
/** @import {LengthRule, Pass, Plan, PlannedTarget, Size} from "./format.js" */

/**
 * @param {LengthRule} rule
 * @param {"width" | "height"} axis
 * @param {Size} output
 * @param {Map<string, Size>} targets
 */
function lengthOf(rule, axis, output, targets) {
    const slack = 1e-6;  // 30 * 0.1 is a little over 3.
    const source = rule.source === "one" ? 1 : (targets.get(rule.target ?? "") ?? output)[axis];
    const exact = (source - rule.trim) * rule.scale;
    const down = Math.floor(exact + slack);
    const power = 2 ** (32 - Math.clz32(Math.max(down, 1) - 1));
    const rounded = {"up": Math.ceil(exact - slack), "nearest": Math.round(exact), down, "power-of-two": power}[rule.rounding];
    return Math.max(rounded * rule.multiple + rule.padding + (rule.adds_source ? source : 0), 1);
}

/**
 * By their names.
 * @param {Plan} plan
 * @param {Size} output
 */
export function targetSizes(plan, output) {
    /** @type {Map<string, Size>} */
    const sizes = new Map();
    for (const {name, width_rule, height_rule} of plan.targets) {
        sizes.set(name, {
            width: lengthOf(width_rule, "width", output, sizes),
            height: lengthOf(height_rule, "height", output, sizes),
        });
    }
    return sizes;
}

/**
 * That of the texture which has the target's picture in its corner.
 * @param {PlannedTarget} target
 * @param {Size} output
 * @param {Map<string, Size>} targets
 */
export function textureSizeOf({name, texture_rules: rules}, output, targets) {
    return rules
        ? {width: lengthOf(rules.width, "width", output, targets), height: lengthOf(rules.height, "height", output, targets)}
        : targets.get(name);
}

/**
 * @param {Pass} pass
 * @param {Size} output
 * @param {Map<string, Size>} targets
 */
export function passUniforms(pass, output, targets) {
    const uniforms = structuredClone(pass.uniforms);
    for (const {uniform, component, axis, rule, scale, offset, reciprocal} of pass.sized_uniforms) {
        const value = offset + scale * lengthOf(rule, axis, output, targets);
        uniforms[uniform][component] = reciprocal ? 1 / value : value;
    }
    return new Map(Object.entries(uniforms));
}

/**
 * Puts texel i of the pass's target on the pixel i times its lattice_spacing, which is above 0.
 * @param {Pass} pass
 * @param {Size} output
 * @param {Map<string, Size>} targets
 */
export function clipTransformOf({target, lattice_spacing: spacing}, output, targets) {
    const {width, height} = targets.get(target) ?? output;
    const [spanX, spanY] = [spacing * width, spacing * height];
    return [output.width / spanX, 0, 0, 0, 0, output.height / spanY, 0, 0, 0, 0, 1, 0,
        (output.width + spacing - 1) / spanX - 1, (output.height + spacing - 1) / spanY - 1, 0, 1];
}
