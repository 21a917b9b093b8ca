#pragma once

// The records of an nmg in a version 5 file. Only its planar faces are kept: wires, lone vertices
// and vertex normals bound no solid.

#include "mortise/primitives/nmg_solid.h"

namespace mortise {

Values read_nmg_body(ByteReader& body);
void write_nmg_body(const Primitive& primitive, ByteWriter& body);

/// Twice the area of the loop long, and facing whoever sees it run counter-clockwise.
Vec3 loop_normal(std::span<const Vec3> points, std::span<const Index> loop);

/// The face's loops, with every hole running against the outline.
std::vector<std::vector<Index>> wound_loops(std::span<const Vec3> points, const NmgFace& face);

} // namespace mortise
