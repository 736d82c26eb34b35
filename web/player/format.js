// What a page holds. A `Place` is an index into its store, where each large value is kept once.

/**
 * @typedef {number} Place
 * @typedef {Record<string, number[]>} Uniforms
 * @typedef {"nearest" | "linear" | "mipmap"} Filter
 * @typedef {"repeat" | "clamp" | "mirror"} Wrap
 * @typedef {{filter?: Filter, magnify?: Filter, wrap?: Wrap, wrap_v?: Wrap, compare?: boolean,
 *     nearest_mipmaps?: boolean}} Sampling Linear and clamped by default.
 */

/**
 * The export's frame.json.
 * @typedef {object} Plan
 * @property {PlannedTarget[]} targets The first is the picture.
 * @property {{name: string, vertex: string, fragment: string}[]} programs
 * @property {{surface: number, far_surface: number}[]} draws
 * @property {Pass[]} passes
 *
 * @typedef {{width: number, height: number}} Size
 * @typedef {Size & {name: string, format: string, layers: number, depth: boolean, sampled_depth: boolean,
 *     filter: Filter, cube: boolean, history: number, width_rule: LengthRule, height_rule: LengthRule,
 *     texture_rules: {width: LengthRule, height: LengthRule} | null, texture?: Size}} PlannedTarget `texture` follows from its rules.
 * @typedef {{source: "output" | "target" | "one", target?: string, trim: number, scale: number,
 *     rounding: "up" | "nearest" | "down" | "power-of-two", multiple: number, padding: number, adds_source: boolean}} LengthRule
 * @typedef {{uniform: string, component: number, axis: "width" | "height", rule: LengthRule, scale: number,
 *     offset: number, reciprocal: boolean}} SizedComponent
 *
 * @typedef {object} Pass
 * @property {"meshes" | "screen" | "vertices"} draws
 * @property {boolean} quad On the screen, it draws a strip of four vertices.
 * @property {string} target
 * @property {boolean} clear
 * @property {"off" | "less" | "less-or-equal"} depth_test
 * @property {boolean} depth_write
 * @property {boolean} color_write
 * @property {"off" | "premultiplied" | "filtered"} blend
 * @property {number[]} clip_transform Applied after the camera's projection.
 * @property {number} lattice_spacing From which that follows, at any size.
 * @property {PassInput[]} textures
 * @property {Uniforms} uniforms
 * @property {Record<string, string>} bindings For a uniform, its source. A moment has its value under both names, joined.
 * @property {number} face Of a target that is a cube.
 * @property {SizedComponent[]} sized_uniforms
 * @property {boolean} carries_state Later frames depend on it, so it runs in every frame from 0.
 * @property {boolean} mipmaps
 * @property {boolean} [once] It is the same in every frame.
 * @property {(string | null)[]} programs One for each surface, or just one for a screen pass.
 *
 * @typedef {Sampling & {sampler: string} & ({image: string, flip: boolean, srgb: boolean} |
 *     {target: string, layer: number | "depth", frames_ago: number} | {source: string})} PassInput A source is of each draw's material.
 */

/**
 * A plan, and all that an engine would supply to it.
 * @typedef {object} Playable
 * @property {Place} frame Of the Plan.
 * @property {Record<string, Place>} sources The shaders, by their file names.
 * @property {Record<string, TextureData>} images Those that passes name.
 * @property {Record<string, TextureData>} textures By sampler, those that are the same for every draw.
 * @property {Place} levels Of a Level[][]: for each draw its near level of detail, and any far one.
 * @property {Place[]} moments
 * @property {Record<string, Meaning>} supplied The uniforms of a whole shader that follow the clock, the size or the mouse.
 * @property {number[]} mouse As iMouse has it.
 * @property {Record<string, string>} parameters For each uniform that a user may set, its name in the programs.
 * @property {boolean} srgb The picture's framebuffer encodes, since the shaders do not.
 * @property {number[]} background
 * @property {Record<string, number[]>} backgrounds For the other targets that are not cleared to zero.
 *
 * @typedef {"resolution" | "time" | "time_step" | "frame" | "date" | "mouse" | "mouse_fraction" | "channel_times" | `frame%${number}`} Meaning
 * @typedef {Sampling & {kind: "png" | "2d" | "cube" | "3d", format: string, width: number, height: number,
 *     levels: Place[], flip?: boolean}} TextureData A PNG or an image of floats comes with its mipmaps.
 * @typedef {{mesh: Place, maps: Record<string, TextureData>, first_light_list: number}} Level
 * @typedef {{vertex_count: number, index_count: number, indices: Place,
 *     attributes: {location: number, components: number, integer: boolean, data: Place}[]}} Mesh
 *
 * @typedef {object} Moment The scene at one time. Uniforms that it lacks are as in the first moment.
 * @property {number} seconds
 * @property {Place} lights The bytes of the uniform block.
 * @property {{index: number, far: boolean, cull_back_faces: boolean, mirrored: boolean}[]} order
 * @property {Uniforms} uniforms
 * @property {Uniforms[]} draw_uniforms
 */

export class Store {
    /** @param {unknown[]} values */
    constructor(values) {
        this.values = values;
    }

    /**
     * @param {Place} place
     * @returns {any} Whatever the holder of the place says is there.
     */
    at(place) {
        return this.values[place];
    }

    /** @param {Place} place Of base64. */
    bytes(place) {
        const text = atob(this.at(place));
        const bytes = new Uint8Array(text.length);
        for (let index = 0; index < text.length; ++index) {
            bytes[index] = text.charCodeAt(index);
        }
        return bytes;
    }
}
