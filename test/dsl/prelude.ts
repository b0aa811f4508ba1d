/** Declarations for one-line tests, with the constraints already open. */
export const PRELUDE = `param S: symmetric[p]
param A: real[m, p]
param P: psd[p]
param w: real[p]
param k: integer
param r: integer
param c: real
var x: real[p]
var y: real[m]
var z: binary[p]
var X: psd[p]
var W: real[p, r]
var t: real
var a: real
var b: real
subject to
`;
