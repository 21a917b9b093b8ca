#include "nurbs/cad_solids.h"

#include "cad/shapes.h"
#include "mortise/math/error.h"

#include <BRepAlgoAPI_Cut.hxx>
#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepBuilderAPI_NurbsConvert.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRepGProp.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepOffsetAPI_ThruSections.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCone.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRepPrimAPI_MakeRevol.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <BRepPrimAPI_MakeTorus.hxx>
#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <GeomAPI_Interpolate.hxx>
#include <Geom_BSplineCurve.hxx>
#include <IGESCAFControl_Writer.hxx>
#include <IGESControl_Controller.hxx>
#include <Interface_Static.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <Quantity_Color.hxx>
#include <STEPCAFControl_Controller.hxx>
#include <STEPCAFControl_Writer.hxx>
#include <STEPControl_Reader.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <XCAFApp_Application.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>

#include <random>

namespace mortise::breps {
namespace {

struct Dice {
    std::mt19937 engine;

    double between(double low, double high) { return low + (high - low) * engine() / engine.max(); }
    unsigned below(unsigned count) { return engine() % count; }
    Vec3 within(double reach) {
        return Vec3{between(-reach, reach), between(-reach, reach), between(-reach, reach)};
    }
};

gp_Trsf motion(const Vec3& offset, const Vec3& turn = Vec3::Zero()) {
    gp_Trsf transform;
    if (!turn.isZero(0)) transform.SetRotation({{}, {turn.x(), turn.y(), turn.z()}}, turn.norm());
    transform.SetTranslationPart({offset.x(), offset.y(), offset.z()});
    return transform;
}

TopoDS_Edge edge_through(const std::vector<gp_Pnt>& points, bool closed) {
    const Handle(TColgp_HArray1OfPnt) array = new TColgp_HArray1OfPnt(1, points.size());
    std::ranges::copy(points, &array->ChangeFirst());
    GeomAPI_Interpolate curve(array, closed, 1e-7);
    curve.Perform();
    return BRepBuilderAPI_MakeEdge(curve.Curve());
}

/// Booleans of free-form solids are slow, so only a first piece is ever one.
CadSolid random_piece(Dice& dice, bool first) {
    const double size = dice.between(5, 20);
    switch (dice.below(first ? 9 : 7)) {
    case 0:
        return CadSolid::box(dice.within(5).array() + size + 5);
    case 1:
        return CadSolid::box(dice.within(2).array() + size + 5).rounded(dice.between(0.05, 3));
    case 2:
        return CadSolid::cone(size, dice.below(2) * dice.between(1, 10), dice.between(10, 30));
    case 3:
        return CadSolid::sphere(size);
    case 4:
        return CadSolid::torus(size, size * dice.between(0.05, 0.8));
    case 5: {
        const double bore = size - std::pow(10, dice.between(-1.5, 0));
        return CadSolid::cone(size, size, 30) -
               CadSolid::cone(bore, bore, 40).moved({0, 0, -5}, {0, 0, dice.between(0, 6)});
    }
    case 8:
        return CadSolid::loft(dice.engine());
    case 7:
        return CadSolid::vase(dice.engine());
    default:
        return CadSolid::cone(size / 3, size / 3, 60).moved({0, 0, -30}).rounded(size / 20);
    }
}

CadSolid with_a_fillet(const CadSolid& solid, Dice& dice) {
    std::vector<TopoDS_Edge> edges;
    for (TopExp_Explorer edge(solid.shape(), TopAbs_EDGE); edge.More(); edge.Next())
        edges.push_back(TopoDS::Edge(edge.Current()));
    BRepFilletAPI_MakeFillet fillet(solid.shape());
    fillet.Add(dice.between(0.1, 1), edges[dice.below(edges.size())]);
    return CadSolid(fillet.Shape());
}

} // namespace

CadSolid::CadSolid(const TopoDS_Shape& shape) : shape_(std::make_shared<TopoDS_Shape>(shape)) {}

CadSolid CadSolid::box(const Vec3& size) {
    return CadSolid(BRepPrimAPI_MakeBox(size.x(), size.y(), size.z())).moved(-size / 2);
}

CadSolid CadSolid::cone(double base_radius, double top_radius, double height) {
    if (base_radius == top_radius) return CadSolid(BRepPrimAPI_MakeCylinder(base_radius, height));
    return CadSolid(BRepPrimAPI_MakeCone(base_radius, top_radius, height));
}

CadSolid CadSolid::sphere(double radius) {
    return CadSolid(BRepPrimAPI_MakeSphere(radius));
}

CadSolid CadSolid::torus(double radius, double tube_radius) {
    return CadSolid(BRepPrimAPI_MakeTorus(radius, tube_radius));
}

CadSolid CadSolid::loft(unsigned seed) {
    Dice dice{std::mt19937(seed)};
    BRepOffsetAPI_ThruSections skin(true);
    for (int level = 0; level < 4; ++level) {
        std::vector<gp_Pnt> ring;
        for (int k = 0; k < 6; ++k) {
            const double radius = dice.between(8, 12);
            const double angle = k * nurbs::whole_turn / 6;
            ring.emplace_back(radius * std::cos(angle), radius * std::sin(angle), 10 * level - 15);
        }
        skin.AddWire(BRepBuilderAPI_MakeWire(edge_through(ring, true)));
    }
    return CadSolid(skin.Shape());
}

CadSolid CadSolid::vase(unsigned seed) {
    Dice dice{std::mt19937(seed)};
    std::vector<gp_Pnt> profile{{0, 0, -15}};
    for (const double height : {-10, -3, 3, 10})
        profile.emplace_back(dice.between(5, 10), 0, height);
    profile.emplace_back(0, 0, 15);
    const TopoDS_Wire outline = BRepBuilderAPI_MakeWire(
        edge_through(profile, false), BRepBuilderAPI_MakeEdge(profile.back(), profile.front()));
    return CadSolid(BRepPrimAPI_MakeRevol(BRepBuilderAPI_MakeFace(outline).Shape(), gp::OZ()));
}

CadSolid CadSolid::random(unsigned seed) {
    Dice dice{std::mt19937(seed)};
    CadSolid solid = random_piece(dice, true).moved(dice.within(3), dice.within(3));
    // Open CASCADE fails at some steps, and those are passed over.
    const auto attempt = [&](const auto& step) {
        try {
            const CadSolid next = step();
            if (TopExp_Explorer(next.shape(), TopAbs_SOLID).More() &&
                BRepCheck_Analyzer(next.shape()).IsValid())
                solid = next;
        } catch (const Standard_Failure&) {
            return;
        }
    };
    for (unsigned left = 1 + dice.below(3); left > 0; --left)
        attempt([&] {
            const CadSolid piece = random_piece(dice, false).moved(dice.within(8), dice.within(3));
            return dice.below(2) == 0 ? solid + piece : solid - piece;
        });
    if (dice.below(3) == 0) attempt([&] { return with_a_fillet(solid, dice); });
    if (dice.below(4) == 0) attempt([&] { return solid.as_splines(); });
    return solid;
}

CadSolid CadSolid::read_step(const std::string& path) {
    STEPControl_Reader reader;
    if (reader.ReadFile(path.c_str()) != IFSelect_RetDone || reader.TransferRoots() == 0)
        throw Error(path + " cannot be read");
    return CadSolid(reader.OneShape());
}

CadSolid CadSolid::moved(const Vec3& offset, const Vec3& turn) const {
    return CadSolid(BRepBuilderAPI_Transform(shape(), motion(offset, turn)));
}

CadSolid CadSolid::operator+(const CadSolid& other) const {
    return CadSolid(BRepAlgoAPI_Fuse(shape(), other.shape()));
}

CadSolid CadSolid::operator-(const CadSolid& other) const {
    return CadSolid(BRepAlgoAPI_Cut(shape(), other.shape()));
}

CadSolid CadSolid::rounded(double radius) const {
    BRepFilletAPI_MakeFillet fillet(shape());
    for (TopExp_Explorer edge(shape(), TopAbs_EDGE); edge.More(); edge.Next())
        fillet.Add(radius, TopoDS::Edge(edge.Current()));
    return CadSolid(fillet.Shape());
}

CadSolid CadSolid::as_splines() const {
    return CadSolid(BRepBuilderAPI_NurbsConvert(shape(), true));
}

CadSolid CadSolid::faces(const std::function<bool(const Vec3&)>& keep) const {
    const BRep_Builder builder;
    TopoDS_Shell sheet;
    builder.MakeShell(sheet);
    for (TopExp_Explorer face(shape(), TopAbs_FACE); face.More(); face.Next()) {
        GProp_GProps properties;
        BRepGProp::SurfaceProperties(face.Current(), properties);
        if (keep(Vec3(properties.CentreOfMass().XYZ().GetData())))
            builder.Add(sheet, face.Current());
    }
    return CadSolid(sheet);
}

nurbs::Brep CadSolid::brep() const {
    return cad::to_brep(shape(),
                        [](const TopoDS_Face&, const std::string& cause) { throw Error(cause); });
}

double CadSolid::volume() const {
    GProp_GProps properties;
    BRepGProp::VolumeProperties(shape(), properties, 1e-6);
    return properties.Mass();
}

double CadSolid::area() const {
    GProp_GProps properties;
    BRepGProp::SurfaceProperties(shape(), properties, 1e-6);
    return properties.Mass();
}

std::size_t CadSolid::mesh(double distance, double angle, bool parallel) const {
    BRepTools::Clean(shape());
    const BRepMesh_IncrementalMesh mesher(shape(), distance, false, angle, parallel);
    std::size_t count = 0;
    for (TopExp_Explorer face(shape(), TopAbs_FACE); face.More(); face.Next()) {
        TopLoc_Location place;
        const auto triangles = BRep_Tool::Triangulation(TopoDS::Face(face.Current()), place);
        count += triangles.IsNull() ? 0 : triangles->NbTriangles();
    }
    return count;
}

void write_cad_file(const std::string& path, const std::string& name,
                    std::span<const CadPart> parts, const std::string& unit, bool iges_solids) {
    Message::DefaultMessenger()->ChangePrinters().Clear();
    const Handle(TDocStd_Document) document = new TDocStd_Document("BinXCAF");
    XCAFApp_Application::GetApplication()->InitDocument(document);
    const Handle(XCAFDoc_ShapeTool) shapes = XCAFDoc_DocumentTool::ShapeTool(document->Main());
    const TDF_Label assembly = shapes->NewShape();
    TDataStd_Name::Set(assembly, {name.c_str(), true});
    for (const auto& [solid, title, colour, places] : parts) {
        const TDF_Label part = shapes->AddShape(solid.shape().Located({}), false);
        TDataStd_Name::Set(part, {title.c_str(), true});
        if (colour)
            XCAFDoc_DocumentTool::ColorTool(document->Main())
                ->SetColor(part,
                           Quantity_Color(colour->red / 255.0, colour->green / 255.0,
                                          colour->blue / 255.0, Quantity_TOC_sRGB),
                           XCAFDoc_ColorSurf);
        for (const Vec3& place : places)
            shapes->AddComponent(assembly, part,
                                 TopLoc_Location(motion(place)) * solid.shape().Location());
    }
    shapes->UpdateAssemblies();

    STEPCAFControl_Controller::Init();
    IGESControl_Controller::Init();
    Interface_Static::SetCVal("write.step.unit", unit.c_str());
    Interface_Static::SetCVal("write.iges.unit", unit.c_str());
    Interface_Static::SetIVal("write.iges.brep.mode", iges_solids ? 1 : 0);
    if (path.ends_with(".igs") ? !IGESCAFControl_Writer().Perform(document, path.c_str())
                               : !STEPCAFControl_Writer().Perform(document, path.c_str()))
        throw Error(path + " cannot be written");
}

} // namespace mortise::breps
