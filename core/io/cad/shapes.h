#pragma once

// From Open CASCADE's shapes to Mortise's.

#include "mortise/nurbs/brep.h"

#include <functional>

class TopoDS_Face;
class TopoDS_Shape;
class gp_Trsf;

namespace mortise::cad {

Mat4 to_matrix(const gp_Trsf& transform);

/// Is told of each face that cannot be converted, and why.
using Complaint = std::function<void(const TopoDS_Face& face, const std::string& cause)>;

/// The faces of a shape, less those that it complains of.
nurbs::Brep to_brep(const TopoDS_Shape& shape, const Complaint& complain);

/// Joins faces along the edges that they have in common. The pieces are solids where they close
/// up, and otherwise shells or faces.
std::vector<TopoDS_Shape> sew(const TopoDS_Shape& faces);

/// The message of the Error or Open CASCADE failure that is being handled. Others are thrown on.
std::string current_failure();

} // namespace mortise::cad
