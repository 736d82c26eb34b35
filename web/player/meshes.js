/** @import {Context} from "./context.js" */
/** @import {Mesh} from "./format.js" */

/** What the bake pass captures, and the attributes that take it back: aBaked and aBakedBack. */
export const bakedOutputs = ["bakedFront", "bakedBack"];
const bakedLocations = [13, 14];
/** aCluster and aLightsSeen. WebGL wants a value of the right type even for an attribute that a mesh lacks. */
const integerLocations = [6, 15];

export class VertexArray {
    /**
     * @param {Context} context
     * @param {Mesh} mesh
     */
    constructor(context, mesh) {
        const gl = this.gl = context.gl;
        this.mesh = mesh;
        this.object = gl.createVertexArray();
        gl.bindVertexArray(this.object);
        const bindBuffer = (/** @type {number} */ target, /** @type {number} */ place) => {
            gl.bindBuffer(target, context.shared(["buffer", target, place], () => {
                const buffer = gl.createBuffer();
                gl.bindBuffer(target, buffer);
                gl.bufferData(target, context.store.bytes(place), gl.STATIC_DRAW);
                return buffer;
            }));
        };
        bindBuffer(gl.ELEMENT_ARRAY_BUFFER, mesh.indices);
        integerLocations.forEach(location => gl.vertexAttribI4ui(location, 0, 0, 0, 0));
        for (const {location, components, integer, data} of mesh.attributes) {
            bindBuffer(gl.ARRAY_BUFFER, data);
            gl.enableVertexAttribArray(location);
            if (integer) {
                gl.vertexAttribIPointer(location, components, gl.UNSIGNED_INT, 0, 0);
            } else {
                gl.vertexAttribPointer(location, components, gl.FLOAT, false, 0, 0);
            }
        }
    }

    /** @param {number} culledFace Or NONE. */
    draw(culledFace) {
        const {gl} = this;
        if (culledFace) {
            gl.enable(gl.CULL_FACE);
            gl.cullFace(culledFace);
        } else {
            gl.disable(gl.CULL_FACE);
        }
        gl.bindVertexArray(this.object);
        gl.drawElements(gl.TRIANGLES, this.mesh.index_count, gl.UNSIGNED_INT, 0);
    }

    /** Runs the program in use over the vertices, and keeps its outputs as attributes. */
    bake() {
        const {gl} = this;
        const sideBytes = 12;
        const baked = gl.createBuffer();
        gl.bindVertexArray(this.object);
        gl.bindBufferBase(gl.TRANSFORM_FEEDBACK_BUFFER, 0, baked);
        gl.bufferData(gl.TRANSFORM_FEEDBACK_BUFFER, 2 * sideBytes * this.mesh.vertex_count, gl.STATIC_COPY);
        gl.enable(gl.RASTERIZER_DISCARD);
        gl.beginTransformFeedback(gl.POINTS);
        gl.drawArrays(gl.POINTS, 0, this.mesh.vertex_count);
        gl.endTransformFeedback();
        gl.disable(gl.RASTERIZER_DISCARD);
        gl.bindBufferBase(gl.TRANSFORM_FEEDBACK_BUFFER, 0, null);

        gl.bindBuffer(gl.ARRAY_BUFFER, baked);
        bakedLocations.forEach((location, side) => {
            gl.enableVertexAttribArray(location);
            gl.vertexAttribPointer(location, 3, gl.FLOAT, false, 2 * sideBytes, side * sideBytes);
        });
    }
}
