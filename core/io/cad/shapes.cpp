#include "shapes.h"

#include "mortise/math/error.h"

#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepLib.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <Geom2d_Curve.hxx>
#include <GeomAPI.hxx>
#include <GeomAdaptor_Curve.hxx>
#include <GeomAdaptor_Surface.hxx>
#include <GeomConvert.hxx>
#include <GeomConvert_ApproxSurface.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <Geom_RectangularTrimmedSurface.hxx>
#include <Geom_SweptSurface.hxx>
#include <Geom_TrimmedCurve.hxx>
#include <ShapeFix_Solid.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Iterator.hxx>
#include <TopoDS_Solid.hxx>
#include <gp_Pln.hxx>

#include <map>

namespace mortise::cad {
namespace {

using namespace nurbs;

/// In mm: how closely splines follow what has no exact form here, such as an offset surface.
constexpr double fit_tolerance = 1e-6;

template <class Triple> Vec3 vec(const Triple& triple) {
    return {triple.X(), triple.Y(), triple.Z()};
}

Knots to_knots(int degree, const TColStd_Array1OfReal& values) {
    return {degree, {&values.First(), &values.First() + values.Size()}};
}

Curve to_curve(const Geom_BSplineCurve& curve) {
    Spline spline{to_knots(curve.Degree(), curve.KnotSequence()), {}};
    for (int i = 1; i <= curve.NbPoles(); ++i)
        spline.points.push_back(weighted(vec(curve.Pole(i)), curve.Weight(i)));
    return Curve(std::move(spline));
}

/// A curve that shapes a surface must keep its parameters, since the trims are in them.
Curve to_curve(const Handle(Geom_Curve) & curve, Interval range, bool keep_parameters) {
    if (curve.IsNull()) throw Error("a curve is missing");
    const GeomAdaptor_Curve adaptor(curve);
    const auto point = [&](double t) { return vec(adaptor.Value(t)); };
    const GeomAbs_CurveType type = adaptor.GetType();
    if (type == GeomAbs_Line) return Curve(Spline::line(point(range.from), point(range.to), range));
    if (type == GeomAbs_Circle) {
        const gp_Circ circle = adaptor.Circle();
        return Curve(Arc{vec(circle.Location()), circle.Radius() * vec(circle.XAxis().Direction()),
                         circle.Radius() * vec(circle.YAxis().Direction()), range, range});
    }
    if (type == GeomAbs_BSplineCurve && !adaptor.BSpline()->IsPeriodic())
        return to_curve(*adaptor.BSpline()).part(range);
    if (type != GeomAbs_BSplineCurve && (keep_parameters || type > GeomAbs_BSplineCurve))
        return fit_curve(point, between_breaks(std::array{range.from, range.to}, 8), fit_tolerance);
    const Handle(Geom_BSplineCurve) spline = GeomConvert::CurveToBSplineCurve(
        new Geom_TrimmedCurve(adaptor.Curve(), range.from, range.to));
    if (spline->IsPeriodic()) spline->SetNotPeriodic();
    return to_curve(*spline).with_domain(range);
}

SplineSurface to_spline(const Geom_BSplineSurface& surface) {
    SplineSurface spline{{to_knots(surface.UDegree(), surface.UKnotSequence()),
                          to_knots(surface.VDegree(), surface.VKnotSequence())},
                         {}};
    for (int i = 1; i <= surface.NbUPoles(); ++i)
        for (int j = 1; j <= surface.NbVPoles(); ++j)
            spline.points.push_back(weighted(vec(surface.Pole(i, j)), surface.Weight(i, j)));
    return spline;
}

/// Opens a periodic surface out over the domain, which may be in any of its periods.
SplineSurface to_spline(const Geom_BSplineSurface& original, const Patch& domain) {
    if (!original.IsUPeriodic() && !original.IsVPeriodic()) return to_spline(original);
    const Handle(Geom_BSplineSurface) surface =
        Handle(Geom_BSplineSurface)::DownCast(original.Copy());
    Patch kept;
    surface->Bounds(kept[0].from, kept[0].to, kept[1].from, kept[1].to);
    for (int k = 0; k < 2; ++k)
        if (k == 0 ? surface->IsUPeriodic() : surface->IsVPeriodic())
            kept[k] = {domain[k].from, std::min(domain[k].to, domain[k].from + kept[k].length())};
    surface->Segment(kept[0].from, kept[0].to, kept[1].from, kept[1].to);
    surface->SetUNotPeriodic();
    surface->SetVNotPeriodic();
    SplineSurface spline = to_spline(*surface);
    for (int k = 0; k < 2; ++k) {
        const double shift = kept[k].from - spline.knots[k].domain().from;
        for (double& knot : spline.knots[k].values) knot += shift;
    }
    return spline.part(spline.knots[0].domain(), spline.knots[1].domain());
}

SplineSurface approximate(const Handle(Geom_Surface) & surface, const Patch& domain) {
    constexpr int degree = 9;
    constexpr int most_spans = 400;
    const Handle(Geom_Surface) part = new Geom_RectangularTrimmedSurface(
        surface, domain[0].from, domain[0].to, domain[1].from, domain[1].to);
    const GeomConvert_ApproxSurface fit(part, 10 * fit_tolerance, GeomAbs_C1, GeomAbs_C1, degree,
                                        degree, most_spans, 0);
    if (!fit.HasResult()) throw Error("no spline fits its surface");
    return to_spline(*fit.Surface(), domain);
}

Surface::Definition to_surface(const Handle(Geom_Surface) & surface, const Patch& domain) {
    if (surface.IsNull()) throw Error("it has no surface");
    const GeomAdaptor_Surface adaptor(surface);
    const auto& [u, v] = domain;
    const auto turned = [&](Curve profile, const gp_Ax3& frame) {
        return Revolution{std::move(profile), vec(frame.Location()),
                          vec(frame.XDirection()).cross(vec(frame.YDirection())), domain[0],
                          domain[0]};
    };
    const auto ruling = [&] {
        return Curve(Spline::line(vec(adaptor.Value(0, domain[1].from)),
                                  vec(adaptor.Value(0, domain[1].to)), domain[1]));
    };
    const auto turned_arc = [&](const gp_Ax3& frame, double offset, double radius) {
        const Vec3 x = vec(frame.XDirection());
        return turned(Curve(Arc{vec(frame.Location()) + offset * x, radius * x,
                                radius * vec(frame.Direction()), domain[1], domain[1]}),
                      frame);
    };
    const auto basis = [&] {
        return Handle(Geom_SweptSurface)::DownCast(adaptor.Surface())->BasisCurve();
    };
    switch (adaptor.GetType()) {
    case GeomAbs_Plane: {
        const gp_Ax3 frame = adaptor.Plane().Position();
        return PlaneSurface{vec(frame.Location()), vec(frame.XDirection()), vec(frame.YDirection()),
                            domain};
    }
    case GeomAbs_Cylinder:
        return turned(ruling(), adaptor.Cylinder().Position());
    case GeomAbs_Cone:
        return turned(ruling(), adaptor.Cone().Position());
    case GeomAbs_Sphere:
        return turned_arc(adaptor.Sphere().Position(), 0, adaptor.Sphere().Radius());
    case GeomAbs_Torus:
        return turned_arc(adaptor.Torus().Position(), adaptor.Torus().MajorRadius(),
                          adaptor.Torus().MinorRadius());
    case GeomAbs_SurfaceOfRevolution:
        return turned(to_curve(basis(), v, true), {adaptor.AxeOfRevolution().Location(),
                                                   adaptor.AxeOfRevolution().Direction()});
    case GeomAbs_SurfaceOfExtrusion: {
        const Vec3 along = vec(adaptor.Direction());
        return SumSurface{
            {to_curve(basis(), u, true), Curve(Spline::line(v.from * along, v.to * along, v))}};
    }
    case GeomAbs_BSplineSurface:
        return to_spline(*adaptor.BSpline(), domain);
    case GeomAbs_BezierSurface:
        return to_spline(*GeomConvert::SurfaceToBSplineSurface(adaptor.Surface()));
    default:
        return approximate(surface, domain);
    }
}

/// Seams and poles must be sides of the domain, even if curved trims waver a little beyond them.
Patch domain_of(std::span<const Loop> loops) {
    Bounds all;
    Bounds straight;
    for (const Loop& loop : loops) {
        all.add(bounds_of(loop));
        for (const Trim& trim : loop)
            if (trim.curve.is_line()) straight.add(trim.curve.bounds());
    }
    Patch domain;
    for (int k = 0; k < 2; ++k) {
        const auto snapped = [&](double side, double line) {
            return std::abs(side - line) < 1e-4 * (all.max[k] - all.min[k]) ? line : side;
        };
        domain[k] = {snapped(all.min[k], straight.min[k]), snapped(all.max[k], straight.max[k])};
    }
    return domain;
}

/// Puts trims, each with the vertex at its end, in order. A seam's vertex comes up more than once,
/// so the parameters decide.
void add_loops(std::vector<std::pair<Trim, Index>> trims, std::vector<Loop>& loops) {
    std::multimap<Index, std::size_t> unused;
    for (std::size_t i = 0; i < trims.size(); ++i) unused.emplace(trims[i].first.vertex, i);
    while (!unused.empty()) {
        Loop& loop = loops.emplace_back();
        for (auto next = unused.begin();;) {
            auto& [trim, end_vertex] = trims[next->second];
            unused.erase(next);
            const Vec3 end = loop.emplace_back(std::move(trim)).curve.end();
            const auto [first, last] = unused.equal_range(end_vertex);
            if (first == last && end_vertex != loop[0].vertex)
                throw Error("its border is not closed");
            if (first == last) break;
            next = std::ranges::min_element(first, last, {}, [&](const auto& each) {
                return (trims[each.second].first.curve.start() - end).norm();
            });
        }
    }
}

class Converter {
public:
    void add_face(const TopoDS_Face& face) {
        const TopoDS_Face forward = TopoDS::Face(face.Oriented(TopAbs_FORWARD));
        std::vector<Loop> loops;
        for (TopExp_Explorer wire(forward, TopAbs_WIRE); wire.More(); wire.Next()) {
            std::vector<std::pair<Trim, Index>> trims;
            for (TopoDS_Iterator edge(wire.Current()); edge.More(); edge.Next())
                if (edge.Value().Orientation() <= TopAbs_REVERSED)
                    add_trim(TopoDS::Edge(edge.Value()), forward, trims);
            add_loops(std::move(trims), loops);
        }
        std::erase_if(loops, [](const Loop& loop) {
            return std::ranges::count(loop, no_index, &Trim::edge) == std::ssize(loop);
        });
        if (loops.empty()) throw Error("it has no border");
        TopLoc_Location place;
        const Surface surface(to_surface(BRep_Tool::Surface(face, place), domain_of(loops)));
        brep_.faces.emplace_back(surface.transformed(to_matrix(place)), std::move(loops),
                                 (face.Orientation() == TopAbs_REVERSED) !=
                                     place.Transformation().IsNegative());
    }

    Brep take() {
        drop_unused(brep_);
        orient_alike(brep_);
        return std::move(brep_);
    }

private:
    Index vertex_of(const TopoDS_Vertex& vertex) {
        if (vertex.IsNull()) throw Error("an edge has no end");
        const Index index = vertices_.Add(vertex) - 1;
        if (index == brep_.vertices.size()) brep_.vertices.push_back(vec(BRep_Tool::Pnt(vertex)));
        return index;
    }

    Index edge_of(const TopoDS_Edge& edge, const std::array<Index, 2>& ends) {
        if (BRep_Tool::Degenerated(edge)) return no_index;
        if (!edges_.Contains(edge)) {
            BRepLib::BuildCurve3d(edge);
            TopLoc_Location place;
            Interval range;
            const Handle(Geom_Curve) curve = BRep_Tool::Curve(edge, place, range.from, range.to);
            brep_.edges.push_back(
                {to_curve(curve, range, false).simplified().transformed(to_matrix(place)), ends});
        }
        return edges_.Add(edge) - 1;
    }

    void add_trim(const TopoDS_Edge& edge, const TopoDS_Face& face,
                  std::vector<std::pair<Trim, Index>>& trims) {
        const std::array ends{vertex_of(TopExp::FirstVertex(edge)),
                              vertex_of(TopExp::LastVertex(edge))};
        const Index index = edge_of(edge, ends);
        if (index == no_index && ends[0] != ends[1]) throw Error("a pole has two vertices");
        Interval range;
        const Handle(Geom2d_Curve) flat =
            BRep_Tool::CurveOnSurface(edge, face, range.from, range.to);
        if (flat.IsNull()) throw Error("an edge does not lie on its surface");
        if (index == no_index && !(range.length() > 0)) return;
        const Curve curve = to_curve(GeomAPI::To3d(flat, gp_Pln()), range, false).simplified();
        const bool reversed = edge.Orientation() == TopAbs_REVERSED;
        trims.emplace_back(Trim{reversed ? curve.reversed() : curve, index,
                                reversed && index != no_index, ends[reversed ? 1 : 0]},
                           ends[reversed ? 0 : 1]);
    }

    Brep brep_;
    TopTools_IndexedMapOfShape vertices_, edges_;
};

TopoDS_Shape sewn(const TopoDS_Shape& faces) {
    Bnd_Box box;
    BRepBndLib::Add(faces, box);
    const double size = std::sqrt(box.SquareExtent());
    // A wider needle is tried only while it closes more seams, for it also swallows small faces.
    TopoDS_Shape best = faces;
    int fewest_free = INT_MAX;
    for (const double part : {1e-6, 1e-5, 1e-4}) {
        BRepBuilderAPI_Sewing sewing(part * size);
        sewing.Add(faces);
        sewing.Perform();
        if (sewing.NbFreeEdges() >= fewest_free || sewing.SewedShape().IsNull()) continue;
        best = sewing.SewedShape();
        fewest_free = sewing.NbFreeEdges();
        if (fewest_free == 0) break;
    }
    return best;
}

} // namespace

Mat4 to_matrix(const gp_Trsf& transform) {
    Mat4 matrix = Mat4::Identity();
    for (int row = 0; row < 3; ++row)
        for (int column = 0; column < 4; ++column)
            matrix(row, column) = transform.Value(row + 1, column + 1);
    return matrix;
}

Brep to_brep(const TopoDS_Shape& shape, const Complaint& complain) {
    Converter converter;
    for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next()) {
        try {
            converter.add_face(TopoDS::Face(face.Current()));
        } catch (...) {
            complain(TopoDS::Face(face.Current()), current_failure());
        }
    }
    return converter.take();
}

std::vector<TopoDS_Shape> sew(const TopoDS_Shape& faces) {
    const TopoDS_Shape joined = sewn(faces);
    std::vector<TopoDS_Shape> pieces;
    const BRep_Builder builder;
    TopoDS_Solid closed;
    builder.MakeSolid(closed);
    for (TopExp_Explorer shell(joined, TopAbs_SHELL); shell.More(); shell.Next()) {
        if (BRep_Tool::IsClosed(shell.Current()))
            builder.Add(closed, shell.Current());
        else
            pieces.push_back(shell.Current());
    }
    for (TopExp_Explorer face(joined, TopAbs_FACE, TopAbs_SHELL); face.More(); face.Next())
        pieces.push_back(face.Current());
    if (closed.NbChildren() == 0) return pieces;
    // This turns the shells outwards, and makes a cavity of one that is inside another.
    ShapeFix_Solid fix(closed);
    fix.Perform();
    for (TopExp_Explorer solid(fix.Shape(), TopAbs_SOLID); solid.More(); solid.Next())
        pieces.push_back(solid.Current());
    for (TopExp_Explorer shell(fix.Shape(), TopAbs_SHELL, TopAbs_SOLID); shell.More(); shell.Next())
        pieces.push_back(shell.Current());
    return pieces;
}

std::string current_failure() {
    try {
        throw;
    } catch (const Error& error) {
        return error.what();
    } catch (const Standard_Failure& failure) {
        return std::string("Open CASCADE gave up: ") + failure.DynamicType()->Name() + " " +
               failure.GetMessageString();
    }
}

} // namespace mortise::cad
